"""Reading a table of sites. Expected values are those typed in the test."""

import openpyxl
import pytest

from xlchp.model.inputs import FIELDS
from xlchp.model.problems import InputError
from xlchp.portfolio import site_table
from xlchp.portfolio.headings import meaning
from xlchp.portfolio.listing import find_sites

PLAIN = "site,loads,tariff,discount_rate,dg_cost_per_kw", "Café,files/bills.csv,files/flat.json,0.065,1250.5"
FORMS = {
    "plain": (PLAIN, "utf-8"),
    "marked": (PLAIN, "utf-8-sig"),
    "Windows": (PLAIN, "cp1252"),
    "Unicode text": ([line.replace(",", "\t") for line in PLAIN], "utf-16"),
    "German": (
        [
            "sep=;",
            "Name;Loads;Tariff;Discount rate;DG capital cost",
            r"Café;files\bills.csv;files\flat.json;6,5 %;1.250,50",
        ],
        "cp1252",
    ),
    "report": (
        [
            "Sites,,,,",
            ",,,,",
            " SITE NAME , Load File ,Tariff file,Discount rate (%),DG capital cost ($/net kW installed)",
            "",
            r'Café ,"""files\bills.csv""",.\files\flat.json,6.5,"$1,250.50"',
            "Total,,,,1250.5",
        ],
        "utf-8",
    ),
}


def read(path):
    return find_sites(path, None, {})


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_however_it_was_saved(table, folder, form):
    lines, encoding = FORMS[form]
    listing = read(table(*lines, encoding=encoding))
    (job,) = listing.jobs
    assert (job.name, job.error, listing.warnings) == ("Café", "", [])
    assert job.files == [str(folder / "files" / name) for name in ("bills.csv", "flat.json")]
    assert job.values == {"discount_rate": 0.065, "dg_cost_per_kw": 1250.5}


def test_a_spreadsheets_error_cell_fails_its_row_and_is_not_taken_for_a_blank(folder):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("List")
    for row in (
        [],
        ["ID", "Loads", "Tax rate (%)", "include_chiller"],
        [1042, "a.csv", 0.21, False],
        [7, "a.csv", "#N/A"],
    ):
        sheet.append(row)
    book.save(folder / "sites.xlsx")
    listing = read(folder / "sites.xlsx")
    good, bad = listing.jobs
    assert (good.name, good.source) == ("1042", "sites.xlsx, sheet List, row 3")
    assert good.values == {"tax_rate": 0.21, "include_chiller": False}
    assert "0.21 was read as 21%" in listing.warnings[0]
    assert "#N/A" in bad.error


def test_every_input_is_found_by_its_name_and_never_by_anothers_label():
    for name, field in FIELDS.items():
        assert meaning(name.upper()) == name
        assert meaning(field.label) in (name, None)


def test_a_site_may_have_several_load_files(table, folder):
    paths = (str(folder / "e.csv"), str(folder / "g.csv"))
    assert read(table("site,Electric file,Gas file", "A,e.csv,g.csv")).jobs[0].loads == paths
    assert read(table("site,loads", *["A,e.csv; g.csv"] * 9)).jobs[0].loads == paths


def test_what_is_not_used_is_named(table):
    listing = read(
        table("Tax rate,21%", "Location,Site,loads,Region,# tax", "Ohio,A,a.csv,East,x", "Iowa,A,b.csv,,")
    )
    assert [job.name for job in listing.jobs] == ["A", "A"]
    said = " ".join(listing.warnings)
    assert all(
        words in said
        for words in ('"Location", "Region", "# tax"', '"Tax rate"', "example's electric tariff")
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [("B;;1", "no load file"), ("B;b.csv;1.500", "decimals or thousands"), ("B;x;b.csv;1", "more cells")],
)
def test_an_unclear_row_fails_alone(table, row, words):
    good, bad = read(table("site;loads;dg_cost_per_kw", "A;a.csv;900", row)).jobs
    assert (good.error, bad.source) == ("", "sites.csv, line 3")
    assert words in bad.error


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["site,loads,fuel_price", "A,a.csv,7"], "fuel_price_per_mmbtu"),
        (["site,loads,Non-CHP fuel price ($/therm)", "A,a.csv,0.7"], r"in \$/MMBtu"),
        (["site,loads,Gas price ($/MMBtu)", "A,a.csv,7"], "fuel_price_per_mmbtu"),
        (["site,loads,Gas ($/therm)", "A,a.csv,0.7"], "fuel_price_per_mmbtu"),
        (["site,loads,Electricity price ($/kWh)", "A,a.csv,0.1"], "tariff column"),
        (["site,loads,Demand charge ($/kW)", "A,a.csv,12"], "tariff column"),
        (["site,loads,dicount_rate", "A,a.csv,0.1"], "discount_rate"),
        (["site,Export,tax_rate", "A,a.csv,0.1"], "names of files"),
        (["site,loads,escalation", "A,a.csv,0.1"], "is a table"),
        (["site,loads,tax_rate,Tax rate", "A,a.csv,0.1,0.2"], "second column"),
        (["site,loads"], "no sites"),
        (["Month,kWh", "1,100"], "No table of sites"),
        (["site,loads", *["A,a.csv"] * 4], "limit is 3"),
    ],
)
def test_a_table_that_could_mislead_is_refused(table, monkeypatch, lines, words):
    monkeypatch.setattr(site_table, "MOST_SITES", 3)
    with pytest.raises(InputError, match=words):
        read(table(*lines))
