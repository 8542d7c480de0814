"""The NPV of any number of sizes."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.costs import Costs, Tariffs
from xlchp.dispatch.plant.records import FLOWS, clear_for_a_rule, installed_at
from xlchp.dispatch.prepared import Prepared, Year
from xlchp.dispatch.reasons import Reasons
from xlchp.dispatch.rules.reasons import explain
from xlchp.dispatch.rules.sizes import run_sizes
from xlchp.economics.billing.bill import BILL
from xlchp.economics.by_size import ac_om, has_ac_om_curve
from xlchp.economics.capital import capital_cost
from xlchp.economics.overhauls import levelized_overhauls
from xlchp.jit import Record, new_record
from xlchp.model.case import Case
from xlchp.model.units import Floats
from xlchp.threads import Threads

_FEWEST_YEARS_PER_THREAD = 6
NO_PLANT = np.zeros((1, 3))
NO_HOURS = np.empty(0)
YearlyCost = Callable[[Year, Floats, int, Floats], Floats]
"""From a year, rows of sizes, the number of a thread and, unless empty, an array to fill with each unit's hours."""


class Memory(NamedTuple):
    flows: Record
    bill: Record


class Objective(Prepared):
    """NPV as a function of size, under a rule. It has any planned stops, but no breakdowns: see `WithOutages`.

    It owns working memory, so it serves one caller at a time. Its threads end when it is dropped.
    """

    share_of_hours_run = 1.0
    """For whoever adds outages afterwards: they put off the overhauls."""

    def __init__(self, case: Case, threads: int = 1) -> None:
        super().__init__(case)
        self.evaluations = 0
        self.memory = [Memory(new_record(FLOWS), new_record(BILL)) for _ in range(threads)]
        self._threads = Threads(threads)
        self.baseline = float(self.annual_cost(self.without_chp, NO_PLANT)[0])

    @property
    def slow(self) -> bool:
        """Whether a year takes so long that a search should try fewer sizes."""
        return self.case.inputs.operation.slow

    def npv(self, sizes: Floats) -> Floats:
        """The NPV for each row (kW, RT, kWh). A site with no generator stays on the non-CHP tariffs."""
        return self.npv_at(sizes, self.cost_with_chp(sizes))

    def rough_npv(self, sizes: Floats) -> Floats:
        """As `npv`, for a search. With outages, or a slow strategy, it answers sooner and a little off."""
        return self.npv_at(sizes, self.cost_with_chp(sizes, rough=True))

    def npv_at(self, sizes: Floats, annual_cost: Floats) -> Floats:
        self.evaluations += len(sizes)
        saving = self.baseline - annual_cost - self.ac_om_off_flat(sizes)
        return self.finance.npv(saving * (sizes[:, 0] > 0), capital_cost(self.case, sizes))

    def ac_om_off_flat(self, sizes: Floats) -> Floats | float:
        """What the chiller's O&M curve adds to the levelized cost, which counts the flat rate per ton."""
        if not has_ac_om_curve(self.case):
            return 0.0
        index = self.levelize([[year.growth.om_cost] for year in self.years])
        return (ac_om(self.case, sizes[:, 1]) - sizes[:, 1] * self.case.inputs.ac_om_per_rt_year) * index

    def cost_with_chp(self, sizes: Floats, rough: bool = False) -> Floats:
        return self.annual_cost(self.with_chp, sizes)

    def costs(
        self,
        year: Year,
        tariffs: Tariffs,
        sizes: Floats,
        flows: Record,
        bill: Record,
        hours: Floats = NO_HOURS,
    ) -> Floats:
        """For each row of sizes, a year's `Costs`. `hours` is as for a `YearlyCost`."""
        out = np.empty((len(sizes), len(Costs._fields)))
        if not self.plant.own_meter:
            flows["own_fuel"] = 0  # A risk study's last draw may have had a meter.
        run_sizes(year.site, self.plant, self.mode, tariffs, year.rates, sizes, flows, bill, out, hours)
        return out

    def operate(
        self, years: Sequence[Year], sizes: Floats, flows: Record, bill: Record, rough: bool = False
    ) -> Costs:
        """Fill `flows` and `bill` for one plant, under the cheapest of a year's tier variants."""
        clear_for_a_rule(flows)
        return Costs(
            *Objective.costs(self, self._cheapest(years, sizes), self.with_chp, sizes[None], flows, bill)[0]
        )

    def annual_cost(self, tariffs: Tariffs, sizes: Floats) -> Floats:
        """For each row of sizes, the levelized annual cost."""
        return self.over_years(
            lambda year, part, thread, hours: self.costs(
                year, tariffs, part, *self.memory[thread], hours
            ).sum(axis=1),
            sizes,
        )

    def over_years(self, cost: YearlyCost, sizes: Floats) -> Floats:
        """The levelized cost: each year under its cheapest tier variant, with the rows shared among the threads."""
        sizes = np.array(sizes, dtype=np.float64, order="C")
        overhauls = self.case.inputs.overhaul_cost_per_kw > 0
        annual, unit_hours = np.zeros((2, len(self.years), len(sizes)))
        # Slow years differ widely in how long they take, so each is a task of its own.
        parts = (
            len(sizes) if self.slow else max(1, min(len(self.memory), len(sizes) // _FEWEST_YEARS_PER_THREAD))
        )
        rows = [slice(len(sizes) * part // parts, len(sizes) * (part + 1) // parts) for part in range(parts)]

        def work(task: tuple[int, slice], thread: int) -> None:
            variants, part = self.tier_variants[task[0]], sizes[task[1]]
            hours = np.zeros((len(variants), len(part) * overhauls))
            costs = np.array(
                [cost(year, part, thread, own) for year, own in zip(variants, hours, strict=True)]
            )
            annual[task] = variants[0].weight * costs.min(axis=0)
            if overhauls:
                unit_hours[task] = np.choose(costs.argmin(axis=0), hours) * self.share_of_hours_run

        self._threads.share(work, product(range(len(self.years)), rows))
        # In the order of `levelize`, so that a site with no plant saves exactly nothing.
        total = reduce(np.add, annual)
        return total + levelized_overhauls(self.case, sizes[:, 0], unit_hours.T) if overhauls else total

    def years_for(self, sizes: Floats) -> list[Year]:
        """Each year, with the marginal prices under which this one plant has the lowest true cost."""
        return [self._cheapest(years, sizes) for years in self.tier_variants]

    def _cheapest(self, years: Sequence[Year], sizes: Floats) -> Year:
        def cost(year: Year) -> float:
            return float(self.costs(year, self.with_chp, sizes[None], *self.memory[0]).sum())

        return min(years, key=cost) if len(years) > 1 else years[0]

    def reasons(self, year: Year, sizes: Floats, flows: Record) -> Reasons:
        """Why one plant ran as it did in `flows`."""
        installed = installed_at(self.plant, sizes)
        return explain(self.case.inputs.operation, year.site, self.plant, self.mode, installed, flows)

    def lowest_cost(self, year: Year, sizes: Floats) -> float | None:
        """A year's cost that no way of running this one plant can get under, if the strategy proves one."""
        return None
