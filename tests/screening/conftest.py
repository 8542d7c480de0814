import re

import pytest

from tests import books
from tests.live.conftest import engine, excel, fault_log, modules, saved, start_excel  # noqa: F401
from xlchp.excel.layout import BILLS, DEMAND, HOURLY, PRICES


def emptied(content, sheets):
    """The same book with nothing on these sheets, which also makes it quick to open."""
    members = books.parts(content)
    for part in map(books.sheet_part, sheets):
        members[part] = re.sub(rb"<sheetData>.*</sheetData>", b"<sheetData/>", members[part], flags=re.S)
    return books.packed(members)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A new workbook's file, but with no hourly data."""
    path = tmp_path_factory.mktemp("screening") / "book.xlsm"
    path.write_bytes(emptied(books.example_book(), (DEMAND, HOURLY, PRICES, BILLS)))
    return path
