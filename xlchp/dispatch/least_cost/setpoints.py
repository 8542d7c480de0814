"""The few ways to run an hour beside a tank: the cheapest under each of its offers."""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.batch import conditions_at, enter, hour_in, point_in, put
from xlchp.dispatch.least_cost.hour import nearest
from xlchp.dispatch.least_cost.output import running_at
from xlchp.dispatch.least_cost.records import Conditions, Model, Offer
from xlchp.dispatch.least_cost.span import cap_at
from xlchp.dispatch.plant.balance import heat_after_chiller, within_reach
from xlchp.jit import Record, stage, step, unsigned
from xlchp.model.units import Floats, Ints

OFFERS = np.array(
    [(1, 0, 0), (0, 1, 1), (0, 0, 0), (1, 1, 0.5), (0.5, 0, 0), (0, 0.5, 1), (1, 1, 0.25), (1, 1, 0.75), (1, 1, 0.98)]
)  # fmt: skip
"""Shares of the fastest discharge and charge, and of the highest value of heat. The first few matter most.

Beside a boiler, the first two make heat worth the least and the most. If they lead to one setpoint, so do all others.
"""


class Setpoint(NamedTuple):
    """A way to run, before the tank: `heat` is a surplus or, if negative, what is lacking."""

    cost: float
    grid: float
    heat: float
    generation: float
    chiller: float


class Tables(NamedTuple):
    setpoints: Floats
    """[hour, chiller off or on, row, field of Setpoint]"""
    counts: Ints
    to_go: Floats
    """[hour, state of the chiller before it, charge]"""


@step
def heat_value(model: Model, hour: Conditions) -> float:
    return hour.fuel * model.machine.fuel_per_heat if model.machine.fuel_per_heat else model.prices["refill"]


@step
def setpoint_at(table: Floats, index: int, on: int, row: int) -> Setpoint:
    fields = table[unsigned(index), unsigned(on), unsigned(row)]
    return Setpoint(fields[0], fields[1], fields[2], fields[3], fields[4])


@stage
def add_setpoint(model: Model, tables: Tables, column: int, index: int, on: int) -> None:
    """List the point that was found for an hour of the batch, unless it is there already."""
    machine, table, counts = model.machine, tables.setpoints, tables.counts
    hour, point = hour_in(model.batch, column), point_in(model.batch["found"], column)
    if point.cost == np.inf:
        return
    for row in range(counts[index, on]):
        known = setpoint_at(table, index, on, row)
        if (
            abs(known.generation - point.generation) + abs(known.chiller - point.chiller)
            < 1e-9 * machine.dg_kw
        ):
            return
    running = running_at(machine, hour, point.generation, point.chiller)
    boiler_fuel = machine.fuel_per_heat * (hour.heating - running.useful_heat)
    setpoint = Setpoint(
        cost=hour.dg_fuel * running.fuel + hour.fuel * boiler_fuel + hour.om * running.generation,
        grid=hour.load - running.avoided,
        heat=heat_after_chiller(machine, running.generation, running.chiller)
        - within_reach(machine, hour.heating, running.generation, running.chiller),
        generation=point.generation,
        chiller=point.chiller,
    )
    fields = table[index, on, counts[index, on]]
    for field, value in enumerate(setpoint):
        fields[field] = value
    counts[index, on] += 1


@step
def offers_matter(machine: Record, counts: Ints, index: int, on: int) -> bool:
    return counts[index, on] > 1 or machine.electricity_per_heat > 0


@step
def list_setpoints(model: Model, tables: Tables, first: int, count: int) -> None:
    """Of so many hours from `first` on, under each of the offers."""
    machine, batch, counts, available = model.machine, model.batch, tables.counts, model.work["available"]
    for column in range(count):
        enter(batch, column, conditions_at(model, first + column), cap_at(model, first + column))
        counts[first + column, 0] = counts[first + column, 1] = 0
    for row in range(tables.setpoints.shape[2] - 2):
        drawn, stored = OFFERS[row, 0] * machine.most_out, OFFERS[row, 1] * machine.most_in
        for column in range(count):
            price = OFFERS[row, 2] * heat_value(model, hour_in(batch, column))
            put(
                batch["offer"], column, Offer(drawn=drawn, draw_price=price, stored=stored, store_price=price)
            )
        for on in range(2):
            solved = False
            for index in range(first, first + count):
                if (available[index] or not on) and (row < 2 or offers_matter(machine, counts, index, on)):
                    if not solved:
                        nearest(machine, batch, count, on == 1)
                    add_setpoint(model, tables, index - first, index, on)
                    solved = True


@step
def heat_range(machine: Record, table: Floats, counts: Ints, index: int, on: int) -> tuple[float, float]:
    """Beside a boiler, the first two setpoints have the least and the most heat that any offer leads to."""
    if machine.electricity_per_heat or machine.two_grades:
        return -np.inf, np.inf
    return setpoint_at(table, index, on, 0).heat, setpoint_at(table, index, on, 1).heat
