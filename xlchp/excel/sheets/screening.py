"""Screening."""

from xlchp.excel.layout.screening import SCREENING
from xlchp.excel.page import Book, Page


def draw(book: Book) -> None:
    page = Page(book, SCREENING, (1, 40, 17))
    page.title("Screening", None, 2)
