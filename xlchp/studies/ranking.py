"""A list of real machines, ranked by NPV over model and number of units."""

import logging
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np

from xlchp.dispatch.objective import Objective
from xlchp.dispatch.strategies import objective_for
from xlchp.economics.appraisal import simple_payback
from xlchp.economics.capital import capital_cost
from xlchp.economics.cash_flow import Finance, net_capital, yearly_indices
from xlchp.model import machines
from xlchp.model.case import Case, sells_electricity, unchecked
from xlchp.model.inputs import LARGEST_KW, LARGEST_KWH, LARGEST_RT, SIZES
from xlchp.model.inputs.equipment import MACHINE_COLUMNS, MOST_UNITS
from xlchp.model.machines import Machine
from xlchp.model.problems import Cell, InputError, Problem
from xlchp.model.results.ranking import Option, Ranking
from xlchp.model.strategies import DEFAULT
from xlchp.model.units import KW_PER_RT, Floats
from xlchp.progress import Progress
from xlchp.studies.simulate import simulate
from xlchp.studies.sizing.optimize import find_peaks
from xlchp.studies.sizing.search import Box
from xlchp.threads import cores

_STRETCH = np.array([1, 2, 2])
"""The best chiller and tank are often small parts of the largest, so trial sizes crowd towards the small end."""
_FIRST_POINTS, _HALVINGS = (1, 13, 5), 5
_LEADERS = 3
"""How many of the best options get the optimizer's full search."""
_log = logging.getLogger("xlchp")


def rank_equipment(case: Case) -> Ranking:
    """Every model in the case's table `machines`, at every number of units, each with its best chiller and tank."""
    if case.inputs.operation.idealised:
        text = "The energy hub has no whole units or minimum outputs, so it cannot rank machines. Choose another."
        raise InputError([Problem(text, Cell("strategy"))])
    listed = machines.listed(case.tables[machines.NAME], case.inputs)
    # With the blanks filled in, the list means the same in a workbook whose Main holds the winner's figures.
    case = case.replace(machines=[machine[:-1] for machine in listed], **dict.fromkeys(SIZES))
    peaks = _peak_loads(case)
    cases = {machine: case.replace(loads=None, **machine.values) for machine in listed}
    plants = [
        _Plant(machine, units, own, peaks)
        for machine, own in cases.items()
        for units in _counts(machine, own, peaks)
    ]
    if not plants:
        text = (
            "No number of these machines lies between the smallest and largest generator. Widen the bounds."
        )
        raise InputError([Problem(text, Cell("dg_min_kw" if case.inputs.dg_min_kw else "dg_max_kw"))])
    _log.info("Sizing the chiller and tank for %s plants...", f"{len(plants):,}")
    progress = Progress()
    with ThreadPoolExecutor(cores()) as pool:
        for done, _ in enumerate(pool.map(_Plant.size_quickly, plants), start=1):
            progress(f"{done:,} of {len(plants):,} plants sized...")
    # A fuller search only raises an NPV, so the leaders stay the leaders.
    for plant in sorted(plants, key=lambda plant: -plant.npv)[:_LEADERS]:
        progress(f"Refining {plant.units} x {plant.machine.model}...")
        plant.size_fully()
    plants.sort(key=lambda plant: -plant.npv)
    best = plants[0]
    featured = simulate(best.case, **dict(zip(SIZES, best.sizes.tolist(), strict=True)))
    name = f"This plant is {best.units} x {best.machine.model}, with the efficiency and cost on the list of machines."
    notes = [*_about_the_list(listed, plants), *_shared_by_all(case), *featured.warnings]
    options = []
    with ThreadPoolExecutor(cores()) as pool:
        for option in pool.map(_Plant.option, plants):
            options.append(option)
            progress(f"{len(options):,} of {len(plants):,} plants valued with and without outages...")
    return Ranking(tuple(options), replace(featured, message=name), tuple(notes))


def _peak_loads(case: Case) -> Floats:
    """The highest electric, heating and cooling kW, and day's kWh of heat, that the loads could grow to."""
    loads = case.loads
    growth = yearly_indices(case.inputs, case.tables["escalation"])[:, 3:].max()
    peaks = (
        case.baseline_grid_kw,
        loads.heating_kw,
        loads.cooling_kw,
        loads.heating_kw.reshape(-1, 24).sum(1),
    )
    return np.array([series.max() * growth for series in peaks])


def _counts(machine: Machine, case: Case, peaks: Floats) -> list[int]:
    """Up to the most given or, failing that, to the first number that covers all that the site could use."""
    inputs, (usable, heating, cooling, _) = case.inputs, peaks
    if sells_electricity(case):
        heat = heating + cooling / inputs.ac_cop * inputs.include_chiller
        usable = max(usable, heat * inputs.power_heat_ratio, inputs.dg_max_kw or 0)
    most = (
        machine.most_units
        or inputs.dg_max_units
        or min(
            math.ceil(max(usable, inputs.dg_min_kw, 1) / (machine.unit_kw * inputs.dg_site_rating)),
            MOST_UNITS,
        )
    )
    largest = LARGEST_KW if inputs.dg_max_kw is None else inputs.dg_max_kw
    return [n for n in range(1, most + 1) if inputs.dg_min_kw <= round(n * machine.unit_kw, 6) <= largest]


