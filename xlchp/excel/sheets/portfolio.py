"""Portfolio."""

from xlchp.excel.layout.portfolio import PORTFOLIO
from xlchp.excel.page import Book, Page


def draw(book: Book) -> None:
    page = Page(book, PORTFOLIO, (1, 40, 17))
    page.title("Portfolio", None, 2)
