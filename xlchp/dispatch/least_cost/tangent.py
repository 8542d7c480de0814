"""The tariffs, linearised at one year's use: what one more kWh or kW would add to each month's bill."""

import numpy as np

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
from xlchp.jit import Record, kernel, stage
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


@kernel
def hourly_prices(tariff: Record, tangent: Record, slots: np.ndarray, buy: Floats, sell: Floats) -> None:
    """Fill each hour's year-1 price of a kWh bought and sold. `slots` is `marginal.slot_of_hour`."""
    for index in range(len(slots)):
        month, slot = divmod(slots[index], SLOTS)
        period, added = tariff["period_of_slot"][month, slot], tariff["hourly_prices"][index]
        paid = tangent["paid"][month]
        buy[index] = paid * (tangent["energy"][month, period] + tangent["load_factor"][month] + added)
        sell[index] = paid * (tangent["export"][month, period] + added * (tariff["exports"] != AT_PRICE))
    for month in range(12):
        count = tariff["coincident_count"][month]
        for row in range(count):
            buy[tariff["coincident_hours"][month, row]] += (
                tangent["paid"][month] * tariff["coincident_price"] / count
            )
