"""Rectangles of cells, and short ways of placing them."""

from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range_abs, xl_rowcol_to_cell

from xlchp.model.case import TABLES


@dataclass(frozen=True)
class Block:
    """A rectangle of cells, counted from zero."""

    sheet: str
    row: int
    column: int
    height: int = 1
    width: int = 1

    @property
    def reference(self) -> str:
        """`'Demand data'!$B$7:$I$8766`"""
        sheet = self.sheet if self.sheet.isalpha() else "'" + self.sheet.replace("'", "''") + "'"
        return f"{sheet}!{self.local_range}"

    @property
    def local_range(self) -> str:
        """`$B$7:$I$8766`"""
        return str(xl_range_abs(self.row, self.column, self.bottom, self.right))

    @property
    def address(self) -> str:
        """The first cell as messages name it: `Demand data!B7`."""
        return f"{self.sheet}!{self.local}"

    @property
    def local(self) -> str:
        """The first cell as a formula on the same sheet names it: `B7`."""
        return str(xl_rowcol_to_cell(self.row, self.column))

    @property
    def bottom(self) -> int:
        return self.row + self.height - 1

    @property
    def right(self) -> int:
        return self.column + self.width - 1

    def cell(self, row: int = 0, column: int = 0) -> "Block":
        return Block(self.sheet, self.row + row, self.column + column)

    def strip(self, column: int) -> "Block":
        """One of its columns."""
        return replace(self, column=self.column + column, width=1)


def at(sheet: str, cell: str, height: int = 1, width: int = 1) -> Block:
    row, column = xl_cell_to_rowcol(cell)
    return Block(sheet, row, column, height, width)


def down(sheet: str, cell: str, names: tuple[str, ...], step: int = 1) -> dict[str, Block]:
    return {name: at(sheet, cell).cell(index * step) for index, name in enumerate(names)}


def tables(sheet: str, cells: dict[str, str], chp_rows_below: int | None = None) -> dict[str, Block]:
    blocks = {
        name: at(sheet, cell, TABLES[name].height, len(TABLES[name].columns)) for name, cell in cells.items()
    }
    if chp_rows_below is not None:
        blocks |= {
            f"chp_{name}": replace(block, row=block.row + chp_rows_below) for name, block in blocks.items()
        }
    return blocks
