"""One plant's cheapest year under the true tariffs: linearise them, solve, bill, correct, and keep the best."""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.costs import Costs, Refill, Tariffs, price_flows
from xlchp.dispatch.least_cost.machine import new_machine
from xlchp.dispatch.least_cost.ratchet import best_peaks, lowest_peaks
from xlchp.dispatch.least_cost.records import PRICES
from xlchp.dispatch.least_cost.solver import FULL, TRIAL, Effort, Solver
from xlchp.dispatch.least_cost.tangent import TANGENT, find_tangent, linear_prices
from xlchp.dispatch.least_cost.tank import start_empty
from xlchp.dispatch.objective import NO_HOURS
from xlchp.dispatch.plant.records import FLOWS, Plant, clear_for_a_rule, installed_at
from xlchp.dispatch.prepared import Prepared, Year
from xlchp.dispatch.rules.hour import Mode
from xlchp.dispatch.rules.sizes import run_sizes
from xlchp.economics.billing.bill import BILL, bill_electricity, bill_fuel
from xlchp.economics.billing.marginal import slot_of_hour
from xlchp.economics.billing.packed import AT_PRICE, NET_METERING, changed
from xlchp.jit import Record, new_record, new_records
from xlchp.model.units import Floats


class Rule(NamedTuple):
    """A rule, with the marginal prices that steer it."""

    plant: Plant
    mode: Mode
    site: Record


class Planner:
    """It owns working memory, so it serves one caller at a time. The best year is left in `best`."""

    def __init__(self, prepared: Prepared, demand: Record) -> None:
        self.prepared, self.solver = prepared, Solver(demand)
        self.tariff, self.fuel = prepared.with_chp
        if not prepared.case.inputs.may_export:
            self.tariff = changed(self.tariff, exports=AT_PRICE)
        self.slots = slot_of_hour(self.tariff["day_type"])
        both = new_records(FLOWS, 2)
        (self.flows, self.best), self._bytes = both, both.view(np.uint8).reshape(2, -1)
        self.bill, self._spare = new_record(BILL), new_record(PRICES)
        self._priced_for: Year | None = None
        self.one_tier = (
            np.diff(self.tariff["period_span"]).max() == self.fuel["count"] == 1
            and not self.tariff["load_factors"]
        )
        self.linear = (
            self.one_tier
            and self.tariff["exports"] != NET_METERING
            and np.isinf([*self.tariff["minimum"], self.tariff["minimum_per_year"]]).all()
        )

    def start(self, year: Year, sizes: Floats, rules: list[Rule]) -> list[Record]:
        """Begin a year with the best of these rules. Gives the tangent at each one's bills, cheapest first."""
        prepared, solver = self.prepared, self.solver
        self.year, self.sizes, self.installed = year, sizes, installed_at(prepared.plant, sizes)
        self.costs = Costs(*[np.inf] * len(Costs._fields))
        solver.start(year.site, new_machine(prepared.plant, self.installed, prepared.case.inputs))
        solver.prices["refill"] = min(rule.site["refill_price"] for rule in rules)
        solver.prices["tank_om"] = year.rates.tank_om_per_kwh
        if self.linear and self._priced_for is not year:
            self.tangent, self._priced_for = self.tangent_at(new_record(FLOWS)), year
            self.set_prices(self.tangent)
        return [tangent for _, tangent in sorted(map(self._run_rule, rules), key=lambda each: each[0])]

    def report(self, flows: Record, bill: Record) -> None:
        """Fill these with the best year and its bills."""
        for name in FLOWS.names or ():
            flows[name] = self.best[name]
        bill_electricity(self.tariff, flows["bought"], flows["sold"], True, bill)
        bill_fuel(self.fuel, flows["site_fuel"], bill)

    def set_prices(self, tangent: Record, other: Record = None, shares: Floats = NO_HOURS) -> None:
        other, prices = tangent if other is None else other, self.solver.prices
        linear_prices(self.tariff, tangent, other, shares, self.slots, self.year.rates, prices, self._spare)

    def tangent_at(self, flows: Record) -> Record:
        tangent = new_record(TANGENT)
        bill_electricity(self.tariff, flows["bought"], flows["sold"], True, self.bill)
        find_tangent(self.tariff, self.fuel, self.bill, flows["site_fuel"], tangent)
        return tangent

    def _keep(self, costs: Costs) -> float:
        if sum(costs) < sum(self.costs):
            self.costs, self._bytes[1] = costs, self._bytes[0]
        return sum(costs)

    def _run_rule(self, rule: Rule) -> tuple[float, Record]:
        tariffs, out = Tariffs(self.tariff, self.fuel), np.empty((1, len(Costs._fields)))
        clear_for_a_rule(self.flows)
        run_sizes(
            rule.site,
            rule.plant,
            rule.mode,
            tariffs,
            self.year.rates,
            self.sizes[None],
            self.flows,
            self.bill,
            out,
            NO_HOURS,
        )
        return self._keep(Costs(*out[0])), None if self.linear else self.tangent_at(self.flows)

    def operate(self, effort: Effort, caps: Floats | None = None) -> float:
        """Solve at the present prices, and give the true cost."""
        machine, flows = self.solver.machine, self.flows
        self.solver.operate(effort, flows, caps)
        refill = Refill(start_kwh=machine["tank_start"], price=self.solver.prices["refill"])
        if refill.start_kwh > flows["tank_charge"][-1] and machine["electricity_per_heat"]:
            bought, sold = flows["bought"].copy(), flows["sold"].copy()
            start_empty(machine, flows, bought, sold)
            refill = refill._replace(
                bill_from_empty=bill_electricity(self.tariff, bought, sold, True, self.bill)
            )
        tariffs = Tariffs(self.tariff, self.fuel)
        return self._keep(
            price_flows(tariffs, self.year.rates, self.installed, refill, True, flows, self.bill)
        )

    def best_ratchet(self, effort: Effort) -> Floats | None:
        """The argument of `Solver.set_ratchet` that gives the lowest true cost at the present prices."""
        if not self.solver.demand["ratchet"].any():
            return None

        def cost(peaks: Floats | None) -> float:
            self.solver.set_ratchet(peaks)
            return self.operate(TRIAL if effort == FULL else effort)

        searched = [best_peaks(self.solver)] if effort == FULL else []
        return min([*searched, lowest_peaks(self.solver), None], key=cost)
