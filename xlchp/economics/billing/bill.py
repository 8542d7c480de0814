"""The one bill calculator: a year of hourly purchases and exports to twelve monthly bills, at year-1 prices.

The hours are first metered into billing determinants, and those are then charged. So a tariff's complexity costs next
to nothing, and a year that differs in a few hours is billed without reading the others again.
"""

import numpy as np

from xlchp.economics.billing.packed import (
    AT_PRICE,
    FROM_PER_KW,
    GROUPS,
    NET_METERING,
    PER_DAY,
    PER_KW,
    PERIODS,
    PRICE,
    SLOTS,
    UP_TO,
)
from xlchp.jit import Record, kernel, never_inline, numbers, short_loops, stage, step, summing
from xlchp.model.calendar import DAYS, DAYS_IN_MONTH, FIRST_DAY_OF_MONTH
from xlchp.model.units import Floats, Ints

LINES = ("energy", "demand", "fixed", "exports", "minimum")
MONTHLY_DETERMINANTS = ("fuel_kwh", "hourly_charge", "hourly_credit", "coincident_kw", "daily_charge")
BILL = np.dtype(
    [
        *numbers(*LINES, "fuel", "peak_kw", "billing_kw", "bought_kwh", "billed_kwh", shape=(12,)),
        *numbers("yearly_top_up"),
        *numbers("period_peak_kw", "period_billing_kw", shape=(12,)),
        *numbers(*MONTHLY_DETERMINANTS, shape=(12,)),
        *numbers("group_kwh", "group_peak", "group_sold", shape=(GROUPS,)),
        *numbers("slot_kwh", "slot_peak", "slot_sold", shape=(12, SLOTS)),
        *numbers("period_kwh", "period_bank", shape=(PERIODS,)),
    ]
)
"""Each month's charges (`exports` is negative; `minimum` is the top-up to a minimum bill), and workings."""


@step
def tier_limit(tiers: Floats, row: int, days: float, billing_kw: float) -> float:
    per_kw = tiers[row, PER_KW] * billing_kw if tiers[row, PER_KW] < np.inf else np.inf
    return min(
        tiers[row, FROM_PER_KW] * billing_kw + min(tiers[row, UP_TO], tiers[row, PER_DAY] * days), per_kw
    )


@step
def tiered(quantity: float, tiers: Floats, first: int, stop: int, days: float, billing_kw: float) -> float:
    """The charge for a quantity that fills the tiers in turn."""
    charge = filled = 0.0
    for row in range(first, stop):
        top = max(filled, min(quantity, tier_limit(tiers, row, days, billing_kw)))
        charge += (top - filled) * tiers[row, PRICE]
        filled = top
    return charge


@summing
def total(values: Floats) -> float:
    never_inline()
    result = 0.0
    for index in range(len(values)):
        result += values[index]
    return result


@summing
def weighted_total(values: Floats, weights: Floats) -> float:
    never_inline()
    result = 0.0
    for index in range(len(values)):
        result += values[index] * weights[index]
    return result


@summing
def highest(values: Floats, counted: Floats) -> float:
    """The largest of the values, none negative, whose entry in `counted` is 1 and not 0."""
    never_inline()
    result = 0.0
    for index in range(len(values)):
        result = max(result, values[index] * counted[index])
    return result


@step
def in_month(month: int) -> slice:
    return slice(FIRST_DAY_OF_MONTH[month] * 24, FIRST_DAY_OF_MONTH[month + 1] * 24)


