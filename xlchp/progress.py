"""Progress of a long loop, told to the `xlchp` logger: on a terminal, or in Excel's status bar."""

import logging
import threading
import time

from xlchp.threads import stop_if_abandoned

SECONDS_BETWEEN_REPORTS = 1.5
_log = logging.getLogger("xlchp")


class Progress:
    """Call it as often as you like: a quick run says nothing. Only the thread that made it reports.

    In Excel, a report is also the moment at which Esc takes effect, as a KeyboardInterrupt.
    """

    def __init__(self) -> None:
        self._last, self._thread = time.monotonic(), threading.current_thread()

    def __call__(self, text: str) -> None:
        stop_if_abandoned()
        now = time.monotonic()
        if now - self._last >= SECONDS_BETWEEN_REPORTS and threading.current_thread() is self._thread:
            self._last = now
            _log.info("%s", text)
