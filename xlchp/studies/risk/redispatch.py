"""Outages, compiled: which units are down when, and a dispatched year redone and billed without them."""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.costs import Rates, Refill, Tariffs, price_year
from xlchp.dispatch.plant.balance import record
from xlchp.dispatch.plant.chiller import keep_long_runs
from xlchp.dispatch.plant.generator import generator_at, without_units
from xlchp.dispatch.plant.records import Installed, Plant
from xlchp.dispatch.rules.hour import Mode, chiller_can_run, hour_at, operate, runs
from xlchp.dispatch.rules.tank import exchange, room_in_tank
from xlchp.economics.billing.bill import total
from xlchp.jit import Record, allocating_kernel, kernel, stage, step
from xlchp.model.calendar import HOURS
from xlchp.model.strategies import CAPACITY, HEAT_LOAD, SITE_LOAD
from xlchp.model.units import Floats, Ints

_ROUNDING = 1e-9


@stage
def hours_until(chance: float) -> int:
    """A whole number of hours from 1 up, each of which is the last with this chance."""
    if chance >= 1:
        return 1
    return 1 + int(min(np.log1p(-np.random.random()) / np.log1p(-chance), 1e9))


@kernel
def draw_outages(
    seed: int, rate: float, repair_hours: float, in_maintenance: np.ndarray, down: np.ndarray
) -> None:
    """Count into `down`, zeroed and a whole number of years long, the units that break down in each hour.

    Each unit is a two-state Markov chain that starts in its steady state. numba's generator is one to a thread.
    """
    np.random.seed(seed)
    for unit in range(len(in_maintenance)):
        now, broken = 0, np.random.random() < rate
        while rate > 0 and now < len(down):
            lasts = hours_until((1 if broken else rate / (1 - rate)) / repair_hours)
            if broken:
                for hour in range(now, min(now + lasts, len(down))):
                    down[hour] += not in_maintenance[unit, hour % HOURS]
            now, broken = now + lasts, not broken


class Built(NamedTuple):
    """One plant in one year."""

    site: Record
    plant: Plant
    mode: Mode
    installed: Installed


@stage
def redo(built: Built, out: int, index: int, chiller: bool, room: float, flows: Record) -> None:
    """Run an hour by the strategy's hourly rule, with `out` units fewer. The chiller drops out if it cannot run.

    Least cost has no standing aim, so where it exports, it aims for capacity.
    """
    site, plant, rule, installed = built.site, built.plant, built.mode, built.installed
    aim = CAPACITY if rule.aim == SITE_LOAD and flows["sold"][index] > 0 else rule.aim
    mode = Mode(
        aim=aim, by_price=rule.by_price, one_unit=rule.one_unit, electric_heat=rule.electric_heat,
        exports=rule.exports or aim != rule.aim, detailed=rule.detailed,
    )  # fmt: skip
    hour = hour_at(
        site, installed, without_units(generator_at(site, installed, index), installed, out), index
    )
    if chiller:
        running = operate(hour, plant, mode, installed.ac_kw, room)
        if chiller_can_run(running, plant, installed.ac_kw) and runs(hour, plant, mode, running):
            record(site, plant, flows, index, running, True, mode.exports, plant.own_meter > 0)
            return
    running = operate(hour, plant, mode, 0.0, room)
    record(
        site,
        plant,
        flows,
        index,
        running,
        runs(hour, plant, mode, running),
        mode.exports,
        plant.own_meter > 0,
    )


@stage
def redispatch(built: Built, down: np.ndarray, flows: Record, redone: Ints) -> int:
    """Redo the hours that need more units than are left, then any chiller run that this has made too short.

    Gives the number of hours redone, which are listed in `redone`.
    """
    count, cut = 0, False
    for index in range(HOURS):
        if down[index]:
            left = without_units(
                generator_at(built.site, built.installed, index), built.installed, down[index]
            )
            if flows["generation"][index] > left.capacity_kw * (1 + _ROUNDING):
                cooled = flows["chiller"][index] > 0
                redo(built, down[index], index, cooled, 0.0, flows)
                redone[count], count, cut = index, count + 1, cut or cooled
    if cut:
        for index in range(HOURS):
            flows["chiller_wanted"][index] = flows["chiller"][index] > 0
        keep_long_runs(flows["chiller_wanted"], flows["chiller_on"])
        for gap in redone[:count]:
            for way in (-1, 1):
                index = gap + way
                while 0 <= index < HOURS and flows["chiller"][index] > 0 and not flows["chiller_on"][index]:
                    redo(built, down[index], index, False, 0.0, flows)
                    redone[count], count, index = index, count + 1, index + way
    return count


