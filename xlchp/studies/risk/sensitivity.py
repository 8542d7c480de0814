"""One input at a time: the tornado, sweeps and break-even prices. And what outages cost."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from xlchp.dispatch.objective import Objective
from xlchp.dispatch.outages.objective import WithOutages
from xlchp.dispatch.strategies import objective_for
from xlchp.economics.by_size import classes_of
from xlchp.economics.fuel_price import site_fuel_price
from xlchp.model.case import BOUNDS, Case, unchecked
from xlchp.model.downtime import Downtime, with_downtime
from xlchp.model.factors import ELECTRICITY, FUEL, HIGHEST_FACTOR, varied
from xlchp.model.inputs import SIZES
from xlchp.model.inputs.outages import OUTAGE_INPUTS
from xlchp.model.problems import InputError
from xlchp.model.results.risk import Bar, BreakEven, OutageCost, Sweep, SweepPoint
from xlchp.model.results.simulation import Result
from xlchp.model.uncertainty import Swept, Uncertain
from xlchp.model.units import Floats
from xlchp.studies.billing import bill
from xlchp.studies.risk.draws import Engine
from xlchp.studies.risk.outages import Outages, units_down
from xlchp.studies.risk.sampling import checked, outage_seeds, quantiles
from xlchp.studies.risk.sizing import coarse_sizes
from xlchp.studies.sizing.bounds import peak_demands, search_box
from xlchp.studies.sizing.engine_classes import ByClass, search_objective
from xlchp.studies.sizing.load_duration import rule_of_thumb
from xlchp.studies.sizing.optimize import find_peaks, size_plant
from xlchp.threads import cores

_OUTAGE_YEARS = 1600
"""Drawn years behind a mean cost of outages, which is then good to about 2%."""
_RUNGS = (1.1, 1.25, 1.5, 2, 3, 5, HIGHEST_FACTOR)


def tornado(engine: Engine, uncertain: Sequence[Uncertain], sizes: Floats) -> list[Bar]:
    """The NPV with each input at its own P10 and P90 and the rest as in the case, widest first."""
    seeds = _seeds(engine.case, _OUTAGE_YEARS // 4)

    # An outage input acts only through the others, so those that are uncertain stand at their medians.
    medians = {
        entry.name: quantiles(entry, np.array([0.5])).item()
        for entry in uncertain
        if entry.name in OUTAGE_INPUTS
    }

    def npv(name: str, value: float) -> float:
        plant = engine.with_drawn_sizes({name: value}, sizes)
        if name not in OUTAGE_INPUTS or engine.case.inputs.count_outages:
            return float(engine.one({name: value}, plant).npv[0])
        return float(np.mean([engine.one(medians | {name: value}, plant, seed).npv for seed in seeds]))

    bars = []
    for entry in uncertain:
        low, high = quantiles(entry, np.array([0.1, 0.9])).tolist()
        bars.append(Bar(entry.name, low, high, npv(entry.name, low), npv(entry.name, high)))
    return sorted(bars, key=lambda bar: -bar.swing)


def _seeds(case: Case, years: int) -> list[int]:
    return list(outage_seeds(years // case.inputs.horizon_years, case.inputs.risk_seed).tolist())


def sweep_cases(case: Case, swept: Swept) -> list[Case]:
    """A swept size is held by its bounds, so that only the others are searched."""
    held = BOUNDS[SIZES.index(swept.name)] if swept.name in SIZES else ()
    cases = [checked(case, {swept.name: value}, swept.cell) for value in swept.values]
    return [
        each.replace(loads=None, **dict.fromkeys(held, value))
        for each, value in zip(cases, swept.values, strict=True)
    ]


def sweep(engine: Engine, swept: Swept, cases: Sequence[Case], sizes: Floats) -> Sweep:
    points: list[SweepPoint] = []
    for value, case in zip(swept.values, cases, strict=True):
        engine.progress(f"Sweeping {swept.name}: point {len(points) + 1} of {len(cases)}...")
        if swept.name in classes_of(engine.case).following:
            # A case holds one class's figures, and so cannot say that all the classes have moved.
            objective: Objective = ByClass(engine.case, cores(), {swept.name: value})
            best = _best(objective, case)
        else:
            objective, result = search_objective(case, 1), size_plant(case, plot=False)
            best = [getattr(result, name) for name in (*SIZES, "npv")]
        assessed = objective.npv(engine.with_drawn_sizes({swept.name: value}, sizes))[0]
        found = dict(zip((*SIZES, "npv"), best, strict=True))
        points.append(SweepPoint(value, **found, assessed_npv=float(assessed)))
    return Sweep(swept.name, tuple(points))


def _best(objective: Objective, case: Case) -> list[float]:
    """The sizes that the case's sizing rule picks by this objective, and their NPV."""
    if case.inputs.sizing == "load_duration":
        sizes = rule_of_thumb(case)
        return [*sizes.tolist(), float(objective.npv(sizes[None])[0])]
    start = case.inputs.starting_point * peak_demands(objective) * (1, 1, 0)
    peak = find_peaks(objective, search_box(objective), start).peaks[0]
    return [*peak.point.tolist(), float(peak.value)] if peak.value >= 1 else [0.0] * 4


