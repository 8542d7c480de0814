"""The bills of economics/billing/bill.py as terms of a linear programme, at year-1 prices.

A term that is convex is exact. Any other is replaced by its tangent at a guess of the year's purchases.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.programme import Programme, Sum
from xlchp.economics.billing.bill import BILL, bill_electricity, highest, tiered
from xlchp.economics.billing.marginal import slot_of_hour
from xlchp.economics.billing.packed import AT_PRICE, NET_METERING, PRICE, SLOTS
from xlchp.jit import Record
from xlchp.model.calendar import DAYS_IN_MONTH, FIRST_DAY_OF_MONTH, HOURS, MONTH
from xlchp.model.units import Floats, Ints


class Purchases(NamedTuple):
    """Each hour's kW at the meters."""

    bought: Floats
    sold: Floats
    burned: Floats


class Guess(NamedTuple):
    purchases: Purchases
    minimum_bill: bool = False
    """Whether a minimum bill may be reached. It slows the solver, so it is left out until it is seen to matter."""
    held: bool = False
    """Whether the electric meter is to keep as near to the guess as it can, where the tangents are true."""


class Step(NamedTuple):
    """A change of price at a limit, which moves by `per_kw` with each kW of billing demand."""

    change: float
    limit: float
    per_kw: float


class _Netted(NamedTuple):
    """A period's month under net metering, and the first of its hours."""

    billed: Sum
    bank: Sum
    guessed_bank: float
    hour: int


def _steps(tiers: Floats, days: float = 1.0, billing_kw: float = 0.0) -> list[Step]:
    steps, top = [], (0.0, 0.0)
    for (price, up_to, per_day, per_kw, from_per_kw), following in zip(
        tiers.tolist(), tiers[1:, PRICE].tolist(), strict=False
    ):
        limit = from_per_kw * billing_kw + min(up_to, per_day * days), from_per_kw
        top = max(top, min(limit, (per_kw * billing_kw, per_kw)) if per_kw < np.inf else limit)
        if following != price and top[0] < np.inf:
            steps.append(Step(following - price, *top))
    return steps


def _rises(steps: list[Step]) -> float:
    return sum(max(step.change, 0.0) for step in steps)


class Bills:
    """`approximated` gathers the names of the terms that are not exact."""

    def __init__(self, programme: Programme, guess: Guess) -> None:
        self.programme, self.guess, self.minimum_bill = programme, guess.purchases, guess.minimum_bill
        self.approximated: set[str] = set()

    def tiers(
        self, first: float, steps: list[Step], quantity: Sum, guess: float, what: str
    ) -> tuple[float, Sum]:
        """The charge for a quantity, as a price on all of it and a remainder."""
        price, rest = first, Sum()
        for change, limit, _ in steps:
            if change > 0:
                rest += self.programme.largest([quantity - limit]) * change
                continue
            self.approximated.add(f"{what} prices that fall from tier to tier")
            if guess > limit:
                price, rest = price + change, rest - change * limit
        return price, rest

    def fuel(self, tariff: Record, burners: list[tuple[Ints, Floats | float]]) -> Sum:
        """`burners` are hourly variables, each with the fuel that a kWh of it takes."""
        year = Sum()
        for month, tiers in enumerate(tariff["tiers"][:, : tariff["count"]]):
            hours = month + 1 == MONTH
            use = sum(
                (Sum.of(columns[hours], np.broadcast_to(rate, HOURS)[hours]) for columns, rate in burners),
                Sum(),
            )
            price, rest = self.tiers(
                tiers[0, PRICE], _steps(tiers), use, self.guess.burned[hours].sum(), "fuel"
            )
            year += use * price + rest + tariff["fixed"]
        return year