@step
def copy_hour(source: Record, flows: Record, index: int) -> None:
    flows["generation"][index] = source["generation"][index]
    flows["chiller"][index] = source["chiller"][index]
    flows["useful_heat"][index] = source["useful_heat"][index]
    flows["site_fuel"][index], flows["own_fuel"][index] = (
        source["site_fuel"][index],
        source["own_fuel"][index],
    )
    flows["bought"][index], flows["sold"][index] = source["bought"][index], source["sold"][index]


@step
def copy_with_tank(source: Record, flows: Record, index: int) -> None:
    copy_hour(source, flows, index)
    flows["tank_in"][index], flows["tank_out"][index] = source["tank_in"][index], source["tank_out"][index]
    flows["tank_charge"][index] = source["tank_charge"][index]


@stage
def add_tank(built: Built, down: np.ndarray, disturbed: np.ndarray, unbroken: Record, flows: Record) -> None:
    """Carry the tank through a year with outages, so that it drains in them.

    Once the charge is back to that of `unbroken`, the year with no outage, so is every hour until one is `disturbed`.
    """
    plant = built.plant
    charge = usual = plant.tank_initial_fraction * built.installed.tank_kwh
    for index in range(HOURS):
        if charge == usual and not (down[index] or disturbed[index]):
            copy_with_tank(unbroken, flows, index)
            charge = unbroken["tank_charge"][index]
        else:
            charge *= plant.tank_kept_per_hour
            room = room_in_tank(plant, built.installed, charge)
            if built.mode.aim == HEAT_LOAD:
                redo(built, down[index], index, flows["chiller"][index] > 0, room, flows)
            exports = built.mode.exports or flows["sold"][index] > 0
            charge = exchange(built.site, plant, exports, flows, index, charge, room)
        usual = unbroken["tank_charge"][index]


@allocating_kernel
def bill_outages(
    built: Built, tariffs: Tariffs, rates: Rates, down: np.ndarray, planned: Record, unbroken: Record, flows: Record,
    bill: Record,
) -> tuple[Floats, Floats]:  # fmt: skip
    """The cost and the demand charges of `planned`, a year dispatched without its tank, under each row of `down`.

    The first row must have no outage. The last stays in `flows`.
    """
    redone, count, tank_kwh = np.empty(2 * HOURS, dtype=np.int64), 0, built.installed.tank_kwh
    costs, demand = np.zeros(len(down)), np.zeros(len(down))
    exports = built.mode.exports or total(planned["sold"][:]) > 0
    start = built.plant.tank_initial_fraction * tank_kwh
    refill = Refill(start_kwh=start, price=built.site["refill_price"], bill_from_empty=-np.inf)
    for row in range(len(down)):
        if row == 0 or tank_kwh > 0:
            for index in range(HOURS):
                copy_hour(planned, flows, index)
        else:
            for index in redone[:count]:
                copy_hour(planned, flows, index)
        count = redispatch(built, down[row], flows, redone)
        if tank_kwh > 0:
            disturbed = np.full(HOURS, row == 0)
            for index in redone[:count]:
                disturbed[index] = True
            add_tank(built, down[row], disturbed, unbroken, flows)
            for index in range(HOURS if row == 0 else 0):
                copy_with_tank(flows, unbroken, index)
        for cost in price_year(tariffs, rates, built.installed, refill, exports, flows, bill):
            costs[row] += cost
        demand[row] = total(bill["demand"]) * rates.electricity
    return costs, demand
