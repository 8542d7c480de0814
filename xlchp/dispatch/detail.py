"""One plant, run in full detail."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.annual import (
    Baseline,
    OperatingYear,
    YearResult,
    hourly_table,
    result_of,
    tariff_change,
    year_figures,
)
from xlchp.dispatch.costs import Costs
from xlchp.dispatch.objective import NO_PLANT, Objective
from xlchp.dispatch.outages.expected import Expected
from xlchp.dispatch.outages.objective import WithOutages
from xlchp.dispatch.outages.service import cheapest_service
from xlchp.dispatch.outages.summary import Reliability
from xlchp.dispatch.plant.balance import heat_after_chiller
from xlchp.dispatch.plant.records import FLOWS, Plant, installed_at
from xlchp.dispatch.prepared import Year
from xlchp.dispatch.reasons import Reasons, hours_per_unit, with_maintenance
from xlchp.economics.billing.bill import BILL
from xlchp.economics.capital import capital_cost
from xlchp.economics.overhauls import levelized_overhauls
from xlchp.jit import Record, new_record
from xlchp.model.case import Case
from xlchp.model.results.simulation import Result, Search
from xlchp.model.units import Floats
from xlchp.progress import Progress
from xlchp.threads import Threads, both

_NOISE_KW = 1e-9


def run(
    objective: Objective,
    other: Objective,
    case: Case,
    sizes: Floats,
    *,
    message: str = "",
    warnings: Sequence[str] = (),
    search: Search | None = None,
) -> Result:
    """The result for kW, RT and kWh. `other` is the objective with `count_outages` the other way."""
    inputs = case.inputs
    working = sizes if sizes[0] else 0 * sizes
    failing = objective if inputs.count_outages else other
    assert isinstance(failing, WithOutages)
    chosen = objective.years_for(working)
    operated, other_cost = _operate_both(objective, other, chosen, working)
    dispatched, reasons, bound = operated
    means = failing.expected_years(working) if sizes[0] else []
    years = planned = [
        (year_figures(objective, year, baseline, run), run)
        for year, (baseline, run) in zip(chosen, dispatched, strict=True)
    ]
    cost = objective.levelize([run.costs for _, run in planned])
    perfect = cost + _overhauls(case, working, planned)
    reliability = Reliability(
        perfect, float(failing.cost_with_chp(working[None])[0]) if means else perfect, means
    )
    if bound is not None:
        bound -= (reliability.with_outages if inputs.count_outages else perfect) - cost
    if inputs.count_outages and means:
        years = [
            _mean_year(objective, year, *each, mean)
            for year, each, mean in zip(chosen, dispatched, means, strict=True)
        ]
        reasons = with_maintenance(reasons, chosen[0].site, inputs.dg_units)
        reliability = reliability._replace(
            never_failing=other_cost,
            service=cheapest_service(failing, working, reliability.with_outages),
        )
    figures, first = planned[0]
    missing = inputs.tank_initial_fraction * working[2] - first.flows["tank_charge"][-1]
    idle = objective.annual_cost(objective.with_chp, NO_PLANT)[0] if sizes[0] else objective.baseline
    parasitic = (first.flows["chiller"] > 0) * working[1] * inputs.ac_parasitic_kw_per_rt
    return result_of(
        objective,
        case,
        sizes,
        planned,
        years,
        reliability,
        capital=float(capital_cost(case, sizes[None])[0]),
        hourly=hourly_table(case, chosen[0], first, reasons, parasitic),
        message=message,
        warnings=[*warnings, *tariff_change(objective, objective.baseline - idle)],
        search=search,
        refill_price=figures["tank_refill_cost"] / missing if missing > 0 else 0.0,
        bound=bound,
    )


class _Operated(NamedTuple):
    """Each year's run, the first one's reasons, and a yearly saving that no operation can beat."""

    years: list[tuple[Baseline, OperatingYear]]
    reasons: Reasons
    highest_saving: float | None


def _operate(objective: Objective, chosen: Sequence[Year], sizes: Floats) -> _Operated:
    """A slow strategy keeps only its last plan, so all that is asked of a year is asked at once."""
    if sizes[0] and isinstance(objective, WithOutages):
        objective.expected_years(sizes)
    years, lowest = [], []
    for year in chosen:
        years.append(_run_year(objective, year, sizes))
        if (cost := objective.lowest_cost(year, sizes)) is not None:
            lowest.append([cost])
        if year is chosen[0]:
            reasons = objective.reasons(year, sizes, years[0][1].flows)
    return _Operated(years, reasons, objective.baseline - objective.levelize(lowest) if lowest else None)


def _operate_both(
    objective: Objective, other: Objective, chosen: Sequence[Year], sizes: Floats
) -> tuple[_Operated, float]:
    """And the plant's cost under the `other` objective."""
    at_once = objective.slow and bool(sizes[0])
    if at_once:
        # So that any compiling is done by this thread, which can report it.
        objective.operate(chosen[:1], sizes, *objective.memory[0], rough=True)
    return both(
        lambda: _operate(objective, chosen, sizes),
        lambda: float(other.cost_with_chp(sizes[None])[0]) if sizes[0] else 0.0,
        Threads(1 + at_once, partial(Progress(), "Valuing the outages...")),
    )


