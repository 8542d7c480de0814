"""Risk."""

from xlchp.excel.layout.risk import RISK
from xlchp.excel.page import Book, Page


def draw(book: Book) -> None:
    page = Page(book, RISK, (1, 40, 17))
    page.title("Risk", None, 2)
