"""The tariffs, linearised at one year's use: what one more kWh or kW would add to each month's bill."""

import numpy as np

from xlchp.dispatch.costs import Rates
from xlchp.economics.billing.bill import (
    bill_energy,
    in_month,
    load_factor_price,
    settle_exports,
    sum_periods,
    tiered,
    total,
)
from xlchp.economics.billing.packed import AT_PRICE, NET_METERING, PERIODS, SLOTS
from xlchp.jit import Record, kernel, short_loops, stage
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats

TANGENT = np.dtype(
    [
        *((name, np.float64, (12, PERIODS)) for name in ("energy", "export")),
        *(
            (name, np.float64, (12,))
            for name in ("load_factor", "per_peak", "per_billing_kw", "paid", "fuel")
        ),
    ]
)
"""Year-1 prices by month and period. `paid` is 0 where a minimum bill applies and 1 elsewhere.

`load_factor` and `per_peak` are the slopes of the load-factor charge, and `per_billing_kw` that of kWh/kW tiers.
"""
_STEP = 1e-2


def as_numbers(tangent: Record) -> Floats:
    return np.array([tangent], dtype=TANGENT).view(np.float64)


def from_numbers(numbers: Floats) -> Record:
    return numbers.copy().view(TANGENT)[0]


@stage
def month_slopes(tariff: Record, month: int, bill: Record, tangent: Record) -> None:
    """By small steps through the bill's own calculation, with `period_kwh` filled for the month."""
    short_loops()
    charge, price = bill_energy(tariff, month, bill), load_factor_price(tariff, month, bill)
    use = bill["billed_kwh"][month]
    for period in range(tariff["periods"]):
        before = bill["period_kwh"][period]
        bill["period_kwh"][period] += _STEP
        tangent["energy"][month, period] = (bill_energy(tariff, month, bill) - charge) / _STEP - price
        tangent["export"][month, period] = tariff["export_price"][period]
        bill["period_kwh"][period] = before
    bill["billing_kw"][month] += _STEP
    tangent["per_billing_kw"][month] = max(bill_energy(tariff, month, bill) - charge, 0.0) / _STEP
    bill["bought_kwh"][month] += _STEP
    stepped = load_factor_price(tariff, month, bill)
    tangent["load_factor"][month] = price + use * (stepped - price) / _STEP
    bill["peak_kw"][month] += _STEP
    tangent["per_peak"][month] = use * max(load_factor_price(tariff, month, bill) - stepped, 0.0) / _STEP


@kernel
def find_tangent(tariff: Record, fuel: Record, bill: Record, burned: Floats, tangent: Record) -> None:
    """Fill `tangent` from a `bill` with exports, which it spoils."""
    short_loops()
    for month in range(12):
        sum_periods(tariff, month, bill)
        settle_exports(tariff, month, bill)
        month_slopes(tariff, month, bill, tangent)
        tangent["paid"][month] = bill["minimum"][month] + bill["yearly_top_up"] <= 0
        use, tiers = total(burned[in_month(month)]), fuel["tiers"][month]
        more = tiered(use + _STEP, tiers, 0, fuel["count"], 1.0, 0.0) - tiered(
            use, tiers, 0, fuel["count"], 1.0, 0.0
        )
        tangent["fuel"][month] = more / _STEP
    if tariff["exports"] == NET_METERING:
        # An export saves a purchase, for as long as the bank is used up by the year's end.
        for month in range(12):
            for period in range(tariff["periods"]):
                tangent["energy"][month, period] += tangent["load_factor"][month]
                tangent["export"][month, period] = tangent["energy"][month, period]
            tangent["load_factor"][month] = 0.0


@stage
def fill_prices(tariff: Record, tangent: Record, slots: np.ndarray, rates: Rates, prices: Record) -> None:
    """`slots` is `marginal.slot_of_hour`."""
    short_loops()
    buy, sell, credited = prices["buy"], prices["sell"], tariff["exports"] != AT_PRICE
    for month in range(12):
        paid, hours = tangent["paid"][month], in_month(month)
        prices["demand_index"][month] = index = paid * rates.electricity
        prices["per_peak"][month] = index * tangent["per_peak"][month]
        prices["per_billing_kw"][month] = index * tangent["per_billing_kw"][month]
        for hour in range(hours.start, hours.stop):
            period, added = (
                tariff["period_of_slot"][month, slots[hour] - month * SLOTS],
                tariff["hourly_prices"][hour],
            )
            buy[hour] = paid * (tangent["energy"][month, period] + tangent["load_factor"][month] + added)
            sell[hour] = paid * (tangent["export"][month, period] + added * credited)
            prices["fuel"][hour] = tangent["fuel"][month] * rates.fuel + rates.fuel_carbon_per_kwh
        count = tariff["coincident_count"][month]
        for row in range(count):
            buy[tariff["coincident_hours"][month, row]] += paid * tariff["coincident_price"] / count
    for hour in range(HOURS):
        buy[hour] = buy[hour] * rates.electricity + rates.grid_carbon_per_kwh
        sell[hour] = sell[hour] * rates.electricity + rates.grid_carbon_per_kwh


@kernel
def linear_prices(
    tariff: Record, tangent: Record, other: Record, shares: Floats, slots: np.ndarray, rates: Rates, prices: Record,
    spare: Record,
) -> None:  # fmt: skip
    """Fill `prices` from a tangent. Unless `shares` is empty, move each hour's by its share toward the `other`'s."""
    fill_prices(tariff, tangent, slots, rates, prices)
    if len(shares):
        fill_prices(tariff, other, slots, rates, spare)
        for hour in range(HOURS):
            prices["buy"][hour] += (spare["buy"][hour] - prices["buy"][hour]) * shares[hour]
            prices["sell"][hour] += (spare["sell"][hour] - prices["sell"][hour]) * shares[hour]
            prices["fuel"][hour] += (spare["fuel"][hour] - prices["fuel"][hour]) * shares[hour]
