"""Running draws: for each, the year is dispatched and billed afresh, for any number of plants."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.objective import Objective
from xlchp.dispatch.strategies import objective_for
from xlchp.economics.by_size import classes_of
from xlchp.economics.capital import capital_cost
from xlchp.model.case import Case, unchecked
from xlchp.model.downtime import downtime_of
from xlchp.model.factors import CAPITAL, FACTORS, FLAT_FUEL_PRICES, varied
from xlchp.model.inputs import SIZES
from xlchp.model.inputs.outages import OUTAGE_INPUTS
from xlchp.model.units import Floats
from xlchp.progress import Progress
from xlchp.studies.risk.outages import Outages, has_outages, units_down
from xlchp.studies.risk.repriced import Repriced, keeps_tariffs
from xlchp.studies.risk.sampling import Sample
from xlchp.studies.sizing.engine_classes import class_values
from xlchp.threads import cores

_WORK_IN_A_BLOCK = 20_000
_WORK_OF_LEAST_COST = 200
_FEW = 8
"""The mean cost of outages is taken in full for so many plants, and roughly for more."""
_LEAST_WORK_FOR_THREADS = 12
"""Below this for a draw, most of the time goes in Python, where threads only get in each other's way."""


class Outcomes(NamedTuple):
    """Each is [draw, plant]. Costs are levelized."""

    npv: Floats
    annual_cost_baseline: Floats
    annual_cost_chp: Floats


class _Worker:
    """One thread's working memory."""

    def __init__(self, case: Case, in_place: bool) -> None:
        # Each draw has outages of its own, so it starts from a plant that never fails.
        self.case, self.outages, self._counted = (
            unchecked(case, count_outages=False),
            Outages(),
            case.inputs.count_outages,
        )
        self._repriced = Repriced(self.case) if in_place else None
        self._classes = classes_of(case)

    def objective(self, values: Mapping[str, float]) -> Objective:
        if self._repriced is None:
            return objective_for(varied(self.case, {**values, CAPITAL: 1.0}))
        self._repriced.take(values)
        return self._repriced

    def run(self, values: Mapping[str, float], sizes: Floats, seed: int | None) -> Floats:
        """With size classes, each size has its class's figures, and a drawn one moves them in proportion."""
        if not self._classes:
            return self._run(values, sizes, seed)
        inputs, out = self.case.inputs, np.empty((3, len(sizes)))
        places = self._classes.place_of(sizes[:, 0] / values.get("dg_units", inputs.dg_units))
        for place in np.unique(places).tolist():
            own = class_values(self.case, place, values)
            out[:, places == place] = self._run(own, sizes[places == place], seed)
        return out

    def _run(self, values: Mapping[str, float], sizes: Floats, seed: int | None) -> Floats:
        if self._counted and seed is None:
            objective = objective_for(
                varied(unchecked(self.case, count_outages=True), {**values, CAPITAL: 1.0})
            )
        else:
            objective = self.objective(values)
        if self._counted and seed is not None and objective.case.inputs.overhaul_cost_per_kw:
            objective.share_of_hours_run = downtime_of(objective.case, sizes[:, 0].max()).availability
        built, out = np.flatnonzero(sizes[:, 0] > 0), np.full((3, len(sizes)), objective.baseline)
        if len(built):
            out[2, built] = objective.cost_with_chp(
                sizes[built], rough=objective.case.inputs.count_outages and len(built) > _FEW
            )
            out[2, built] += objective.ac_om_off_flat(sizes[built])
        case = unchecked(objective.case, count_outages=True) if self._counted else objective.case
        if seed is not None and has_outages(case):
            down = cache(partial(units_down, case, seed=seed))
            out[2, built] += [
                self.outages.cost(objective, plant, down(downtime_of(case, plant[0])))[0]
                for plant in sizes[built]
            ]
        capital = capital_cost(objective.case, sizes) * values.get(CAPITAL, 1.0)
        out[0] = objective.finance.npv(out[1] - out[2], capital)
        return out


class Engine:
    """Runs a case at other values. `trials` holds, for each input that will be varied, values that it will take."""

    def __init__(self, case: Case, trials: Mapping[str, Floats]) -> None:
        self.case, self.progress = case, Progress()
        self.objective = objective_for(case)
        self._in_place = not self.objective.slow and all(
            keeps_tariffs(case, varied(case, {name: end.item()}))
            for name in trials.keys() - {*FACTORS, *FLAT_FUEL_PRICES}
            for end in (trials[name].min(), trials[name].max())
        )
        self._workers = [_Worker(case, self._in_place)]
        self.work = self._work(has_outages(case) or not trials.keys().isdisjoint(OUTAGE_INPUTS))

    def _work(self, outages: bool) -> float:
        """Roughly what one plant costs in one draw, in years of the hourly rule. Counted, never timed."""
        inputs = self.case.inputs
        years = sum(map(len, self.objective.tier_variants))
        dispatch = years * (_WORK_OF_LEAST_COST if self.objective.slow else 1)
        with_outages = dispatch + 2 * len(self.objective.years) + inputs.horizon_years / 2
        return (dispatch + with_outages * outages) * (3 if inputs.include_tank else 1)

    def one(self, values: Mapping[str, float], sizes: Floats, seed: int | None = None) -> Outcomes:
        """One draw, for each row of sizes. Without a seed, outages are as in the headline."""
        return Outcomes(*self._workers[0].run(values, sizes, seed))

    def with_drawn_sizes(self, values: Mapping[str, float], sizes: Floats) -> Floats:
        """One plant's sizes, but for any that are among the values."""
        included = (True, self.case.inputs.include_chiller, self.case.inputs.include_tank)
        return np.array(
            [[values.get(n, size) * on for n, size, on in zip(SIZES, sizes, included, strict=True)]], float
        )

    def assess(self, drawn: Sample, sizes: Floats) -> Outcomes:
        """Every draw, for one plant, whose sizes may be among the things drawn."""
        draws = [drawn.draw(index) for index in range(len(drawn.seeds))]
        return self._run(draws, [self.with_drawn_sizes(draw, sizes) for draw in draws], drawn, "Drawing")

    def compare(self, drawn: Sample, sizes: Floats, doing: str) -> Floats:
        """The NPV of each row of sizes in every draw: common random numbers."""
        count = len(drawn.seeds)
        return self._run([drawn.draw(index) for index in range(count)], [sizes] * count, drawn, doing).npv

    def _run(
        self, draws: Sequence[Mapping[str, float]], sizes: Sequence[Floats], drawn: Sample, doing: str
    ) -> Outcomes:
        work = self.work * len(sizes[0])
        threads = cores() if work >= _LEAST_WORK_FOR_THREADS else 1
        self._workers += [_Worker(self.case, self._in_place) for _ in range(threads - len(self._workers))]
        out = np.empty((3, len(draws), len(sizes[0])))

        def run(worker: _Worker, indices: range) -> None:
            for index in indices:
                out[:, index] = worker.run(draws[index], sizes[index], int(drawn.seeds[index]))

        block = max(threads, int(_WORK_IN_A_BLOCK / (work + _LEAST_WORK_FOR_THREADS)))
        with ThreadPoolExecutor(threads) as pool:
            for first in range(0, len(draws), block):
                self.progress(f"{doing}: {first:,} of {len(draws):,} draws done...")
                part = range(first, min(first + block, len(draws)))
                list(pool.map(run, self._workers[:threads], (part[k::threads] for k in range(threads))))
        return Outcomes(*out)
