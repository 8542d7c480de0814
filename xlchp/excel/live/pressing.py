"""One press of a button: its progress in the status bar, and whatever goes wrong in plain words."""

import contextlib
import logging
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from xlchp.excel import in_use, wording
from xlchp.excel.layout import MOST_MESSAGES, Block
from xlchp.excel.live import faults, placing, running, showing, stopping
from xlchp.excel.live.open_book import OpenBook
from xlchp.model.problems import InputError, Problem

_ADDRESS = re.compile(r"(.+)!([A-Z]{1,3}[1-9]\d*)")
_MOST_IN_A_BOX = 5
_log = logging.getLogger("xlchp")


def run(caller: Any, action: str, actions: Mapping[str, running.Action]) -> None:
    """`caller` is an xlwings Book."""
    book = OpenBook(caller)
    try:
        with _progress(book):
            if action not in actions:
                raise InputError("This button is from a later xlchp. Upgrade xlchp.")
            _log.info("Reading the workbook...")
            if book.calculation == "manual":
                book.app.calculate()
            actions[action](book)
    except KeyboardInterrupt:
        book.app.alert("Stopped. No results were written.", "xlchp")
    except InputError as error:
        _refuse(book, error.problems, from_main=action in ("optimize", "simulate"))
    except Exception as error:
        text = f"{faults.record(error)} The sheets may be partly written: press the button again."
        _refuse(book, [Problem(text)], from_main=False)


class _StatusBar(logging.Handler):
    def __init__(self, app: Any, escape: threading.Event | None) -> None:
        super().__init__()
        self._app, self._escape, self._thread = app, escape, threading.current_thread()

    def emit(self, record: logging.LogRecord) -> None:
        if threading.current_thread() is not self._thread:  # COM would refuse it.
            return
        if self._escape and self._escape.is_set():
            self._escape.clear()
            raise KeyboardInterrupt
        # Progress is never worth a failed press.
        with contextlib.suppress(Exception):
            self._app.status_bar = f"xlchp: {record.getMessage()}"[:230] + "  (Esc stops)" * bool(
                self._escape
            )


@contextlib.contextmanager
def _progress(book: OpenBook) -> Iterator[None]:
    with stopping.watching(book.app) as escape:
        handler, level = _StatusBar(book.app, escape), _log.level
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        try:
            yield
        finally:
            _log.removeHandler(handler)
            _log.setLevel(level)
            book.app.status_bar = False


def _refuse(book: OpenBook, problems: Sequence[Problem], from_main: bool) -> None:
    """List the problems on Main, show the bad cells and select the first. Unless Main is then in view, show a box too.

    A remedy that takes a command is given only in the box.
    """
    texts, in_view = [str(problem) for problem in problems], False
    addresses = filter(None, (_ADDRESS.fullmatch(problem.where) for problem in problems[:MOST_MESSAGES]))
    cells = [Block(match[1], *xl_cell_to_rowcol(match[2])) for match in addresses]
    with contextlib.suppress(Exception):
        book.forget_survey()
        places = book.survey.places
        book.write_all(placing.problem_patches(texts, places), showing.of_cells(places, cells))
        in_view = from_main and not any(map(wording.has_command, texts))
        if in_use.marked(places):
            texts = [text if wording.has_command(text) else wording.in_words(text) for text in texts]
    with contextlib.suppress(Exception):
        if cells:
            book.select(cells[0])
            in_view = in_view and cells[0].sheet == book.survey.places["main_messages"].sheet
    if not in_view:
        more = [f"... and {len(texts) - _MOST_IN_A_BOX} more."] * (len(texts) > _MOST_IN_A_BOX)
        book.app.alert("\n\n".join(texts[:_MOST_IN_A_BOX] + more), "xlchp", mode="critical")
