"""A year at least cost with a tank, under given caps: dynamic programming over its charge and the chiller's run.

Going backwards gives what the rest of the year costs from evenly spaced charges. Going forwards, the true charge then
picks each hour's setpoint.
"""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.batch import columns, conditions_at, enter, put
from xlchp.dispatch.least_cost.caps import charges
from xlchp.dispatch.least_cost.hour import nearest
from xlchp.dispatch.least_cost.records import BATCH_HOURS, Conditions, Model, Offer
from xlchp.dispatch.least_cost.setpoints import (
    Setpoint,
    Tables,
    add_setpoint,
    heat_range,
    heat_value,
    list_setpoints,
    offers_matter,
    setpoint_at,
)
from xlchp.dispatch.least_cost.span import (
    all_peaks,
    cap_at,
    days_of,
    demand_price,
    hours_of,
    spread_best_caps,
)
from xlchp.dispatch.least_cost.year import record_hour
from xlchp.dispatch.plant.balance import record_tank
from xlchp.dispatch.plant.chiller import SHORTEST_RUN
from xlchp.jit import Record, kernel, never_inline, stage, step, unsigned
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats

OFF, LONG = 0, SHORTEST_RUN
"""The chiller's state: off, on for so many hours, or on for long enough to stop."""
_NEVER = 1e30


class Limits(NamedTuple):
    """An hour's cap, the price of going over it, and the tank's O&M."""

    cap: float
    penalty: float
    tank_om: float


def new_tables(offers: int, charges: int) -> Tables:
    return Tables(
        setpoints=np.empty((HOURS, 2, offers + 2, len(Setpoint._fields))),
        counts=np.empty((HOURS, 2), dtype=np.int64),
        to_go=np.empty((HOURS + 1, LONG + 1, charges)),
    )


@step
def limits_at(model: Model, month: int, index: int) -> Limits:
    return Limits(
        cap=cap_at(model, index),
        penalty=demand_price(model, month),
        tank_om=model.prices["tank_om"],
    )


@step
def exchange(
    machine: Record, hour: Conditions, setpoint: Setpoint, limits: Limits, charge: float, wanted: float
) -> tuple[float, float, float]:
    """The hour's cost, the heat drawn and the charge after it, if up to `wanted` is drawn from `charge`."""
    drawn = max(min(min(-setpoint.heat, wanted), min(charge, machine.most_out)), 0.0)
    grid = setpoint.grid - machine.electricity_per_heat * drawn
    cost = setpoint.cost + drawn * (limits.tank_om - hour.fuel * machine.fuel_per_heat)
    cost += grid * (hour.buy if grid > 0 else hour.sell) + limits.penalty * max(grid - limits.cap, 0.0)
    return cost, drawn, min(charge - drawn + min(max(setpoint.heat, 0.0), machine.most_in), machine.tank_kwh)


@step
def draws(
    machine: Record, hour: Conditions, setpoint: Setpoint, limits: Limits
) -> tuple[int, tuple[float, ...]]:
    """How many draws are worth trying, and those. Against a boiler, waiting gains nothing; against heaters it may."""
    heaters = machine.electricity_per_heat
    if heaters == 0 or setpoint.heat >= 0:
        pays = limits.tank_om < hour.fuel * machine.fuel_per_heat
        return 1, (np.inf if pays else 0.0, 0.0, 0.0)
    exports = hour.least_grid < 0 and setpoint.grid < -setpoint.heat * heaters and hour.sell > 0
    to_cap, to_least = (
        setpoint.grid - max(limits.cap, hour.least_grid),
        setpoint.grid - max(hour.least_grid, 0.0),
    )
    return 2 + exports, (to_cap / heaters, to_least / heaters, np.inf)


@step
def place_of(charge: float, per_kwh: float, charges: int) -> tuple[int, float]:
    below = min(int(charge * per_kwh), charges - 2)
    return below, charge * per_kwh - below


@step
def rest(to_go: Floats, index: int, state: int, below: int, share: float) -> float:
    low, high = to_go[index, state, unsigned(below)], to_go[index, state, unsigned(below + 1)]
    return low + share * (high - low)


