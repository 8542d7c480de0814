"""Buttons."""

from collections.abc import Callable

from xlchp.excel.live.open_book import OpenBook

ACTIONS: dict[str, Callable[[OpenBook], None]] = {}
