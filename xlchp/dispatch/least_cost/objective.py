"""NPV as a function of size, with each year run at least cost."""

import threading
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import count

import numpy as np

from xlchp.dispatch.costs import Costs, Tariffs
from xlchp.dispatch.least_cost import bound, reasons
from xlchp.dispatch.least_cost.demand import demand_windows
from xlchp.dispatch.least_cost.planner import Planner, Rule
from xlchp.dispatch.least_cost.pricing import plan
from xlchp.dispatch.least_cost.solver import FULL, ROUGH, Effort
from xlchp.dispatch.objective import NO_HOURS, NO_PLANT, Objective
from xlchp.dispatch.outages.objective import WithOutages
from xlchp.dispatch.plant.records import clear_for_a_rule
from xlchp.dispatch.prepared import Prepared, Year
from xlchp.dispatch.reasons import Reasons, hours_per_unit
from xlchp.economics.billing.packed import changed
from xlchp.jit import Record
from xlchp.model.case import Case
from xlchp.model.problems import InputError
from xlchp.model.strategies import STRATEGIES, Engine
from xlchp.model.units import Floats
from xlchp.progress import Progress


class LeastCost(Objective):
    """Every rule is run too, and a year is never given a plan that one of them beats."""

    def __init__(self, case: Case, threads: int = 1) -> None:
        self._effort, self._years_run, self._progress = FULL, count(1), Progress()
        super().__init__(case, threads)
        self._variants = {id(years[0].site): years for years in self.tier_variants}
        self.tier_variants = [[year] for year in self.years]
        self._demand, self._local = demand_windows(self.with_chp.electricity), threading.local()

    def cost_with_chp(self, sizes: Floats, rough: bool = False) -> Floats:
        self._effort = ROUGH if rough else FULL
        try:
            return super().cost_with_chp(sizes)
        finally:
            self._effort = FULL

    def operate(
        self, years: Sequence[Year], sizes: Floats, flows: Record, bill: Record, rough: bool = False
    ) -> Costs:
        planner = self._plan(years[0], sizes, ROUGH if rough else FULL)
        planner.report(flows, bill)
        return planner.costs

    def costs(
        self,
        year: Year,
        tariffs: Tariffs,
        sizes: Floats,
        flows: Record,
        bill: Record,
        hours: Floats = NO_HOURS,
    ) -> Floats:
        clear_for_a_rule(flows)
        rows = []
        for index, row in enumerate(sizes):
            if not row[0]:
                rows.append(super().costs(year, tariffs, row[None], flows, bill)[0])
                continue
            planner = self._plan(year, row, self._effort)
            rows.append(planner.costs)
            if len(hours):
                hours[index] = hours_per_unit(year.site, planner.installed, planner.best["generation"])
        if self._effort == FULL and len(sizes) and sizes[-1, 0]:
            self._planner.report(flows, bill)
        return np.reshape(rows, (len(sizes), len(Costs._fields)))

    def reasons(self, year: Year, sizes: Floats, flows: Record) -> Reasons:
        if not sizes[0]:
            return super().reasons(year, sizes, flows)
        return reasons.explain(self._plan(year, sizes), flows)

    def lowest_cost(self, year: Year, sizes: Floats) -> float | None:
        if not sizes[0]:
            return float(self.costs(year, self.without_chp, NO_PLANT, *self.memory[0]).sum())
        return bound.lowest_cost(self._plan(year, sizes))

    @property
    def _planner(self) -> Planner:
        if not hasattr(self._local, "planner"):
            self._local.planner = Planner(self, self._demand)
        planner: Planner = self._local.planner
        return planner

    def _plan(self, year: Year, sizes: Floats, effort: Effort = FULL) -> Planner:
        """The planner, holding this year. The last plan is not made again."""
        planner, key = self._planner, (year, sizes.tolist(), effort)
        last = getattr(self._local, "key", (None,))
        if last[0] is not year or last[1:] != key[1:]:
            self._local.key = (None,)
            text = f"Least cost: running year {next(self._years_run):,}, at {sizes[0]:,.0f} kW..."
            planner.solver.report = partial(self._progress, text)
            plan(planner, year, np.array(sizes, dtype=float), self._rules_to_beat(year, effort), effort)
            self._local.key = key
        return planner

    def _rules_to_beat(self, year: Year, effort: Effort) -> list[Rule]:
        rules_to_beat = [
            Rule(self.plant, self.mode, each.site) for each in self._variants.get(id(year.site), [year])
        ]
        if effort == FULL:
            rules_to_beat += (
                rule._replace(site=changed(year.site, scheduled=rule.site["scheduled"]))
                for rule in self._rules
            )
        return rules_to_beat

    @cached_property
    def _rules(self) -> list[Rule]:
        """The rules that ignore prices and keep this case's limits."""
        rules = []
        for name, row in STRATEGIES.items():
            allowed = self.case.inputs.allow_exports or not row.always_exports
            if row.engine == Engine.RULES and not row.by_price and allowed:
                try:
                    rule = Prepared(self.case.replace(strategy=name, escalation_method="levelized"))
                except InputError:
                    continue  # The schedule is not filled in.
                rules.append(Rule(rule.plant, rule.mode, rule.years[0].site))
        return rules


class LeastCostWithOutages(WithOutages, LeastCost):
    """The plan knows the planned stops, and makes no provision for breakdowns."""
