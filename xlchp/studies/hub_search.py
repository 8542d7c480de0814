"""The hub's best sizes and operation within some bounds, judged by the true bills."""

import logging
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.hub.bills import Guess, Purchases
from xlchp.dispatch.hub.cuts import Best, Cut, Space, minimize
from xlchp.dispatch.hub.year import CAPS, Hours, YearProgramme
from xlchp.economics.hub import GENERATOR
from xlchp.model.calendar import hour_name
from xlchp.model.inputs import FIELDS
from xlchp.model.problems import Cell, InputError, Problem
from xlchp.model.results import dollars
from xlchp.model.units import Floats
from xlchp.studies.hub_site import Site
from xlchp.studies.prepared import Year

_MOST_TANGENTS = 4
_SECONDS_BETWEEN_REPORTS = 2.0
_log = logging.getLogger("xlchp")


class CapError(InputError):
    """No plant within the bounds keeps to the caps."""


class Plan(NamedTuple):
    sizes: Floats
    hours: Hours
    cost: float
    """By the true bills, with the capital as a yearly sum."""
    approximated: frozenset[str]


class Run:
    """One command's solves, which share a time limit and a line of progress."""

    def __init__(self, seconds: float) -> None:
        self._started = self._reported = time.monotonic()
        self.deadline = self._started + seconds
        self.solves = 0
        self._last: YearProgramme | None = None

    def forget(self) -> None:
        """Start the next solve from nothing: among equally cheap dispatches, the start decides."""
        self._last = None

    def report(self, text: str) -> None:
        if (now := time.monotonic()) - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            _log.info("Energy hub, %.0f s, %d solves: %s", now - self._started, self.solves, text)

    def _report_best(self, site: Site, best: Best) -> None:
        gap = dollars(best.gap * site.finance.per_saving)
        plant = f"{best.sizes[GENERATOR]:,.0f} kW so far" if best.sizes[GENERATOR] else "trying no generator"
        self.report(f"{plant}, and this search may still gain {gap} of NPV.")

    def size(self, site: Site, space: Space, start: Floats, rival: Plan | None = None) -> Plan:
        """On the levelized year, within the caps in the hardest ones. Raises CapError.

        The search is cut short once it is sure to end no better than `rival`.
        """
        to_beat = rival.cost + _tolerance(site) if rival else np.inf
        year, hardest = site.levelized, site.hardest_years()
        guards = [YearProgramme(site.setting(each, space.high), None, self.deadline) for each in hardest]
        for each, guard in zip(hardest, guards, strict=True):
            guard.solve(space.high)
            refuse_oversteps(site, each, guard.over(), (space.low == space.high)[:-1].all())

        def evaluate(programme: YearProgramme, sizes: Floats) -> Cut:
            self.solves += 1
            for guard in guards:
                beyond, slopes = guard.solve(sizes)
                if guard.over():
                    self.report("looking for sizes that meet the caps.")
                    return Cut(beyond, slopes, feasible=False)
            cost, slopes = programme.solve(sizes)
            more, slope = site.costs_of_size(year, sizes[GENERATOR])
            slopes[GENERATOR] += slope
            return Cut(cost + more, slopes, feasible=True)

        def choose(programme: YearProgramme, last: Plan | None) -> Floats:
            report, first = partial(self._report_best, site), last.sizes if last else start
            return minimize(
                partial(evaluate, programme), site.capital, space, first, _tolerance(site), report, to_beat
            ).sizes

        # Falling prices can make a small plant and a large one each the best in its own neighbourhood.
        largest = space.high[GENERATOR]
        guesses = [site.purchases(year)]
        if largest:
            guesses.append(site.purchases(year, largest))
        elif rival:
            guesses.append(rival.hours.purchases)
        return self._descend(site, year, space.high, guesses, choose)

    def operate(self, site: Site, year: Year, plan: Plan) -> Plan:
        """The plan's sizes in another year. Raises CapError."""
        self.solves += 1
        found = self._descend(site, year, plan.sizes, [plan.hours.purchases], lambda *_: plan.sizes)
        refuse_oversteps(site, year, found.hours.over, True)
        return found

    def _descend(
        self,
        site: Site,
        year: Year,
        high: Floats,
        guesses: Sequence[Purchases],
        choose: Callable[[YearProgramme, Plan | None], Floats],
    ) -> Plan:
        """From each guess, take the tariffs' tangents at the last answer for as long as the true cost falls."""
        plans: list[Plan] = []
        solved: set[bytes] = set()
        minimum_bill = False
        for purchases in guesses:
            cost = np.inf
            for _ in range(_MOST_TANGENTS):
                guess = Guess(purchases, minimum_bill)
                programme = YearProgramme(site.setting(year, high), guess, self.deadline, self._last)
                if programme.digest in solved:
                    break
                solved.add(programme.digest)
                self._last = programme
                sizes = choose(programme, plans[-1] if plans else None)
                programme.solve(sizes)
                hours = programme.hours()
                billed, purchases = site.bill(year, sizes[GENERATOR], hours), hours.purchases
                before, cost = cost, billed.total + site.capital.yearly(sizes)
                plans.append(Plan(sizes, hours, cost, frozenset(programme.approximated)))
                if billed.bill["minimum"].any() and not minimum_bill:
                    minimum_bill = True
                elif not programme.approximated:
                    return plans[-1]
                elif cost > before - 10 * _tolerance(site):
                    break
                self.report("trying the tariff's prices at the last answer.")
        best = min(plans, key=lambda plan: (bool(plan.hours.over), plan.cost))
        return best._replace(approximated=frozenset().union(*(plan.approximated for plan in plans)))


def _tolerance(site: Site) -> float:
    """In dollars a year. The NPV is flat near its top, so the sizes need a finer one than the NPV does."""
    return site.case.inputs.npv_tolerance / 10 / site.finance.per_saving


def refuse_oversteps(site: Site, year: Year, over: dict[str, Floats], sizes_given: bool) -> None:
    inputs, problems = site.case.inputs, []
    plant = "with these sizes" if sizes_given else "even with the largest sizes within the bounds"
    numbers = [number for number, each in enumerate(site.years, start=1) if each is year]
    in_year = f" of year {numbers[0]}" if numbers and len(site.years) > 1 else ""
    for name, beyond in over.items():
        cap = getattr(inputs, name)
        others = [other for other in CAPS if other != name and getattr(inputs, other) is not None]
        together = f" together with {' and '.join(others)}" if others else ""
        figure = "" if cap is None else f", {cap:,.1f} kW,"
        text = (
            f"{FIELDS[name].label}{figure} cannot be met{together}, {plant}: {beyond.max():,.2f} kW more "
            f"is needed on {hour_name(int(beyond.argmax()))}{in_year}. Raise it, or allow more equipment."
        )
        problems.append(Problem(text, Cell(name)))
    if problems:
        raise CapError(problems)
