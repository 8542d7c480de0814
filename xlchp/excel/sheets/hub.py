"""Energy hub."""

from xlchp.excel.layout.hub import HUB
from xlchp.excel.page import Book, Page


def draw(book: Book) -> None:
    page = Page(book, HUB, (1, 40, 17))
    page.title("Energy hub", None, 2)
    page.named("hub_capital", 3, 2, 0)
