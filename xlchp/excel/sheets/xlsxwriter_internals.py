"""Every use of XlsxWriter's private names. tests/excel/test_xlsxwriter_internals.py fails if one changes."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.packager import Packager
from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import ColumnInfo, RowInfo

from xlchp.excel.blocks import Block
from xlchp.excel.sheets.long_columns import LongColumn, rows_xml

_ANCHOR, _SIZES_WITH_HIDDEN_CELLS = 7, 4
"""Where a placed chart's `object_position` is kept, and the value that lays it out as if nothing were hidden."""

_ENDS = {"Blank": "/>", "Number": "><v>{0.number:.16G}</v></c>", "String": ' t="s"><v>{0.string}</v></c>'}
"""The end of the XML of each of the commonest kinds of cell, which need no escaping."""
_PACKING = 7
"""zlib's level. The file is 4% smaller than at the usual 6, for a few hundredths of a second."""


class Workbook(xlsxwriter.Workbook):
    """A workbook in memory. Closing it hands each part to `finished`, which at first keeps it in `parts`."""

    def __init__(self) -> None:
        super().__init__(io.BytesIO(), {"in_memory": True})
        self.parts: dict[str, bytes] = {}
        self.finished: Callable[[str, bytes], None] = self.parts.__setitem__

    def zipped(self, edit: Callable[[str, bytes], bytes]) -> bytes:
        """The file. `edit(name, part)` gives each part as it is to be saved, for what XlsxWriter has no option."""
        with zipfile.ZipFile(output := io.BytesIO(), "w") as package, ThreadPoolExecutor(1) as packer:

            def pack(name: str, part: bytes) -> None:
                package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, _PACKING)

            # zlib lets other threads run, so each part is packed while the next is written.
            jobs: list[Future[None]] = []
            self.finished = lambda name, part: jobs.append(packer.submit(pack, name, edit(name, part)))
            self.close()
            for job in jobs:
                job.result()
        return output.getvalue()

    def add_chart(self, options: Any) -> Any:
        """Its stored copy of the cells is written as XlsxWriter would, but numbers are not searched for markup."""
        chart = super().add_chart(options)
        usual = chart._write_pt

        def write_point(index: int, value: Any) -> None:
            if type(value) is str and not value.strip("0123456789.-"):
                chart.fh.write(f'<c:pt idx="{index}"><c:v>{value}</c:v></c:pt>')
            else:
                usual(index, value)

        chart._write_pt = write_point
        return chart

    def _get_packager(self) -> Packager:
        return _Packager()


class _Packager(Packager):
    def _create_package(self) -> list[tuple[Any, str, bool]]:
        super()._create_package()
        self._hand_over()
        return []

    def _write_worksheet_files(self) -> None:
        """The longest first, as it takes the longest to pack."""
        sheets = enumerate(self.workbook.worksheets(), start=1)
        for number, sheet in sorted(
            sheets, key=lambda each: -(each[1].dim_rowmax or 0) * (each[1].dim_colmax or 0)
        ):
            sheet._set_xml_writer(self._filename(f"xl/worksheets/sheet{number}.xml"))
            sheet._assemble_xml_file()

    def _filename(self, xml_filename: str) -> Any:
        """Asking for a new part means that those before it are whole."""
        self._hand_over()
        return super()._filename(xml_filename)

    def _hand_over(self) -> None:
        for part, name, binary in self.filenames:
            self.workbook.finished(name, part.getvalue() if binary else _encoded(part.getvalue()))
        self.filenames.clear()


def _encoded(xml: str) -> bytes:
    """A file's name that the locale cannot decode comes with its bytes as surrogates. They may yet be UTF-8."""
    try:
        return xml.encode()
    except UnicodeEncodeError:
        escaped = re.sub("[\ud800-\udc7f\udd00-\udfff]", "\ufffd", xml)
        return escaped.encode(errors="surrogateescape").decode(errors="replace").encode()


class _Cells(NamedTuple):
    """A run of finished cells in one row."""

    xml: str
    right: int


class Worksheet(xlsxwriter.worksheet.Worksheet):
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Ours are already as the file stores them, and searching each for newer functions is slow."""
        return formula.removeprefix("=")

    def write_long_columns(self, top: int, left: int, columns: Sequence[LongColumn]) -> None:
        """Columns side by side. A chart of these cells has no stored copy of them."""
        rows = rows_xml(
            top, left, columns, lambda format: format._get_xf_index(), self.str_table._get_shared_string_index
        )
        right = left + len(columns) - 1
        self._check_dimensions(top, left)
        self._check_dimensions(top + len(rows) - 1, right)
        for row, xml in enumerate(rows, start=top):
            self.table[row][left] = _Cells(xml, right)

    def set_shown(self, kind: str, block: Block, shown: bool) -> None:
        """Show or hide a block's whole rows or columns, keeping their sizes. A chart there sizes with them."""
        if kind == "rows":
            lines = range(block.row, block.bottom + 1)
            for row in lines if not shown else ():
                was = self.row_info.get(row, RowInfo())
                self.row_info[row] = replace(was, hidden=True)
                self.row_sizes[row] = [self.row_sizes.get(row, [self.default_row_height])[0], True]
                self._check_dimensions(row, 0, ignore_col=True)
        else:
            lines = range(block.column, block.right + 1)
            for column in lines if not shown else ():
                self.col_info[column] = replace(self.col_info.get(column, ColumnInfo()), hidden=True)
        for chart in self.charts:
            if chart[kind == "columns"] in lines:
                chart[_ANCHOR] = _SIZES_WITH_HIDDEN_CELLS

    def _write_rows(self) -> None:
        """As XlsxWriter's, but it visits only the cells that there are."""
        write = self.fh.write
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            cells, right = self.table.get(row, {}), -1
            if row in self.row_info:
                self._write_row(row, None, self.row_info[row])
            elif cells:
                write(f'<row r="{row + 1}">')
            else:
                continue
            for column in sorted(cells):
                if column <= right:
                    raise ValueError(
                        f"{self.name}: a cell was written inside long columns, in row {row + 1}."
                    )
                if type(cell := cells[column]) is _Cells:
                    write(cell.xml)
                    right = cell.right
                elif (end := _ENDS.get(type(cell).__name__)) and cell.format:
                    start = f'<c r="{xl_rowcol_to_cell_fast(row, column)}" s="{cell.format._get_xf_index()}"'
                    write(start + end.format(cell))
                else:
                    self._write_cell(row, column, cell)
            write("</row>")

    def _xml_formula_element(self, formula: str, result: Any, attributes: Sequence[Any] = ()) -> None:
        """XlsxWriter stores a result of "" as no result at all, where Excel marks it as text."""
        super()._xml_formula_element(
            formula, result, [*attributes, ("t", "str")] if result == "" else attributes
        )
