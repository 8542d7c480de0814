"""What we rely on of XlsxWriter's private names, each shown by its effect on a saved file."""

import inspect
import io

import openpyxl
import pytest
from xlsxwriter import Workbook as Theirs
from xlsxwriter.packager import Packager
from xlsxwriter.worksheet import Worksheet as TheirSheet

from tests import books
from xlchp.excel.formulas.formula import ROW
from xlchp.excel.sheets.long_columns import LongColumn
from xlchp.excel.sheets.xlsxwriter_internals import Workbook, Worksheet


def saved(write):
    with Workbook() as workbook:
        write(workbook.add_worksheet("A", Worksheet))
    return workbook.parts["xl/worksheets/sheet1.xml"].decode()


@pytest.mark.parametrize(
    ("owner", "name", "parameters"),
    [
        (Theirs, "_get_packager", []),
        (Packager, "_create_package", []),
        (Packager, "_write_worksheet_files", []),
        (Packager, "_filename", ["xml_filename"]),
        (TheirSheet, "_write_rows", []),
        (TheirSheet, "_prepare_formula", ["formula", "expand_future_functions"]),
        (TheirSheet, "_xml_formula_element", ["formula", "result", "attributes"]),
    ],
)
def test_each_method_that_we_override_is_as_it_was(owner, name, parameters):
    assert list(inspect.signature(getattr(owner, name)).parameters) == ["self", *parameters]


def test_a_formula_is_stored_as_given_and_an_empty_result_is_text():
    xml = saved(lambda sheet: sheet.write_formula(0, 0, "=SORT(B1)", None, ""))
    assert "SORT(B1)" in xml
    assert "_xlfn" not in xml
    xml = saved(lambda sheet: sheet.write_formula(0, 0, '=""', None, ""))
    assert '<c r="A1" t="str"><f>""</f><v></v></c>' in xml


def test_long_columns_read_back_as_xlsxwriters_own_cells_do():
    """openpyxl is the reader, and works out the shared formulas for itself."""
    columns = [[1, 1 / 3, -1e-30], ["<a> & 5%s", None, 2.5], [7, 7, 7], [1e22, 10.0, -0.0]]
    formula = f'IF(B{ROW}<$A$1,5%,"&")'
    with Workbook() as workbook:
        bold = workbook.add_format({"bold": True})
        ours, theirs = workbook.add_worksheet("A", Worksheet), workbook.add_worksheet("B")
        long = [
            *(LongColumn(values, bold) for values in columns[:-1]),
            LongColumn(columns[-1], bold, formula),
        ]
        ours.write_long_columns(1, 1, long)
        for row in range(3):
            theirs.write_row(row + 1, 1, [values[row] for values in columns[:-1]], bold)
            theirs.write_formula(row + 1, 4, formula.replace(ROW, str(row + 2)), bold, columns[-1][row])
        for sheet in (ours, theirs):
            sheet.write_column(0, 0, ["left"] * 3)
            sheet.write(2, 7, "right")
            sheet.set_row(3, 30)
    for data_only in (False, True):
        book = openpyxl.load_workbook(io.BytesIO(books.packed(workbook.parts)), data_only=data_only)
        found, wanted = ([cell for row in book[name].rows for cell in row] for name in "AB")
        assert [cell.value for cell in found] == [cell.value for cell in wanted]
        assert [cell.font.b for cell in found] == [cell.font.b for cell in wanted]
        assert book["A"].row_dimensions[4].height == 30


def test_cells_and_charts_are_stored_just_as_xlsxwriter_stores_them():
    def write(workbook, kind):
        sheet, chart = workbook.add_worksheet("A", kind), workbook.add_chart({"type": "line"})
        for column, values in enumerate((["<a>", "b", None, "1"], [1 / 3, -2, None, 1e-30])):
            sheet.write_column(0, column, values, workbook.add_format({"bold": True}))
        chart.add_series({"categories": "=A!$A$1:$A$4", "values": "=A!$B$1:$B$4"})
        sheet.insert_chart(5, 5, chart)

    with Workbook() as ours, Theirs(file := io.BytesIO(), {"in_memory": True}) as theirs:
        write(ours, Worksheet)
        write(theirs, TheirSheet)
    for name in ("xl/worksheets/sheet1.xml", "xl/charts/chart1.xml"):
        assert ours.parts[name] == books.parts(file.getvalue())[name].replace(b' spans="1:2"', b"")


def test_a_cell_inside_long_columns_is_refused_rather_than_written_twice():
    workbook = Workbook()
    sheet, plain = workbook.add_worksheet("A", Worksheet), workbook.add_format()
    sheet.write_long_columns(0, 0, [LongColumn([1, 2], plain)] * 2)
    sheet.write(1, 1, 3)
    with pytest.raises(ValueError, match="row 2"):
        workbook.close()
