"""Billing drawn years from the year with planned stops only, by what changes in the hours of their spells.

`levels[j]` is the year of a plant with j more units down, and an hour of a drawn year is that of its level. A
breakdown is taken never to lower a month's peak.
"""

import numpy as np

from xlchp.dispatch.costs import Rates, Tariffs
from xlchp.dispatch.outages.drawn import Spells
from xlchp.economics.billing.bill import charge_electricity, charge_fuel, day_charge, meter_coincident
from xlchp.jit import Record, kernel, numbers, short_loops, step
from xlchp.model.calendar import HOURS, MONTH
from xlchp.model.units import Floats, Ints

WORK = np.dtype(
    [
        ("group_of_hour", np.uint16, (HOURS,)),
        *numbers("bought", shape=(HOURS,)),
        *numbers("demand", "energy", "exports", "fuel", shape=(12,)),
    ]
)
"""Each hour's group in the tariff, a drawn year's purchases, and what the years add to each line of the bills."""


@step
def start_from(planned: Record, groups: int, bill: Record) -> None:
    for group in range(groups):
        bill["group_kwh"][group] = planned["group_kwh"][group]
        bill["group_peak"][group] = planned["group_peak"][group]
        bill["group_sold"][group] = planned["group_sold"][group]
    for month in range(12):
        bill["fuel_kwh"][month] = planned["fuel_kwh"][month]
        bill["hourly_charge"][month] = planned["hourly_charge"][month]
        bill["hourly_credit"][month] = planned["hourly_credit"][month]
        bill["coincident_kw"][month] = planned["coincident_kw"][month]
        bill["daily_charge"][month] = planned["daily_charge"][month]


@step
def meter_run(
    tariff: Record, rates: Rates, usual: Record, broken: Record, start: int, stop: int, exports: bool, work: Record,
    bill: Record,
) -> float:  # fmt: skip
    """Add a run of hours to the determinants. Gives what it adds to the costs that are on neither bill."""
    month, hours = MONTH[start] - 1, range(np.uint64(start), np.uint64(stop))
    bought = sold = burned = generated = drawn = own = 0.0
    for index in hours:
        group, more = work["group_of_hour"][index], broken["bought"][index] - usual["bought"][index]
        bill["group_kwh"][group] += more
        bill["group_peak"][group] = max(bill["group_peak"][group], broken["bought"][index])
        bought += more
        burned += broken["site_fuel"][index] - usual["site_fuel"][index]
        generated += broken["generation"][index] - usual["generation"][index]
    bill["fuel_kwh"][month] += burned
    own_counts = rates.own_fuel_per_kwh or rates.fuel_carbon_per_kwh
    if exports or tariff["has_hourly_prices"] or rates.tank_om_per_kwh or own_counts:
        for index in hours:
            price, more = tariff["hourly_prices"][index], broken["sold"][index] - usual["sold"][index]
            bill["group_sold"][work["group_of_hour"][index]] += more
            bill["hourly_charge"][month] += price * (broken["bought"][index] - usual["bought"][index])
            bill["hourly_credit"][month] += price * more
            sold += more
            drawn += broken["tank_out"][index] - usual["tank_out"][index]
            own += broken["own_fuel"][index] - usual["own_fuel"][index]
    carbon = (bought - sold) * rates.grid_carbon_per_kwh + (burned + own) * rates.fuel_carbon_per_kwh
    return (
        carbon + generated * rates.om_per_kwh + drawn * rates.tank_om_per_kwh + own * rates.own_fuel_per_kwh
    )


@step
def meter_single_hours(
    tariff: Record, levels: np.ndarray, spells: Spells, year: int, work: Record, bill: Record
) -> None:
    """The determinants that are read from particular hours. `work["bought"]` is left as the usual year's."""
    for restoring in (False, True):
        for run in range(spells.first[year], spells.first[year + 1]):
            source = levels[0 if restoring else spells.down[run]]
            for index in range(spells.start[run], spells.stop[run]):
                work["bought"][index] = source["bought"][index]
        if not restoring:
            meter_coincident(tariff, work["bought"], bill)
            done = 0
            for run in range(spells.first[year], spells.first[year + 1] if tariff["daily_count"] else 0):
                month = MONTH[spells.start[run]] - 1
                for day in range(max(spells.start[run] // 24, done), (spells.stop[run] + 23) // 24):
                    usual = day_charge(tariff, levels[0]["bought"], month, day)
                    bill["daily_charge"][month] += day_charge(tariff, work["bought"], month, day) - usual
                    done = day + 1


@kernel
def bill_years(
    tariffs: Tariffs, rates: Rates, levels: np.ndarray, exports: bool, planned: Record, spells: Spells, years: Ints,
    work: Record, bill: Record, added: Floats,
) -> None:  # fmt: skip
    """Fill `added[row, month]` with what each of these years costs beyond `planned`, the bill of `levels[0]`.

    The lines of `work` get the sums over the years, at year-1 prices.
    """
    short_loops()
    tariff, usual = tariffs.electricity, levels[0]
    by_the_hour = tariff["coincident_price"] > 0 or tariff["daily_count"] > 0
    for index in range(HOURS * by_the_hour):
        work["bought"][index] = usual["bought"][index]
    for month in range(12):
        work["demand"][month] = work["energy"][month] = work["exports"][month] = work["fuel"][month] = 0.0
    for row in range(len(years)):
        start_from(planned, tariff["first_group"][12], bill)
        for month in range(12):
            added[row, month] = 0.0
        for run in range(spells.first[years[row]], spells.first[years[row] + 1]):
            start, stop, broken = spells.start[run], spells.stop[run], levels[spells.down[run]]
            added[row, MONTH[start] - 1] += meter_run(
                tariff, rates, usual, broken, start, stop, exports, work, bill
            )
        if by_the_hour:
            meter_single_hours(tariff, levels, spells, years[row], work, bill)
        charge_electricity(tariff, exports, bill)
        charge_fuel(tariffs.fuel, bill)
        for month in range(12):
            demand = bill["demand"][month] - planned["demand"][month]
            credit = bill["exports"][month] - planned["exports"][month]
            energy = bill["energy"][month] - planned["energy"][month] + credit
            energy += bill["minimum"][month] - planned["minimum"][month]
            fuel = bill["fuel"][month] - planned["fuel"][month]
            work["demand"][month] += demand
            work["energy"][month] += energy
            work["exports"][month] += credit
            work["fuel"][month] += fuel
            added[row, month] += (demand + energy) * rates.electricity + fuel * rates.fuel
