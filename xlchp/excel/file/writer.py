"""A complete workbook, written from a result."""

import io
import re
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from xlchp.excel import contents, in_use, registry, settings, vba, wording
from xlchp.excel.blocks import CellValues
from xlchp.excel.layout import FEATURES, FORMAT_VERSION, OUTPUTS
from xlchp.excel.sheets import (
    about,
    bills,
    chart_data,
    checks,
    contents_list,
    demand,
    detailed,
    escalation,
    full_tariff,
    last_run,
    main,
    operation,
    options,
    rates,
)
from xlchp.excel.sheets.page import Book
from xlchp.excel.sheets.xlsxwriter_internals import Workbook
from xlchp.garbage import collector_paused
from xlchp.model.problems import InputError, Problem
from xlchp.model.results.cash_flow import CashFlow
from xlchp.model.results.comparison import Comparison
from xlchp.model.results.portfolio import Portfolio
from xlchp.model.results.ranking import Ranking
from xlchp.model.results.risk import Risk
from xlchp.model.results.screening import Screening
from xlchp.model.results.simulation import Result
from xlchp.saving import check_target, save
from xlchp.studies.report.content import report_of

Study: TypeAlias = Result | CashFlow | Comparison | Ranking | Risk | Screening


def write_workbook(result: Study | Portfolio, path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Save the result's case and workings as an .xlsm file, or a portfolio as an .xlsx, whole or not at all."""
    if isinstance(result, Portfolio):
        from xlchp.excel.features.portfolio.ranked_book import write_ranked

        write_ranked(result, Path(path), overwrite)
        return
    check_book_target(Path(path), overwrite)
    # A screening has no hourly result of its own, and works one out here, when it is first asked for it.
    plant = result if isinstance(result, Result) else result.featured
    save(Path(path), build(plant, datetime.now(), result), overwrite)


def check_book_target(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() != ".xlsm":
        raise InputError(
            [Problem("The workbook has macros, so its name must end in .xlsm.", where=str(path))]
        )
    check_target(path, overwrite)


@collector_paused()
def build(result: Result, when: datetime, study: Study | None = None) -> bytes:
    """The file's bytes: `result` in detail, and `study` on its own sheets. No size is searched for."""
    inputs, lines = contents.input_blocks(result.case), contents.new_lines(result)
    blocks: dict[str, CellValues] = {name: [] for name in OUTPUTS}
    blocks |= inputs | contents.result_blocks(lines, inputs, when) | contents.optimum_blocks(result, inputs)
    for own in registry.modules("contents"):
        blocks |= {} if isinstance(study, own.RESULT) else own.NOT_RUN
    report = report_of(result)
    studied = registry.blocks_of(study, inputs) | registry.blocks_of(report, inputs)
    workbook = Workbook()
    blocks = wording.worded(blocks | studied | {"format_version": [[FORMAT_VERSION]]})
    _draw(book := Book(workbook, blocks, lines))
    _hide_unused(book, in_use.tabs(result.case, studied), in_use.needs(study, result, report))
    workbook.set_properties({"title": "CHP Capacity Optimizer", "created": when})
    workbook.set_size(2000, 1300)
    workbook.set_tab_ratio(85)
    vba.name_sheets(workbook)
    workbook.add_vba_project(io.BytesIO(), is_stream=True)
    return workbook.zipped(_with_macros)


def _draw(book: Book) -> None:
    """Each sheet's formulas need the values of the cells that those before it have named."""
    studies = list(zip(FEATURES, registry.modules("sheet"), strict=True))
    for sheet in (
        *(last_run, escalation, demand, rates, options, full_tariff),
        *(sheet for feature, sheet in studies if feature.drawn_before_bills),
        *(detailed, bills, chart_data, operation),
        *(
            sheet
            for feature, sheet in studies
            if not (feature.drawn_before_bills or feature.drawn_after_checks)
        ),
        checks,
        *(sheet for feature, sheet in studies if feature.drawn_after_checks),
        *(main, contents_list, about, settings),
    ):
        sheet.draw(book)


def _hide_unused(book: Book, tabs: set[str], needs: in_use.Needs) -> None:
    """A study that has not been run needs nothing."""
    for name in book.sheets.keys() - tabs:
        book.sheets[name].hide()
    unsettled = {key: False for key, _, _ in in_use.marked(book.marks)}
    for kind, block, shown in in_use.lines(book.marks, {**unsettled, **needs}):
        book.sheets[block.sheet].set_shown(kind, block, shown)


def _with_macros(name: str, xml: bytes) -> bytes:
    """Compiles them while the sheets are packed, and gives each button's face the one named in its description."""
    if name == "xl/vbaProject.bin":
        return vba.project()
    if not name.startswith("xl/drawings/drawing"):
        return xml
    return re.sub(rb'macro=""([^>]*><xdr:nvSpPr><xdr:cNvPr [^>]*descr="(\w+)")', rb'macro="[0]!\2"\1', xml)
