"""One plant's cheapest year at linear prices."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost import heat_prices, tank
from xlchp.dispatch.least_cost.records import (
    BATCH,
    MONTH_OF_SPAN,
    MONTHS,
    PRICES,
    SPANS,
    WINDOWS,
    WORK,
    Model,
)
from xlchp.dispatch.least_cost.setpoints import OFFERS, Tables
from xlchp.dispatch.least_cost.year import RUN_UNDER_CAPS, SEARCH_CAPS, SOLVE_UNCAPPED, work_on_year
from xlchp.dispatch.plant.records import FLOWS
from xlchp.jit import Record, new_record
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats


class Effort(NamedTuple):
    tolerance: float
    """The share of a month's stake within which its search for caps stops."""
    each: int
    joint: int
    """Trials of caps in a month: for each window, and for all together."""
    offers: int
    charges: int
    """The tank's offers to each hour, and the charges at which the rest of the year is costed."""
    rounds: int
    """How often the prices of a tariff that is not linear are corrected."""
    steps: int
    """Halvings of the step by which caps are moved when the tank can shave the peak."""


ROUGH = Effort(1e-3, 6, 0, 4, 7, 4, 1)
FULL = Effort(1e-4, 30, 100, len(OFFERS), 33, 16, 5)
TRIAL = ROUGH._replace(each=12, steps=0)
"""For the many solves that lead up to one with full effort."""
_NO_FLOWS = new_record(FLOWS)
_HEAT_PRICES = 129
_FIRST_HALVINGS = 2
"""Beside a boiler, caps are left alone if steps this long gain nothing."""
_NEAR_ENOUGH = 0.005
"""The share of the stake by which a tank's year may fall short of a relaxed one before its caps are moved."""


