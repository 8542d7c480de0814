"""The linear prices under which a plant does best on a tariff that is not linear."""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.banking import Bank, net_kwh
from xlchp.dispatch.least_cost.planner import Planner, Rule
from xlchp.dispatch.least_cost.records import MONTH_OF_SPAN, MONTHS, SPANS
from xlchp.dispatch.least_cost.regions import Regions
from xlchp.dispatch.least_cost.solver import FULL, TRIAL, Effort
from xlchp.dispatch.least_cost.tangent import as_numbers, from_numbers
from xlchp.dispatch.objective import NO_HOURS
from xlchp.dispatch.prepared import Year
from xlchp.economics.billing.bill import LINES
from xlchp.economics.billing.packed import NET_METERING, changed
from xlchp.jit import Record
from xlchp.model.calendar import HOURS, MONTH, monthly_sum
from xlchp.model.units import Floats, Ints, Mask

_HOURLY, _MONTHLY = ("buy", "sell", "fuel"), ("demand_index", "per_peak", "per_billing_kw")
_CLOSE = 2e-3
_TIE_BREAK = 0.04
_FEW_CAPS = 2
_SPREAD = np.arange(HOURS) * 0.6180339887 % 1 - 0.5
"""Breaks ties between like hours, so that a month can end at the edge of a tier and not only on either side."""


class _Trial(NamedTuple):
    """A year at some prices. Its monthly `charges` and `other` costs are in units of year-1 electricity."""

    prices: dict[str, Floats]
    caps: Floats
    highest: Floats
    total: float
    charges: Floats
    top_ups: Floats
    other: Floats
    net: Floats


def _alike(one: Floats, other: Floats) -> bool:
    return np.allclose(one, other, _CLOSE, _CLOSE**2)


def plan(planner: Planner, year: Year, sizes: Floats, rules: list[Rule], effort: Effort) -> None:
    """Leave the year's cheapest operation in the planner. It costs no more than any of the rules'."""
    starts, solver = planner.start(year, sizes, rules), planner.solver
    if not planner.linear:
        if effort == FULL:
            regions = Regions(planner.tariff, planner.fuel, year.site, solver.machine)
            starts += map(planner.tangent_at, regions.samples())
        planner.tangent = Pricing(planner, effort).find(starts if effort == FULL else starts[:1])
    if planner.linear or effort == FULL:
        solver.solve_hours(effort)
        solver.set_ratchet(planner.best_ratchet(effort))
        planner.operate(effort)