class ElectricBill:
    """`total` is the year's bill; `import_price` and `export_price` are what it puts on each hour's kWh."""

    def __init__(self, bills: Bills, tariff: Record, bought: Ints, sold: Ints | None) -> None:
        self.bills, self.programme, self.tariff, self.bought, self.sold = (
            bills,
            bills.programme,
            tariff,
            bought,
            sold,
        )
        self.guessed = np.zeros(1, BILL)[0]
        bill_electricity(tariff, bills.guess.bought, bills.guess.sold, True, self.guessed)
        self.slots = slot_of_hour(tariff["day_type"])
        self.periods = tariff["period_of_slot"].ravel()[self.slots]
        self.netted = sold is not None and tariff["exports"] == NET_METERING
        minimum = np.maximum(tariff["minimum"], tariff["minimum_per_year"])
        self.has_minimum = (minimum > -np.inf) & bills.minimum_bill
        """For each month, whether the programme may find its purchases free."""
        self.import_price, self.export_price = np.zeros((2, HOURS))
        self._energy_prices = np.zeros((2, HOURS))
        self._netting: dict[int, list[_Netted]] = defaultdict(list)
        self._peaks: dict[tuple[int, bytes], Sum] = {}
        self._groups = [self._group_peaks(month) for month in range(12)]
        months = [self._month(month) for month in range(12)]
        self.total = self._at_least(sum(months, Sum()), tariff["minimum_per_year"]) + self._banks()

    def _at_least(self, charges: Sum, minimum: float) -> Sum:
        if minimum == -np.inf:
            return charges
        return self.programme.largest([charges], minimum if self.bills.minimum_bill else -np.inf)

    def _month(self, month: int) -> Sum:
        tariff, hours = self.tariff, month + 1 == MONTH
        self._kw_prices: dict[Sum, Floats] = defaultdict(lambda: np.zeros(2))
        charges = self._energy(month) + self._demand(month) + self._daily(month) + tariff["fixed"][month]
        for peak, (price, rises) in self._kw_prices.items():
            # A programme that was paid for its peak would claim any peak at all.
            if price + rises < -1e-9:
                self.bills.approximated.add("credits on demand")
            charges += peak * max(price, -rises)
        if count := tariff["coincident_count"][month]:
            counted = self.bought[tariff["coincident_hours"][month, :count]]
            charges += Sum.of(counted, tariff["coincident_price"] / count)
        added = tariff["hourly_prices"][hours]
        charges += Sum.of(self.bought[hours], added)
        if self.sold is not None:
            paid = added * (tariff["exports"] != AT_PRICE)
            paid = paid + tariff["export_price"][self.periods[hours]] * (not self.netted)
            charges -= Sum.of(self.sold[hours], paid)
            self.export_price[hours] = paid + self.import_price[hours] * self.netted
        self.import_price[hours] += added
        return self._at_least(charges, tariff["minimum"][month])

    def _lines(self, month: int) -> Ints:
        return np.flatnonzero(self.tariff["line_month"][: self.tariff["lines"]] == month)

    def _group_peaks(self, month: int) -> tuple[Ints, dict[int, Ints]]:
        """Slots that count for the same charges form a group, so that an hour needs one row however many there are."""
        counted = np.vstack([np.ones(SLOTS), self.tariff["line_slots"][self._lines(month)]])
        return np.unique(counted.T, axis=0, return_inverse=True)[1].ravel(), {}

    def _peak(self, month: int, counted: Floats | None = None) -> Sum:
        """The month's highest draw in some of its slots, or in all."""
        group_of_slot, peaks = self._groups[month]
        groups = np.unique(group_of_slot if counted is None else group_of_slot[counted > 0])
        for group in set(groups.tolist()) - peaks.keys():
            hours = self.bought[np.isin(self.slots, month * SLOTS + np.flatnonzero(group_of_slot == group))]
            peaks[group] = self.programme.variables(1)
            self.programme.rows([(hours, 1), (np.repeat(peaks[group], len(hours)), -1)], high=0)
        if (key := (month, groups.tobytes())) not in self._peaks:
            self._peaks[key] = self.programme.largest([Sum.of(peaks[group]) for group in groups.tolist()])
        return self._peaks[key]

    def _billing_kw(self, month: int) -> Sum:
        shares = self.tariff["ratchet"][month]
        if not shares.any():
            return self._peak(month)
        if (key := (month, b"ratchet")) not in self._peaks:
            earlier = [self._peak(other) * shares[other] for other in np.flatnonzero(shares).tolist()]
            self._peaks[key] = self.programme.largest([self._peak(month), *earlier])
        return self._peaks[key]

    def _period_billing_kw(self, month: int) -> Sum:
        """The ratcheted period's own peak, or a share of its peak in another month."""
        lines, shares = self.tariff["ratcheted_line"], self.tariff["period_ratchet"][month].copy()
        shares[month] = max(shares[month], 1.0)
        return self.programme.largest(
            self._peak(other, self.tariff["line_slots"][lines[other]]) * shares[other]
            for other in np.flatnonzero(shares * (lines >= 0)).tolist()
        )

    def _daily(self, month: int) -> Sum:
        """Each daily demand charge, on each day's highest draw in its hours."""
        tariff, charges = self.tariff, Sum()
        for row in np.flatnonzero(tariff["daily_months"][:, month] * tariff["daily_price"]):
            counted = tariff["daily_slots"][row][self.slots % SLOTS] > 0
            hours = np.flatnonzero(counted & (month + 1 == MONTH))
            peaks = self.programme.variables(DAYS_IN_MONTH[month])
            day = hours // 24 - FIRST_DAY_OF_MONTH[month]
            self.programme.rows([(self.bought[hours], 1), (peaks[day], -1)], high=0)
            charges += Sum.of(peaks, tariff["daily_price"][row])
        return charges

    def _charge_kw(self, peak: Sum, price: float, rises: float = 0.0) -> None:
        """`rises` is what higher tiers add to the price."""
        self._kw_prices[peak] += (price, rises)

    def _demand(self, month: int) -> Sum:
        tariff, charges = self.tariff, Sum()
        for line in self._lines(month):
            tiers, counted = tariff["tiers"][slice(*tariff["line_span"][line])], tariff["line_slots"][line]
            if tariff["line_on_billing_demand"][line]:
                peak, guess = self._billing_kw(month), self.guessed["billing_kw"][month]
            elif line == tariff["ratcheted_line"][month]:
                peak, guess = self._period_billing_kw(month), self.guessed["period_billing_kw"][month]
            elif tiers[:, PRICE].any():
                peak, guess = self._peak(month, counted), highest(self.guessed["slot_peak"][month], counted)
            else:
                continue
            price, rest = self.bills.tiers(tiers[0, PRICE], _steps(tiers), peak, guess, "demand")
            self._charge_kw(peak, price, _rises(_steps(tiers)))
            charges += rest
        return charges

    def _billed(self, period: int, hours: Ints) -> Sum:
        """A period's kWh in one month, after any net metering."""
        used = Sum.of(self.bought[hours])
        if self.sold is None or not self.netted:
            return used
        billed, bank = (Sum.of(self.programme.variables(1)) for _ in range(2))
        before = self._netting[period][-1] if self._netting[period] else _Netted(Sum(), Sum(), 0.0, 0)
        self.programme.row(before.bank + Sum.of(self.sold[hours]) - used + billed - bank, 0, 0)
        guess = self.bills.guess
        guessed = max(before.guessed_bank + guess.sold[hours].sum() - guess.bought[hours].sum(), 0.0)
        self._netting[period].append(_Netted(billed, bank, guessed, hours[0]))
        return billed

    def _banks(self) -> Sum:
        """The credit for what is banked at the year's end, and what keeps a month from both paying and banking.

        That would gain wherever a later kWh is worth more, so whichever the guess does not do pays the difference.
        """
        total = Sum()
        for period, months in self._netting.items():
            later = self.tariff["export_price"][period]
            total -= months[-1].bank * later
            for billed, bank, guessed_bank, hour in reversed(months):
                lowest, highest_price = self._energy_prices[:, hour]
                if self.has_minimum[MONTH[hour] - 1]:
                    self.bills.approximated.add("net metering under a minimum bill")
                    lowest = min(lowest, 0.0)
                if later > lowest + 1e-9:
                    self.bills.approximated.add("net metering at prices that change")
                    total += (billed if guessed_bank > 0 else bank) * (later - lowest)
                later = max(later, highest_price)
        return total

    def _energy(self, month: int) -> Sum:
        """Tiers fill with the month's whole use, and each period pays its own prices on its share of that."""
        tariff, days = self.tariff, float(DAYS_IN_MONTH[month])
        in_month = month + 1 == MONTH
        periods = np.unique(self.periods[in_month]).tolist()
        hours = [np.flatnonzero(in_month & (self.periods == period)) for period in periods]
        uses = [self._billed(*each) for each in zip(periods, hours, strict=True)]
        use, billing_kw = self.guessed["billed_kwh"][month], self.guessed["billing_kw"][month]
        tiers = [tariff["tiers"][slice(*tariff["period_span"][period])] for period in periods]
        steps = [_steps(each, days, billing_kw) for each in tiers]
        prices, whole = np.array([each[0, 0] for each in tiers]), sum(uses, Sum())
        if any(each != steps[0] for each in steps):
            self.bills.approximated.add("tiers that differ between periods")
            kwh = np.array([self.bills.guess.bought[each].sum() + 1e-9 for each in hours])
            shares, some = kwh / kwh.sum(), max(use, 1.0)
            averages = np.array([tiered(some, each, 0, len(each), days, billing_kw) for each in tiers]) / some
            prices = averages - shares @ (averages - prices)
            steps = [
                [step._replace(change=step.change * share) for step in own]
                for own, share in zip(steps, shares.tolist(), strict=True)
            ]
            steps = [[step for own in steps for step in own]]
        added, charges = self.bills.tiers(0.0, steps[0], whole, use, "energy")
        for change, limit, per_kw in steps[0]:
            if per_kw:
                self.bills.approximated.add("tier limits in kWh per kW")
                passed = change < 0 and use > limit
                self._charge_kw(self._billing_kw(month), -change * per_kw * passed)
                charges += change * per_kw * billing_kw * passed
        prices = prices + added + self._by_load_factor(month)
        rises = _rises(steps[0])
        for price, used, own in zip(prices.tolist(), uses, hours, strict=True):
            self.import_price[own] = price
            self._energy_prices[:, own] = [[price], [price + rises]]
            charges += used * price
        return charges

    def _by_load_factor(self, month: int) -> float:
        """The tangent to use x price(load factor): a price per kWh, which is returned, and one per kW."""
        if not (count := self.tariff["load_factors"]):
            return 0.0
        self.bills.approximated.add("prices by load factor")
        factors, prices = self.tariff["load_factor_prices"][:count].T
        hours, peak = 24 * DAYS_IN_MONTH[month], self.guessed["peak_kw"][month]
        factor = self.guessed["slot_kwh"][month].sum() / (hours * peak) if peak else 1.0
        below, price, above = np.interp(factor + np.array([-0.01, 0, 0.01]), factors, prices)
        slope = min(above - below, 0.0) / 0.02
        self._charge_kw(self._peak(month), -slope * factor**2 * hours)
        return float(price + slope * factor)