@stage
def from_each_level(
    model: Model, hour: Conditions, setpoint: Setpoint, limits: Limits, wanted: float, charges: int
) -> None:
    """Fill in the hour's cost, and the place of the charge after it. Extra levels fill the last vector."""
    never_inline()
    machine, batch = model.machine, model.batch
    spacing = machine.tank_kwh / (charges - 1)
    for level in columns((charges + 7) // 8 * 8):
        charge = level * spacing * machine.tank_kept_per_hour
        batch["level_cost"][level], _, after = exchange(machine, hour, setpoint, limits, charge, wanted)
        batch["level_below"][level], batch["level_share"][level] = place_of(after, 1 / spacing, charges)


@stage
def step_back(model: Model, tables: Tables, index: int, limits: Limits) -> None:
    machine, to_go = model.machine, tables.to_go
    hour, charges = conditions_at(model, index), to_go.shape[2]
    batch, index = model.batch, unsigned(index)
    for state in range(LONG + 1):
        for level in range(charges):
            to_go[index, state, level] = _NEVER
    for on in range(2):
        for row in range(tables.counts[index, on]):
            setpoint = setpoint_at(tables.setpoints, index, on, row)
            tries, wanted = draws(machine, hour, setpoint, limits)
            for draw in range(tries):
                from_each_level(model, hour, setpoint, limits, wanted[draw], charges)
                for level in columns(charges):
                    cost, share = batch["level_cost"][level], batch["level_share"][level]
                    below = batch["level_below"][level]
                    if on:
                        for state in range(LONG):
                            total = cost + rest(to_go, index + 1, state + 1, below, share)
                            to_go[index, state, level] = min(to_go[index, state, level], total)
                    else:
                        total = cost + rest(to_go, index + 1, OFF, below, share)
                        to_go[index, LONG, level] = min(to_go[index, LONG, level], total)
    # So far the last state holds the cost of being off, and each other that of running on.
    for level in range(charges):
        off = to_go[index, LONG, level]
        to_go[index, LONG, level] = min(off, to_go[index, LONG - 1, level])
        to_go[index, OFF, level] = min(off, to_go[index, OFF, level])


@stage
def step_on(
    model: Model, tables: Tables, flows: Record, index: int, limits: Limits, state: int, charge: float
) -> tuple[float, int]:
    """Run an hour from a charge, after its loss. Gives its cost and the chiller's state after it."""
    machine, table, counts, to_go = model.machine, tables.setpoints, tables.counts, tables.to_go
    hour, charges = conditions_at(model, index), to_go.shape[2]
    room = min(machine.tank_kwh - charge, machine.most_in)
    emptying = Offer(drawn=min(charge, machine.most_out), draw_price=0.0, stored=0.0, store_price=0.0)
    filling = Offer(drawn=0.0, draw_price=0.0, stored=room, store_price=heat_value(model, hour))
    least, best, outcome, new_state = np.inf, setpoint_at(table, index, 0, 0), (0.0, 0.0, 0.0), OFF
    for on in range(0 if state in (OFF, LONG) else 1, 1 + model.work["available"][index]):
        listed, after = counts[index, on], min(state + 1, LONG) * on
        if offers_matter(machine, counts, index, on):
            # The table has the offers of a tank that can give or take nothing, or all that it ever can.
            least_heat, most_heat = heat_range(machine, table, counts, index, on)
            count = 0
            for offer, matters in (
                (emptying, 0 < emptying.drawn < min(machine.most_out, -least_heat)),
                (filling, 0 < room < min(machine.most_in, most_heat)),
            ):
                if matters:
                    enter(model.batch, count, hour, limits.cap)
                    put(model.batch["offer"], count, offer)
                    count += 1
            if count:
                nearest(machine, model.batch, count, on == 1)
            for column in range(count):
                add_setpoint(model, tables, column, index, on)
        for row in range(counts[index, on]):
            setpoint = setpoint_at(table, index, on, row)
            tries, wanted = draws(machine, hour, setpoint, limits)
            for draw in range(tries):
                result = exchange(machine, hour, setpoint, limits, charge, wanted[draw])
                below, share = place_of(result[2], (charges - 1) / machine.tank_kwh, charges)
                total = result[0] + rest(to_go, index + 1, after, below, share)
                if total < least:
                    least, best, outcome, new_state = total, setpoint, result, after
        counts[index, on] = listed
    cost, drawn, level = outcome
    record_hour(model, flows, index, best.generation, best.chiller)
    record_tank(machine, flows, index, min(max(best.heat, 0.0), max(room, 0.0)), drawn, level, True)
    return cost - limits.penalty * max(flows["bought"][index] - limits.cap, 0.0), new_state


@kernel
def run_with_tank(model: Model, tables: Tables, flows: Record, peaks: Floats, costs: Floats) -> None:
    """Fill `flows` for the year under `caps`, the spans' `peaks`, and each month's `costs` with its demand charges."""
    machine, work, refill = model.machine, model.work, model.prices["refill"]
    to_go = tables.to_go
    for level in range(to_go.shape[2]):
        missing = max(machine.tank_start - level * machine.tank_kwh / (to_go.shape[2] - 1), 0.0)
        for state in range(LONG + 1):
            to_go[HOURS, state, level] = missing * refill if state in (OFF, LONG) else _NEVER
    for month in range(11, -1, -1):
        spread_best_caps(model, month)
        hours = hours_of(month)
        for stop in range(hours.stop, hours.start, -BATCH_HOURS):
            first = max(stop - BATCH_HOURS, hours.start)
            list_setpoints(model, tables, first, stop - first)
            for index in range(stop - 1, first - 1, -1):
                step_back(model, tables, index, limits_at(model, month, index))
    charge, state = machine.tank_start, OFF
    for month in range(12):
        before, costs[month] = charge, 0.0
        for index in hours_of(month):
            kept = charge * machine.tank_kept_per_hour
            cost, state = step_on(model, tables, flows, index, limits_at(model, month, index), state, kept)
            costs[month] += cost
            charge = flows["tank_charge"][index]
            work["draw"][index] = flows["bought"][index]
        all_peaks(model, month, peaks)
        for day in days_of(model, month):
            costs[month] += charges(model, day, peaks[day])
        # Heat handed on to the next month counts at half its highest value.
        costs[month] += charges(model, month, peaks[month]) + (before - charge) * refill / 2


@kernel
def start_empty(machine: Record, flows: Record, bought: Floats, sold: Floats) -> None:
    """Add to `bought`, and take from `sold`, what heaters would have drawn had the tank begun the year empty."""
    charge = 0.0
    for index in range(HOURS):
        charge *= machine.tank_kept_per_hour
        drawn = min(flows["tank_out"][index], charge)
        charge += flows["tank_in"][index] - drawn
        grid = bought[index] - sold[index] + (flows["tank_out"][index] - drawn) * machine.electricity_per_heat
        bought[index], sold[index] = max(grid, 0.0), max(-grid, 0.0)
