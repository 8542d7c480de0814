"""A net-metered year, whose bank of kWh joins the months.

Each solve gives each month one more way to run. A small linear programme mixes the ways so far at least cost, and its
shadow prices are the next to try (Dantzig-Wolfe decomposition). At the end, one way is picked for each month.
"""

from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus, HighsStatus

from xlchp.dispatch.least_cost.floor import LEAST_PAID
from xlchp.dispatch.programme import Programme, Sum, load
from xlchp.economics.billing.packed import changed
from xlchp.jit import Record
from xlchp.model.units import Floats, Ints

_LIKE_PEAKS = 0.01


def net_kwh(tariff: Record, bill: Record) -> Floats:
    """[month, period]: bought less sold."""
    place = tariff["period_of_slot"] + tariff["periods"] * np.arange(12)[:, None]
    kwh = bill["slot_kwh"] - bill["slot_sold"]
    return np.bincount(place.ravel(), kwh.ravel(), 12 * tariff["periods"]).astype(float).reshape(12, -1)


class Mix(NamedTuple):
    """The cheapest mix of the ways, with the shadow prices of each month's charges and of its kWh by period."""

    shares: Floats
    per_charge: Floats
    per_kwh: Floats


class Bank:
    """The ways so far, [way, month], at year-1 prices: net kWh by period, electric charges and all other costs."""

    def __init__(self, tariff: Record, retail: Record, net: Floats, charges: Floats, others: Floats) -> None:
        self.retail, self.net, self.others = retail, net, others
        self.prices, self.cash = retail["energy"][:, : net.shape[2]], tariff["export_price"][: net.shape[2]]
        self.minimum, self.yearly_minimum = tariff["minimum"], tariff["minimum_per_year"]
        billed, paid_out = self._settle(net)
        self.charges = charges - billed
        self.charges[:, -1] += paid_out

    def _settle(self, net: Floats) -> tuple[Floats, Floats]:
        """For years of net kWh: each month's charge on what the bank does not cover, and December's payment."""
        so_far = net.cumsum(axis=1)
        billed = np.maximum.accumulate(np.maximum(so_far, 0), axis=1)
        charges = (np.diff(billed, axis=1, prepend=0) * self.prices).sum(axis=2)
        return charges, (billed[:, -1] - so_far[:, -1]) @ self.cash

    def _mix(self) -> Mix | None:
        """None if December pays more than a kWh costs, so that the programme would buy to bank."""
        (ways, _, periods), programme = self.net.shape, Programme()
        shares = programme.variables(ways * 12).reshape(ways, 12)
        billed, banked = programme.variables(24 * periods).reshape(2, 12, periods)
        bills = programme.variables(12, lower=self.minimum)
        charges = [*zip(shares, self.charges, strict=True), *zip(billed.T, self.prices.T, strict=True)]
        programme.rows([*charges, (bills, -1.0)], high=0)
        used = [(np.repeat(way, periods), -net.ravel()) for way, net in zip(shares, self.net, strict=True)]
        carried = np.roll(banked, 1, axis=0).ravel(), np.repeat(np.arange(12) > 0, periods).astype(float)
        programme.rows([*used, (billed.ravel(), 1.0), (banked.ravel(), -1.0), carried], 0, 0)
        programme.rows([(way, 1.0) for way in shares], 1, 1)
        programme.pay(
            Sum.of(shares.ravel(), self.others.ravel()) + Sum.of(bills) - Sum.of(banked[-1], self.cash)
        )
        highs = load(programme.matrices())
        highs.setOptionValue("presolve", "off")
        if highs.run() == HighsStatus.kError:  # The caller's thread has already used HiGHS with more threads.
            highs.setOptionValue("threads", 0)
            highs.run()
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        values, duals = np.array((found := highs.getSolution()).col_value), np.array(found.row_dual)
        return Mix(values[shares], -duals[:12], duals[12:-12].reshape(12, -1))

    def shadow_prices(self) -> Record:
        tangent, mix = changed(self.retail), self._mix()
        if mix:
            tangent["paid"] = np.clip(mix.per_charge, LEAST_PAID, 1)
            value = mix.per_kwh / tangent["paid"][:, None]
            tangent["energy"][:, : len(self.cash)] = tangent["export"][:, : len(self.cash)] = value
        return tangent

    def pick(self) -> Ints:
        """A way for each month: from the mix and from each whole way, change one month at a time while that pays."""
        ways, mix = len(self.net), self._mix()
        starts = np.repeat(np.arange(ways)[:, None], 12, axis=1)
        starts = starts[np.argsort(self._costs(starts))[:3]]
        ends = np.array(
            [self._improve(start) for start in [*starts, *([mix.shares.argmax(axis=0)] if mix else [])]]
        )
        return ends[self._costs(ends).argmin()]

    def _improve(self, choice: Ints) -> Ints:
        months, ways = np.indices((12, len(self.net))).reshape(2, -1)
        while True:
            trials = np.tile(choice, (len(months) + 1, 1))
            trials[np.arange(1, len(trials)), months] = ways
            if not (best := self._costs(trials).round(6).argmin()):
                return choice
            choice = trials[best]

    def gain_over(self, way: int, peaks: Floats) -> float:
        """What the cheapest mix saves against one whole way, were each month's hours shared among its ways.

        Hours can be shared only among ways with like `peaks`, [way, month, window].
        """
        if not (mix := self._mix()):
            return 0.0
        apart = abs(peaks - peaks[mix.shares.argmax(axis=0), np.arange(12)])
        shares = mix.shares * (apart <= _LIKE_PEAKS * peaks.max()).all(axis=2)
        shares /= shares.sum(axis=0)
        mixed = (
            np.einsum("wm,wm...->m...", shares, each)[None] for each in (self.net, self.charges, self.others)
        )
        return float((self._costs(np.full((1, 12), way)) - self._totals(*mixed))[0])

    def _costs(self, choices: Ints) -> Floats:
        chosen = choices, np.arange(12)
        return self._totals(self.net[chosen], self.charges[chosen], self.others[chosen])

    def _totals(self, net: Floats, charges: Floats, others: Floats) -> Floats:
        billed, paid_out = self._settle(net)
        bills = np.maximum(np.maximum(charges + billed, self.minimum).sum(axis=1), self.yearly_minimum)
        return bills + others.sum(axis=1) - paid_out