class Solver:
    """It owns working memory, so it serves one caller at a time."""

    def __init__(self, demand: Record) -> None:
        self.demand, self.prices, self.work = demand, new_record(PRICES), new_record(WORK)
        self._batch = new_record(BATCH)
        self._tables: dict[Effort, Tables] = {}
        self._boxes = np.empty((0, 3, WINDOWS))
        self.report: Callable[[], None] = lambda: None
        """Called before each pass through the year."""

    def start(self, site: Record, machine: Record) -> None:
        self.machine = machine
        self.model = Model(
            site=site,
            machine=machine,
            prices=self.prices,
            demand=self.demand,
            work=self.work,
            batch=self._batch,
        )

    def solve_hours(self, effort: Effort, trading: bool = False) -> None:
        """The first step at any new prices."""
        self.report()
        self.prices["heat_is_traded"] = trading
        self._work_on_year(SOLVE_UNCAPPED, effort, _NO_FLOWS)

    @property
    def tolerance(self) -> float:
        """In dollars, for the year."""
        return float(self.work["tolerance"][MONTHS].sum())

    def ratcheted_range(self) -> tuple[Floats, Floats]:
        """The lowest and highest that each month's peak could be, in the window that the ratchet binds."""
        place = np.arange(12), self.demand["ratcheted"]
        return self.work["lowest"][place], self.work["highest"][place]

    def set_ratchet(self, peaks: Floats | None) -> None:
        """Take the ratchet from these monthly peaks, and let no month rise so far as to raise it.

        With None, each month pays for the lowest ratchet that there could be, and ignores its effect on others.
        """
        ratchet, ceiling = self.demand["ratchet"], np.full(12, np.inf)
        floor = (ratchet * (self.ratcheted_range()[0] if peaks is None else peaks)).max(axis=1)
        if peaks is not None:
            billing = np.maximum(peaks, floor)[:, None]
            ceiling = np.divide(billing, ratchet, out=np.full((12, 12), np.inf), where=ratchet > 0).min(
                axis=0
            )
        self.prices["floor_kw"], self.prices["ceiling_kw"] = floor, ceiling

    def confine_ratchet(self, least: float, most: float) -> None:
        """Take it as known that the highest peak of the months that set the ratchet lies in this range."""
        ratchet = self.demand["ratchet"]
        self.set_ratchet(None)
        if (setting := ratchet.any(axis=0)).any():
            surely = np.maximum(ratchet, np.eye(12))[:, setting].min(axis=1) * least
            self.prices["floor_kw"] = np.maximum(self.prices["floor_kw"], surely)
            self.prices["ceiling_kw"] = np.where(setting, most, np.inf)

    def search(self, effort: Effort) -> Floats:
        """The best caps without the tank, or with its heat traded."""
        if len(self._boxes) < (needed := max(effort.each, effort.joint) + 2):
            self._boxes = np.empty((needed, 3, WINDOWS))
        self._work_on_year(SEARCH_CAPS, effort, _NO_FLOWS)
        return self.work["caps"].copy()

    def operate(self, effort: Effort, flows: Record, given_caps: Floats | None = None) -> None:
        """Fill `flows`, under the best caps unless some are given."""
        caps = self.search(effort) if given_caps is None else given_caps
        if not self.machine["tank_kwh"]:
            self.work["caps"] = caps
            self._work_on_year(RUN_UNDER_CAPS, effort, flows)
            return
        # Each pass runs the whole year, and each month keeps the best caps of any pass.
        costs, peaks = self._with_tank(caps, effort, flows)
        if given_caps is not None:
            return
        latest = caps
        for trial in self._other_caps(effort, caps, peaks, costs):
            latest = trial
            new_costs, new_peaks = self._with_tank(trial, effort, flows)
            better = new_costs < costs
            spans = better[MONTH_OF_SPAN]
            costs[better], caps[spans], peaks[spans] = new_costs[better], trial[spans], new_peaks[spans]
        if not np.array_equal(latest, caps):
            self._with_tank(caps, effort, flows)

    def price_heat(self, effort: Effort) -> None:
        """Find the prices of tank heat that go with the last pass, and solve the hours with heat traded at them."""
        heaters = self.machine["electricity_per_heat"]
        grid = np.linspace(0, max(self.prices["refill"], 1e-6) * (2 if heaters else 1), _HEAT_PRICES)
        sources, rows = np.zeros((HOURS, len(grid)), dtype=np.int64), np.empty((2, len(grid)))
        heat_prices.find_heat_prices(self.model, self._tables[effort], grid, sources, rows)
        self.solve_hours(effort, trading=True)

    def _work_on_year(self, task: int, effort: Effort, flows: Record) -> None:
        work_on_year(task, self.model, (effort.tolerance, effort.each, effort.joint), self._boxes, flows)

    def _with_tank(self, caps: Floats, effort: Effort, flows: Record) -> tuple[Floats, Floats]:
        self.report()
        if effort not in self._tables:
            self._tables[effort] = tank.new_tables(effort.offers, effort.charges)
        self.work["caps"] = caps
        costs, peaks = np.empty(12), np.zeros((SPANS, WINDOWS))
        tank.run_with_tank(self.model, self._tables[effort], flows, peaks, costs)
        self._left_kwh = flows["tank_charge"][-1]
        return costs, peaks

    def _other_caps(self, effort: Effort, caps: Floats, peaks: Floats, costs: Floats) -> Iterator[Floats]:
        """Caps that may suit a tank better. The three arrays follow each month's best pass."""
        charged = np.isfinite(caps) & (
            np.arange(WINDOWS) < self.demand["windows"][self.demand["table"], None]
        )
        heaters, thorough = self.machine["electricity_per_heat"], effort.joint > 0
        if not charged.any() or not (heaters or thorough):
            return
        reach = heaters * min(self.machine["most_out"], self.model.site["heating"].max())
        groups = [charged]
        if thorough:
            reach = np.maximum(reach, (self.work["highest"] - self.work["lowest"]) / 2)
            self.price_heat(effort)
            yield self.search(effort._replace(joint=0))
            floor = self.work["least"][MONTHS].sum() + heat_prices.tank_floor(self.machine, self.prices)
            handed_on = (self.machine["tank_start"] - self._left_kwh) * self.prices["refill"] / 2
            if costs.sum() - handed_on - floor < _NEAR_ENOUGH * self.tolerance / effort.tolerance:
                return
            # Each window of the months alone, then each of the days.
            kinds = np.arange(WINDOWS) + WINDOWS * (np.arange(SPANS) >= 12)[:, None]
            if charged.sum(axis=1).max() > 1 or (charged[MONTHS].any() and charged[12:].any()):
                groups += [charged & (kinds == kind) for kind in np.unique(kinds[charged])]
        before = costs.sum()
        for halving in range(1, effort.steps + 1):
            if halving == _FIRST_HALVINGS + 1 and not heaters and before - costs.sum() < self.tolerance:
                return
            for group in groups:
                for sign in (-1, 1 if thorough else -0.5):
                    yield np.where(group, np.maximum(peaks + sign * reach / 2**halving, 0), caps)
