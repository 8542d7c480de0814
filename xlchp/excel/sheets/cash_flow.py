"""Cash flow: from the two bills to the NPV."""

from xlchp.economics.cash_flow import MACRS
from xlchp.excel.formula import IF, SUM, Formula, span
from xlchp.excel.layout import BLOCKS, Block
from xlchp.excel.layout.finance import CASH, INPUTS
from xlchp.excel.page import BOLD, CENTRE, DOLLARS, GREEN, GREY, HEADER, ROW_LABEL, RULE, TOTAL, Book, Page
from xlchp.model.inputs import LONGEST_HORIZON

_HEADERS = (
    "Cost, no CHP",
    "Cost, with CHP",
    "Saving after tax",
    "15-year MACRS",
    "Written off",
    "Tax saved by depreciation",
    "Cash flow",
    "Discount factor",
    "Present worth",
    "Cumulative",
)
_SHARE = {"num_format": "0.00%"}


def draw(book: Book) -> None:
    page = Page(book, CASH, (1, 7, *[13] * 10, 2, 13, 13), GREEN, landscape=False)
    page.title(
        "Cash flow",
        "Cash flows fall at year ends. With levelized escalation, every year has the same levelized costs.",
        13,
    )
    names, engine = book.names, BLOCKS["yearly_costs"]
    for name in INPUTS:
        page.labelled(name, 1)
    page.band(23, 1, 4, "Net present value")
    labels = (
        "Generator",
        "Absorption chiller",
        "Heat tank",
        "Fixed project cost",
        "Capital cost",
        "Present worth of cash flows",
        "NPV savings",
    )
    for row, label in enumerate(labels, start=24):
        page.across(row, 1, (label, None, None), TOTAL if row in (28, 30) else {})
    plant = (
        names["result_dg_capacity_kw"] * names["dg_cost_per_kw"],
        names["result_ac_capacity_rt"] * names["ac_cost_per_rt"],
        names["result_tank_capacity_kwh"] * names["tank_cost_per_kwh"],
        IF(names["result_dg_capacity_kw"] > 0, names["fixed_project_cost"], 0),
    )
    capital = page.named("cash_capital", 28, 4, SUM(span(page.down(24, 4, plant, DOLLARS))), DOLLARS, TOTAL)

    top = engine.row
    page.band(top - 3, 1, 11, "Year by year")
    page.band(top - 3, engine.column, 2, "Engine, if year by year")
    page.sheet.set_row(top - 2, 28)
    page.put(top - 2, 1, "Year", HEADER, CENTRE)
    page.across(top - 2, 2, _HEADERS, HEADER)
    page.across(top - 2, engine.column, _HEADERS[:2], HEADER)
    page.fill("yearly_costs", [{**DOLLARS, "font_color": GREY}])
    page.put(top - 1, 1, 0, ROW_LABEL)
    cumulative = page.put(top - 1, 11, 0 - capital, DOLLARS)
    horizon, tax = names["horizon_years"], names["tax_rate"]
    written_off = [page.put(top - 1, 6, 0, _SHARE)]
    worths = []
    for index in range(LONGEST_HORIZON):
        row = top + index
        year = page.put(row, 1, index + 1, ROW_LABEL)
        costs = []
        for side, bill in enumerate((names["bills_no_chp"], names["bills_chp"])):
            if index:
                later = book.blocks["yearly_costs"][index : index + 1]
                bill = IF(
                    names["result_year_by_year"] > 0,
                    Formula(f"{'NO'[side]}{row + 1}", later[0][side] if later else 0),
                    bill,
                )
            costs.append(page.put(row, 2 + side, IF(year > horizon, 0, bill), DOLLARS))
        saving = page.put(row, 4, (costs[0] - costs[1]) * (1 - tax), DOLLARS)
        macrs = page.put(
            row,
            5,
            MACRS["macrs_15"][index] if index < len(MACRS["macrs_15"]) else 0,
            _SHARE,
            {"font_color": GREY},
        )
        written_off.append(
            page.put(
                row, 6, IF(year < horizon, macrs, IF(year > horizon, 0, 1 - SUM(span(written_off)))), _SHARE
            )
        )
        shield = page.put(row, 7, written_off[-1] * capital * tax, DOLLARS)
        flow = page.put(row, 8, saving + shield, DOLLARS, BOLD)
        factor = page.put(row, 9, 1 / (1 + names["discount_rate"]) ** year, {"num_format": "0.0000"})
        worths.append(page.put(row, 10, flow * factor, DOLLARS))
        cumulative = page.put(row, 11, cumulative + worths[-1], DOLLARS)
    page.named("cash_npv", 30, 4, page.put(29, 4, SUM(span(worths)), DOLLARS) - capital, DOLLARS, TOTAL)
    page.highlight(
        Block(CASH, top, 1, LONGEST_HORIZON, 11), f"$B{top + 1}>horizon_years", {"font_color": RULE}
    )
    page.sheet.fit_to_pages(1, 1)