@stage
def fold(hourly: Floats, day_type: Ints, sums: Floats, peaks: Floats) -> None:
    """The sum and the highest value in each slot of each month."""
    never_inline()
    # Were this the constant 24, the inner loop would be unrolled instead of vectorised.
    hours_a_day = np.uint64(len(hourly) // DAYS)
    for month in range(12):
        for slot in range(SLOTS):
            sums[month, slot] = peaks[month, slot] = 0.0
        for day in range(FIRST_DAY_OF_MONTH[month], FIRST_DAY_OF_MONTH[month + 1]):
            # Unsigned, so that numba need not allow for indices that count from the end.
            first_slot, first_hour = np.uint64(day_type[day] * 24), np.uint64(day * 24)
            for hour in range(hours_a_day):
                value = hourly[first_hour + hour]
                sums[month, first_slot + hour] += value
                peaks[month, first_slot + hour] = max(peaks[month, first_slot + hour], value)


@step
def meter_coincident(tariff: Record, bought: Floats, bill: Record) -> None:
    for month in range(12):
        count, drawn = tariff["coincident_count"][month], 0.0
        for index in range(count):
            drawn += bought[tariff["coincident_hours"][month, index]]
        bill["coincident_kw"][month] = drawn / max(count, 1)


@step
def day_charge(tariff: Record, bought: Floats, month: int, day: int) -> float:
    """The daily demand charges of one day of the year, which is in `month`. Both count from 0."""
    charge, first_slot = 0.0, tariff["day_type"][day] * 24
    for row in range(tariff["daily_count"]):
        if tariff["daily_months"][row, month]:
            counted = tariff["daily_slots"][row, first_slot : first_slot + 24]
            charge += tariff["daily_price"][row] * highest(bought[day * 24 : day * 24 + 24], counted)
    return charge


@stage
def meter_daily(tariff: Record, bought: Floats, bill: Record) -> None:
    short_loops()
    for month in range(12):
        charge = 0.0
        if tariff["daily_count"]:
            for day in range(FIRST_DAY_OF_MONTH[month], FIRST_DAY_OF_MONTH[month + 1]):
                charge += day_charge(tariff, bought, month, day)
        bill["daily_charge"][month] = charge


@stage
def meter_electricity(tariff: Record, bought: Floats, sold: Floats, any_sold: bool, bill: Record) -> None:
    """Fill the billing determinants. `sold` is read only if `any_sold`."""
    short_loops()
    if any_sold:
        fold(sold, tariff["day_type"], bill["slot_sold"], bill["slot_peak"])
    fold(bought, tariff["day_type"], bill["slot_kwh"], bill["slot_peak"])
    for each in range(tariff["first_group"][12]):
        bill["group_kwh"][each] = bill["group_peak"][each] = bill["group_sold"][each] = 0.0
    for slot in range(SLOTS):
        for month in range(12):
            own = tariff["group_of_slot"][month, slot]
            bill["group_kwh"][own] += bill["slot_kwh"][month, slot]
            bill["group_peak"][own] = max(bill["group_peak"][own], bill["slot_peak"][month, slot])
            if any_sold:
                bill["group_sold"][own] += bill["slot_sold"][month, slot]
    meter_coincident(tariff, bought, bill)
    meter_daily(tariff, bought, bill)
    for month in range(12):
        bill["hourly_charge"][month] = bill["hourly_credit"][month] = 0.0
        if tariff["has_hourly_prices"]:
            prices = tariff["hourly_prices"][in_month(month)]
            bill["hourly_charge"][month] = weighted_total(bought[in_month(month)], prices)
            if any_sold:
                bill["hourly_credit"][month] = weighted_total(sold[in_month(month)], prices)


@step
def groups_of(tariff: Record, month: int) -> range:
    return range(tariff["first_group"][month], tariff["first_group"][month + 1])


@step
def line_peak(tariff: Record, line: int, bill: Record) -> float:
    """The highest draw in the hours of a demand line."""
    peak = 0.0
    for place, group in enumerate(groups_of(tariff, tariff["line_month"][line])):
        peak = max(peak, bill["group_peak"][group] * tariff["line_groups"][line, place])
    return peak


@stage
def ratchet_period(tariff: Record, bill: Record) -> None:
    """Fill the ratcheted period's own peaks, and the demand on which it is billed."""
    short_loops()
    for month in range(12):
        line = tariff["ratcheted_line"][month]
        bill["period_peak_kw"][month] = line_peak(tariff, line, bill) if line >= 0 else 0.0
    for month in range(12):
        bill["period_billing_kw"][month] = max(
            bill["period_peak_kw"][month], highest(bill["period_peak_kw"], tariff["period_ratchet"][month])
        )


@stage
def bill_demand(tariff: Record, bill: Record) -> None:
    short_loops()
    for month in range(12):
        peak = 0.0
        for group in groups_of(tariff, month):
            peak = max(peak, bill["group_peak"][group])
        bill["peak_kw"][month] = bill["billing_kw"][month] = peak
        coincident = tariff["coincident_price"] * bill["coincident_kw"][month]
        bill["demand"][month] = coincident + bill["daily_charge"][month]
    for month in range(12 * tariff["has_ratchet"]):
        bill["billing_kw"][month] = max(
            bill["peak_kw"][month], highest(bill["peak_kw"], tariff["ratchet"][month])
        )
    if tariff["has_period_ratchet"]:
        ratchet_period(tariff, bill)
    for line in range(tariff["lines"]):
        month = tariff["line_month"][line]
        if tariff["line_on_billing_demand"][line]:
            demand = bill["billing_kw"][month]
        elif line == tariff["ratcheted_line"][month]:
            demand = bill["period_billing_kw"][month]
        else:
            demand = line_peak(tariff, line, bill)
        first, stop = tariff["line_span"][line, 0], tariff["line_span"][line, 1]
        bill["demand"][month] += tiered(demand, tariff["tiers"], first, stop, 1.0, 0.0)


@step
def sum_periods(tariff: Record, month: int, bill: Record) -> None:
    """Fill `period_kwh` and `bought_kwh` with what the month bought."""
    bought = 0.0
    for period in range(tariff["periods"]):
        bill["period_kwh"][period] = 0.0
    for group in groups_of(tariff, month):
        bill["period_kwh"][tariff["period_of_group"][group]] += bill["group_kwh"][group]
        bought += bill["group_kwh"][group]
    bill["bought_kwh"][month] = bought


@stage
def settle_exports(tariff: Record, month: int, bill: Record) -> float:
    """The month's export credit. Net metering takes banked kWh off each period's use, and pays in December."""
    short_loops()
    credit = 0.0
    for group in groups_of(tariff, month):
        bill["period_bank"][tariff["period_of_group"][group]] += bill["group_sold"][group]
    for period in range(tariff["periods"]):
        if tariff["exports"] == NET_METERING:
            netted = min(bill["period_bank"][period], bill["period_kwh"][period])
            bill["period_kwh"][period] -= netted
            bill["period_bank"][period] -= netted
        if tariff["exports"] != NET_METERING or month == 11:
            credit += bill["period_bank"][period] * tariff["export_price"][period]
            bill["period_bank"][period] = 0.0
    return credit


@stage
def load_factor_price(tariff: Record, month: int, bill: Record) -> float:
    """Interpolated in the tariff's table, and level beyond its ends."""
    short_loops()
    if tariff["load_factors"] == 0 or bill["peak_kw"][month] == 0:
        return 0.0
    points = tariff["load_factor_prices"]
    load_factor = bill["bought_kwh"][month] / (24 * DAYS_IN_MONTH[month] * bill["peak_kw"][month])
    price = points[0, 1]
    for index in range(1, tariff["load_factors"]):
        share = (load_factor - points[index - 1, 0]) / (points[index, 0] - points[index - 1, 0])
        price += min(max(share, 0.0), 1.0) * (points[index, 1] - points[index - 1, 1])
    return price


@stage
def bill_energy(tariff: Record, month: int, bill: Record) -> float:
    """Tiers fill with the month's whole use, and each period pays its own prices on its share of that."""
    short_loops()
    use = 0.0
    for period in range(tariff["periods"]):
        use += bill["period_kwh"][period]
    bill["billed_kwh"][month] = use
    charge = use * load_factor_price(tariff, month, bill)
    for period in range(tariff["periods"]):
        if bill["period_kwh"][period] > 0:
            first, stop = tariff["period_span"][period, 0], tariff["period_span"][period, 1]
            whole = tiered(
                use, tariff["tiers"], first, stop, float(DAYS_IN_MONTH[month]), bill["billing_kw"][month]
            )
            charge += whole * bill["period_kwh"][period] / use
    return charge


@kernel
def charge_electricity(tariff: Record, any_sold: bool, bill: Record) -> float:
    """Fill the electricity lines of `bill` from its determinants, and return the year's total."""
    short_loops()
    bill_demand(tariff, bill)
    year = cashed_out = 0.0
    for month in range(12):
        sum_periods(tariff, month, bill)
        credit = settle_exports(tariff, month, bill) if any_sold else 0.0
        if tariff["exports"] == NET_METERING:
            # A payment for the year's unused kWh, which a minimum bill does not claw back.
            cashed_out, credit = credit, 0.0
        energy = bill_energy(tariff, month, bill) + bill["hourly_charge"][month]
        if tariff["exports"] != AT_PRICE:
            credit += bill["hourly_credit"][month]
        charges = energy + bill["demand"][month] + tariff["fixed"][month] - credit
        bill["energy"][month] = energy
        bill["fixed"][month] = tariff["fixed"][month]
        bill["exports"][month] = 0.0 - credit
        bill["minimum"][month] = max(tariff["minimum"][month] - charges, 0.0)
        year += charges + bill["minimum"][month]
    top_up = max(tariff["minimum_per_year"] - year, 0.0)
    bill["yearly_top_up"] = top_up
    bill["minimum"][11] += top_up
    bill["exports"][11] -= cashed_out
    return year + top_up - cashed_out


@kernel
def bill_electricity(tariff: Record, bought: Floats, sold: Floats, any_sold: bool, bill: Record) -> float:
    """Meter and charge a year. `sold` is read only if `any_sold`."""
    meter_electricity(tariff, bought, sold, any_sold, bill)
    return charge_electricity(tariff, any_sold, bill)


@step
def charge_fuel(tariff: Record, bill: Record) -> float:
    year = 0.0
    for month in range(12):
        charge = tiered(bill["fuel_kwh"][month], tariff["tiers"][month], 0, tariff["count"], 1.0, 0.0)
        bill["fuel"][month] = tariff["fixed"] + charge
        year += bill["fuel"][month]
    return year


@kernel
def bill_fuel(tariff: Record, burned: Floats, bill: Record) -> float:
    """Fill the fuel line of `bill` and return the year's total."""
    for month in range(12):
        bill["fuel_kwh"][month] = total(burned[in_month(month)])
    return charge_fuel(tariff, bill)