def break_even(engine: Engine, result: Result, sizes: Floats) -> dict[str, BreakEven]:
    """The nearest prices at which the plant's NPV is zero; or, with no plant, at which one starts to pay."""
    own = engine.case.inputs.dg_fuel_price_per_mmbtu
    fuel_now = site_fuel_price(result) if own is None else own
    prices: dict[str, Callable[[float], float]] = {
        "fuel": lambda times: fuel_now * times,
        "electricity": partial(_electricity_price, engine.case),
    }
    return {
        key: BreakEven(prices[key](1.0), pays, times, None if times is None else prices[key](times))
        for key, (pays, times) in break_even_factors(engine, sizes).items()
    }


def break_even_factors(engine: Engine, sizes: Floats) -> dict[str, tuple[bool, float | None]]:
    """For fuel and electricity: whether it pays now, and the nearest factor on those prices at which that changes."""
    plants = sizes[None] if sizes[0] else coarse_sizes(engine)
    plants = plants[plants[:, 0] > 0]

    @cache
    def npv(factor: str, times: float) -> float:
        engine.progress("Finding the break-even prices...")
        return float(engine.one({factor: times}, plants).npv.max(initial=-np.inf))

    return {
        key: (
            npv(factor, 1.0) > 0,
            _nearest_zero(partial(npv, factor), partial(_is_valid, engine.case, factor)),
        )
        for key, factor in (("fuel", FUEL), ("electricity", ELECTRICITY))
    }


def _is_valid(case: Case, factor: str, times: float) -> bool:
    try:
        varied(case, {factor: times})
    except InputError:
        return False
    return True


def _nearest_zero(npv: Callable[[float], float], is_valid: Callable[[float], bool]) -> float | None:
    """Step outwards from 1, both ways in turn, to the first change of sign. NPV need not be monotonic."""
    from scipy.optimize import brentq

    pays = npv(1.0) > 0

    def changes_sign(times: float) -> bool:
        """Checking the prices takes longer than a year, so it comes last."""
        try:
            return (npv(times) > 0) != pays and is_valid(times)
        except InputError:
            return False

    for ladders in zip((1.0, *_RUNGS), (*_RUNGS, np.inf), strict=True):
        spans = (ladders, (1 / ladders[0], 1 / ladders[1]))
        zeros = [
            float(brentq(npv, near, far, xtol=1e-7))
            for near, far in spans
            if far <= HIGHEST_FACTOR and changes_sign(far)
        ]
        if zeros:
            return min(zeros, key=lambda zero: abs(zero - 1))
    return None


def _electricity_price(case: Case, times: float) -> float:
    """$/kWh in year 1: the whole bill without CHP over its kWh."""
    kwh = case.baseline_grid_kw.sum()
    return float(bill(varied(case, {ELECTRICITY: times})).total / kwh) if kwh else 0.0


def outage_cost(engine: Engine, sizes: Floats, downtime: Downtime) -> OutageCost:
    """The mean cost of these outages to one plant, at the case's prices: as the headline has it, if it counts them."""
    objective, case = engine.objective, engine.case
    if case.inputs.count_outages:
        failing = objective_for(with_downtime(case, downtime))
        assert isinstance(failing, WithOutages)
        means, perfect = failing.expected_years(sizes), objective_for(unchecked(case, count_outages=False))
        cost = float((failing.cost_with_chp(sizes[None]) - perfect.cost_with_chp(sizes[None]))[0])
        demand = _demand_charges(failing, sizes) - _demand_charges(perfect, sizes)
        demand += failing.levelize([mean.added["demand"] for mean in means])
        return OutageCost(downtime.availability, cost, demand, -cost * objective.finance.per_saving)
    outages, figures = Outages(), []
    for seed in _seeds(case, _OUTAGE_YEARS) if downtime.forced_outage_rate else [0]:
        engine.progress("Billing outages...")
        down = units_down(case, downtime, seed)
        figures.append((*outages.cost(objective, sizes, down), down.mean() / downtime.units))
    cost, demand, share_down = np.mean(figures, axis=0).tolist()
    return OutageCost(1 - share_down, cost, demand, 0.0 - cost * objective.finance.per_saving)


def _demand_charges(objective: Objective, sizes: Floats) -> float:
    """Levelized, for the years as they are dispatched."""
    total, (flows, bill) = 0.0, objective.memory[0]
    for year, variants in zip(objective.years, objective.tier_variants, strict=True):
        objective.operate(variants, sizes, flows, bill)
        total += year.weight * float(bill["demand"].sum()) * year.rates.electricity
    return total
