"""Columns of thousands of cells, turned into XML a row at a time. XlsxWriter takes ten times as long over each cell."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import to_json
from xlsxwriter.utility import xl_col_to_name

from xlchp.excel.formulas.formula import ROW


class LongColumn(NamedTuple):
    values: Sequence[Any] | np.ndarray
    """Numbers, text and None; a formula's are its results. With none, the column has no cells."""
    format: Any
    formula: str = ""
    """For every row. It is stored once, so ROW must mark exactly the references that move with the row."""


def rows_xml(
    top: int,
    left: int,
    columns: Sequence[LongColumn],
    style: Callable[[Any], int],
    text: Callable[[str], int],
) -> list[str]:
    """Each row's cells. `style` gives a format's number in the file, and `text` that of a shared string."""
    height = max(len(column.values) for column in columns)
    first, rest, varying, last = [], [], [], -1
    for index, column in enumerate(columns, start=left):
        if not len(column.values):
            continue
        letters = xl_col_to_name(index)
        cell, values = _cell(column, text)
        if values.count(values[0]) == height:
            cell = cell.replace("%s", values[0])
        else:
            varying.append(values)
        # An address packs badly, and the cell before implies it. But openpyxl needs that of every shared formula.
        implied = index == last + 1 and not column.formula
        address, last = "" if implied else f' r="{letters}{ROW}"', index
        cell = f'<c{address} s="{style(column.format)}"{cell}'
        shared = f'<f t="shared" si="{index}"'
        formula = escape(column.formula, quote=False).replace("%", "%%")
        whole = f' ref="{letters}{top + 1}:{letters}{top + height}">{formula}</f>'
        first.append(cell.replace("<f/>", shared + whole))
        rest.append(cell.replace("<f/>", shared + "/>"))
    templates = ["".join(first), *["".join(rest)] * (height - 1)]
    rows = zip(*varying, strict=True) if varying else [()] * height
    return [
        (template % values).replace(ROW, str(number))
        for number, (template, values) in enumerate(zip(templates, rows, strict=True), start=top + 1)
    ]


def _cell(column: LongColumn, text: Callable[[str], int]) -> tuple[str, list[str]]:
    """The end of a cell's XML, and for each row what stands for the `%s` in it."""
    values = column.values.tolist() if isinstance(column.values, np.ndarray) else list(column.values)
    if column.formula or {*map(type, values)} <= {int, float}:
        return f">{'<f/>' * bool(column.formula)}<v>%s</v></c>", _numbers(values)
    ends = {
        value: "/>"
        if value is None or value == ""
        else f' t="s"><v>{text(value)}</v></c>'
        if isinstance(value, str)
        else f"><v>{_numbers([value])[0]}</v></c>"
        for value in dict.fromkeys(values)
    }
    return "%s", [ends[value] for value in values]


def _numbers(values: list[Any]) -> list[str]:
    """The shortest digits that give each number back. pydantic finds them several times as fast as `repr`."""
    numbers = np.array(values, dtype=float) + 0.0
    if not np.isfinite(numbers).all():
        raise ValueError("A cell cannot hold an infinite or undefined number.")
    return (to_json(numbers.tolist()).decode()[1:-1] + ",").replace(".0,", ",").split(",")[:-1]