class _Plant:
    """Some units of one machine, and the best chiller and tank found for them so far."""

    def __init__(self, machine: Machine, units: int, case: Case, peaks: Floats) -> None:
        self.machine, self.units, self.case = machine, units, unchecked(case, dg_units=units)
        inputs, dg_kw = case.inputs, round(units * machine.unit_kw, 6)
        cooling = min(peaks[2], dg_kw / inputs.power_heat_ratio * inputs.ac_cop)
        ac_rt = min(cooling / KW_PER_RT, LARGEST_RT if inputs.ac_max_rt is None else inputs.ac_max_rt)
        tank_kwh = min(peaks[3], LARGEST_KWH) if inputs.tank_max_kwh is None else inputs.tank_max_kwh
        included = (True, inputs.include_chiller, inputs.include_tank)
        low = np.array([dg_kw, inputs.ac_min_rt, inputs.tank_min_kwh]) * included
        self.box = Box(low, np.maximum(low, np.array([dg_kw, ac_rt, tank_kwh]) * included), _STRETCH)
        self.sizes, self.npv = low, -math.inf

    def _try(self, objective: Objective, sizes: Floats, rough: bool = False) -> Floats:
        """Keep the best of these if it is better. They are cut to 0.1 RT and kWh, so as to be typed back in."""
        sizes = np.clip(np.floor(sizes * 10) / 10, self.box.low, self.box.high)
        values = (objective.rough_npv if rough else objective.npv)(sizes)
        if values.max() > self.npv:
            self.sizes, self.npv = sizes[values.argmax()], float(values.max())
        return values

    def size_quickly(self) -> None:
        """A coarse grid, then ever shorter steps along each axis.

        A slow strategy, year-by-year escalation or outages are searched with a quick counterpart, then valued in full.
        """
        inputs, free = self.case.inputs, self.box.high > self.box.low
        strategy = DEFAULT if inputs.operation.slow else inputs.strategy
        objective = objective_for(unchecked(self.case, strategy=strategy, escalation_method="levelized"))
        counts = np.where(free, _FIRST_POINTS, 1)
        shares = np.array(list(product(*(np.linspace(0, 1, count) for count in counts))))
        centre = shares[self._try(objective, self.box.at(shares), rough=True).argmax()]
        steps = np.diag(1 / np.maximum(counts - 1, 1))[free]
        for halving in range(1, _HALVINGS * free.any() + 1):
            shares = np.clip(centre + np.vstack([steps, -steps]) / 2**halving, 0, 1)
            before, values = self.npv, self._try(objective, self.box.at(shares), rough=True)
            centre = shares[values.argmax()] if self.npv > before else centre
        if objective.case.inputs != inputs or inputs.count_outages:
            self.npv = -math.inf
            self._try(objective_for(self.case), self.sizes[None])

    def size_fully(self) -> None:
        objective = objective_for(self.case, cores())
        peak = find_peaks(objective, self.box, self.sizes).peaks[0]
        self._try(objective, peak.point + np.array(list(product([0], [0, 0.1], [0, 0.1]))))

    def option(self) -> Option:
        inputs, finance = self.case.inputs, Finance.of(self.case.inputs)
        capital = float(capital_cost(self.case, self.sizes[None])[0])
        saving = (self.npv - finance.npv(0.0, capital)) / finance.per_saving
        dg_kw, ac_rt, tank_kwh = self.sizes.tolist()
        other_way = objective_for(unchecked(self.case, count_outages=not inputs.count_outages))
        other = float(other_way.npv(self.sizes[None])[0])
        return Option(
            model=self.machine.model,
            dg_units=self.units,
            dg_capacity_kw=dg_kw,
            ac_capacity_rt=ac_rt,
            tank_capacity_kwh=tank_kwh,
            npv=self.npv,
            capital_cost=capital,
            annual_saving=saving,
            payback_years=simple_payback(net_capital(capital, inputs.grants), round(saving, 6)),
            dg_efficiency=inputs.dg_efficiency,
            dg_cost_per_kw=inputs.dg_cost_per_kw,
            npv_never_failing=other if inputs.count_outages else self.npv,
            npv_with_outages=self.npv if inputs.count_outages else other,
        )


def _shared_by_all(case: Case) -> list[str]:
    """What differs from machine to machine, but has no column in the list."""
    inputs = case.inputs
    shared = [f"a steam share of {inputs.dg_steam_share:.0%} of its heat"] * inputs.has_heat_grades
    shared += ["the same derates"] * inputs.derates_with_weather
    text = (
        f"Every machine is given {' and '.join(shared)}, from the Site sheet. Rank unlike kinds separately."
    )
    return [text] * bool(shared)


def _about_the_list(listed: list[Machine], plants: list[_Plant]) -> list[str]:
    def some(names: list[str]) -> str:
        return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")

    notes = []
    for column in ("basis", *machines.FROM_MAIN):
        if names := [machine.model for machine in listed if column in machine.blank]:
            instead = "the efficiencies are taken as LHV" if column == "basis" else "Main's is used"
            notes.append(f"{MACHINE_COLUMNS[column].label} is not given for {some(names)}, so {instead}.")
    ranked = {plant.machine for plant in plants}
    if names := [machine.model for machine in listed if machine not in ranked]:
        notes.append(f"Left out, as no number of units is within the generator's bounds: {some(names)}.")
    bests = {plant.machine: plant for plant in reversed(plants)}
    if names := [machine.model for machine, plant in bests.items() if plant.units == MOST_UNITS]:
        notes.append(f"No more than {MOST_UNITS} units are tried, and more may do better for {some(names)}.")
    return notes
