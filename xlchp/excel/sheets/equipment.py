"""Equipment."""

from xlchp.excel.layout.equipment import EQUIPMENT
from xlchp.excel.page import Book, Page


def draw(book: Book) -> None:
    page = Page(book, EQUIPMENT, (1, 40, 17))
    page.title("Equipment", None, 2)
    page.labelled("preset")
    for name in ("dg_cost_curve", "ac_cost_curve", "machines"):
        page.table(name, ())