def _overhauls(case: Case, sizes: Floats, years: Sequence[YearResult]) -> float:
    return float(levelized_overhauls(case, sizes[0], np.array([run.unit_hours for _, run in years])))


def _run_year(objective: Objective, year: Year, sizes: Floats) -> tuple[Baseline, OperatingYear]:
    flows, bill = new_record(FLOWS), new_record(BILL)
    before = Costs(*objective.costs(year, objective.without_chp, NO_PLANT, flows, bill)[0])
    baseline = Baseline(before, flows["bought"].sum(), flows["site_fuel"].sum())
    prices = objective.with_chp if sizes[0] else objective.without_chp
    after = Costs(*objective.costs(year, prices, sizes[None], flows, bill)[0])
    credit = 0.0 - bill["exports"].sum() * year.rates.electricity
    hours = hours_per_unit(year.site, installed_at(objective.plant, sizes), flows["generation"])
    return baseline, _operating_year(
        objective.plant, year, flows, after, credit, np.sign(flows["generation"]), hours
    )


def _mean_year(
    objective: Objective, year: Year, baseline: Baseline, planned: OperatingYear, expected: Expected
) -> YearResult:
    credit = planned.export_credit - expected.added["exports"].sum()
    mean = _operating_year(
        objective.plant, year, expected.flows, expected.costs, credit, expected.running, expected.unit_hours
    )
    return year_figures(objective, year, baseline, mean), mean


def _operating_year(
    plant: Plant,
    year: Year,
    flows: Record,
    costs: Costs,
    export_credit: float,
    running: Floats,
    unit_hours: float,
) -> OperatingYear:
    boiler = year.site["heating"] - flows["useful_heat"] - flows["tank_out"]
    dumped = (
        heat_after_chiller(plant, flows["generation"], flows["chiller"])
        - flows["useful_heat"]
        - flows["tank_in"]
    )
    from_tank = min(flows["tank_out"].sum(), flows["tank_in"].sum())
    return OperatingYear(
        flows=flows,
        boiler=boiler * (boiler > 0),
        dg_fuel=(flows["site_fuel"] + flows["own_fuel"] - boiler * plant.fuel_per_heat)
        * (flows["generation"] > 0)
        + 0.0,
        dumped=dumped * (dumped > _NOISE_KW) + 0.0,
        heat_used_kwh=flows["useful_heat"].sum() + flows["chiller"].sum() / plant.ac_cop + from_tank,
        costs=costs,
        export_credit=export_credit,
        running=running,
        unit_hours=unit_hours,
    )