class Pricing:
    def __init__(self, planner: Planner, effort: Effort) -> None:
        self.planner, self.effort, self.prices = planner, effort, planner.solver.prices
        self.trials: list[_Trial] = []
        self._each = TRIAL if effort == FULL else effort
        self._unpaid_exports = False
        """Set while minimum bills are met without the bank, which would otherwise hide where they lie."""

    def find(self, starts: list[Record]) -> Record:
        """Leave in the solver each month's best prices. Gives the tangent that the search settled on."""
        planner, tariff = self.planner, self.planner.tariff
        for start in starts:
            # With no price at all the plant would stop, which tells nothing.
            start["paid"] = 1
        settled = self._correct(starts[0], self.effort.rounds)
        for index, start in enumerate(starts):
            if index and not any(_alike(as_numbers(start), as_numbers(other)) for other in starts[:index]):
                self._correct(start, 2)
        banked = tariff["exports"] == NET_METERING and any((trial.net < 0).any() for trial in self.trials)
        if self._spills().any():
            self._hold_back(settled)
        if self.effort == FULL:
            self._unpaid_exports = banked and any(trial.top_ups.any() for trial in self.trials)
            if self._unpaid_exports:
                settled = self._correct(starts[0], self.effort.rounds)
            if ((settled["paid"] > 0) & (settled["paid"] < 1)).any():
                self._meet_minimum(starts[0])
            self._unpaid_exports = False
            if banked:
                return self._bank(planner.tangent_at(planner.best))
        elif self._spills().any() and planner.one_tier:
            self._credit_mix(settled)
        if self.effort == FULL or (len(self.trials) > 2 and not banked):
            self._assemble(np.argmin(self._month_costs(), axis=0))
        return settled

    def _month_costs(self, first: int = 0) -> Floats:
        """[trial, month]. Under a yearly minimum months cannot be mixed, so each shows its year's cost."""
        if self.planner.tariff["minimum_per_year"] > 0 and any(trial.top_ups.any() for trial in self.trials):
            return np.array([np.full(12, trial.total) for trial in self.trials[first:]])
        return np.array([trial.charges + trial.top_ups + trial.other for trial in self.trials[first:]])

    def _meet_minimum(self, start: Record) -> None:
        """A bill may jump past its minimum as a cap gives way. So hold caps at one level after another."""
        work = self.planner.solver.work
        low, high = work["lowest"].copy(), np.array([trial.highest for trial in self.trials]).max(axis=0)
        best, least = np.zeros(12), np.full(12, np.inf)
        for moves in ((0, 0.25, 0.5, 0.75, 1), (-0.12, 0.12), (-0.06, 0.06), (-0.03, 0.03)):
            for shares in np.clip(best + np.array(moves)[:, None], 0, 1):
                first = len(self.trials)
                self._correct(
                    start, self.effort.rounds * 5 // 8, low + shares[MONTH_OF_SPAN, None] * (high - low)
                )
                costs = self._month_costs(first).min(axis=0)
                best, least = np.where(costs < least, shares, best), np.minimum(costs, least)

    def _try(self, caps: Floats | None = None, effort: Effort | None = None) -> None:
        planner = self.planner
        planner.solver.solve_hours(self._each)
        if not self.trials:
            self._ratchet = planner.best_ratchet(self.effort)
        planner.solver.set_ratchet(self._ratchet)
        total = planner.operate(effort or self._each, caps)
        flows, bill, rates = planner.flows, planner.bill, planner.year.rates
        hourly = (flows["bought"] - flows["sold"]) * rates.grid_carbon_per_kwh
        hourly += (
            flows["site_fuel"] * rates.fuel_carbon_per_kwh
            + flows["own_fuel"] * planner.year.site["own_fuel_price"]
        )
        hourly += flows["generation"] * rates.om_per_kwh + flows["tank_out"] * rates.tank_om_per_kwh
        self.trials.append(
            _Trial(
                prices={name: self.prices[name].copy() for name in (*_HOURLY, *_MONTHLY)},
                caps=planner.solver.work["caps"].copy(),
                highest=planner.solver.work["highest"].copy(),
                total=total,
                charges=np.sum([bill[line] for line in LINES if line != "minimum"], axis=0),
                top_ups=bill["minimum"].copy(),
                other=(bill["fuel"] * rates.fuel + monthly_sum(hourly)) / rates.electricity,
                net=net_kwh(planner.tariff, bill),
            )
        )

    def _assemble(self, chosen: Ints) -> None:
        for name in (*_HOURLY, *_MONTHLY):
            rows = chosen[MONTH - 1] if name in _HOURLY else chosen
            self.prices[name] = np.array([trial.prices[name] for trial in self.trials])[
                rows, np.arange(len(rows))
            ]
        self._try(
            np.array([trial.caps for trial in self.trials])[chosen[MONTH_OF_SPAN], np.arange(SPANS)],
            self.effort,
        )

    def _set(self, tangent: Floats, spread: Floats, shift: int = 0) -> None:
        """Prices that vary from hour to hour by `spread`, about a tangent."""
        shares = (np.roll(_SPREAD, shift) if shift else _SPREAD) if spread.any() else NO_HOURS
        self.planner.set_prices(from_numbers(tangent), from_numbers(tangent + spread), shares)

    def _correct(self, start: Record, rounds: int, caps: Floats | None = None) -> Record:
        """Solve at the last bill's prices or, for a price that has erred both ways, halfway between."""
        planner, now = self.planner, as_numbers(start)
        low, high, spread = np.full_like(now, -np.inf), np.full_like(now, np.inf), 0 * now
        for _ in range(rounds):
            self._set(now, spread)
            if self._unpaid_exports:
                self.prices["sell"] = 0
            self._try(caps)
            target = as_numbers(planner.tangent_at(planner.flows))
            if _alike(now, target) or (self._spills().any() and not self._unpaid_exports):
                break
            wrong = ~np.isclose(now, target, _CLOSE, _CLOSE**2)
            low, high = (
                np.where(wrong & (target > now), now, low),
                np.where(wrong & (target < now), now, high),
            )
            width = np.where(np.isfinite(high - low), high - low, 0.0)
            now = np.where(wrong & (width > 0), np.nan_to_num(low, neginf=0) + width / 2, target)
            spread = np.maximum(spread, _TIE_BREAK * width)
        return from_numbers(now)

    def _spills(self) -> Mask:
        """The periods in which the first trial ends the year with kWh in a bank."""
        so_far = self.trials[0].net.cumsum(axis=0)
        return (so_far[-1] < so_far.max(axis=0, initial=0)) & (self.planner.tariff["exports"] == NET_METERING)

    def _hold_back(self, retail: Record) -> None:
        """Where the bank overflows, try exports at December's price, then all kWh at less than they cost to make."""
        planner, periods = self.planner, np.flatnonzero(self._spills())
        site, rates = planner.year.site, planner.year.rates
        fuel = site["own_fuel_price"] if planner.prepared.plant.own_meter else self.prices["fuel"].mean()
        made = site["om_price"] + fuel * site["heat_rate"].mean()
        made = max(made - rates.grid_carbon_per_kwh, 0) / rates.electricity
        seed, cash = changed(retail), planner.tariff["export_price"][periods]
        seeds = (np.inf, 0.0), (0.6 * made, 0.6 * made), (0.9 * made, 0.9 * made)
        for bought, sold in seeds[: None if self.effort == FULL else 2]:
            for name, price in (("energy", bought), ("export", sold)):
                seed[name][:, periods] = np.minimum(np.maximum(price, cash), retail["energy"][:, periods])
            self._set(as_numbers(seed), self._bank_spread(seed, 4))
            # Where the plant runs only to hold its caps, each of them is slow to try.
            self._try(effort=self.effort._replace(each=_FEW_CAPS) if sold and self.effort != FULL else None)

    def _credit_mix(self, retail: Record) -> None:
        """A rough year stops short of the plan that just empties the bank, but is given its cost."""
        planner, best = self.planner, int(np.argmin([trial.total for trial in self.trials]))
        peaks = np.array([np.minimum(trial.caps[MONTHS], trial.highest[MONTHS]) for trial in self.trials])
        gain = self._ways(retail).gain_over(best, peaks) * planner.year.rates.electricity
        saved = max(sum(planner.costs) - (self.trials[best].total - gain), 0.0)
        planner.costs = planner.costs._replace(electricity=planner.costs.electricity - saved)

    def _bank(self, retail: Record) -> Record:
        """Follow the bank's shadow prices."""
        now = as_numbers(retail)
        for count in range(self.effort.rounds * 3 // 2):
            target = as_numbers(self._ways(retail).shadow_prices())
            if _alike(now, target):
                break
            now = (now + target) / 2 if count else target
            self._set(now, self._bank_spread(from_numbers(now), 1))
            self._try()
        # Ties broken in other ways give more months to pick from, and so a bank that ends nearer to empty.
        for shift in range(1, self.effort.rounds + 1):
            self._set(now, self._bank_spread(from_numbers(now), 1 + shift % 4 * 2), shift)
            self._try()
        self._assemble(self._ways(retail).pick())
        return from_numbers(now)

    def _bank_spread(self, tangent: Record, times: float) -> Floats:
        spread = from_numbers(0 * as_numbers(tangent))
        for name in ("energy", "export"):
            spread[name] = times * _TIE_BREAK * tangent[name]
        return as_numbers(spread)

    def _ways(self, retail: Record) -> Bank:
        net, charges, other = (
            np.array([getattr(trial, name) for trial in self.trials]) for name in ("net", "charges", "other")
        )
        return Bank(self.planner.tariff, retail, net, charges, other)
