"""Hours that are solved side by side. Each is a column of a `BATCH`, so that a loop over them vectorises."""

import numpy as np

from xlchp.dispatch.least_cost.records import Conditions, Line, Model, Offer, Point, Use
from xlchp.dispatch.plant.generator import Generator, generator_at, in_service
from xlchp.jit import Record, step
from xlchp.model.units import Floats


@step
def conditions_at(model: Model, index: int) -> Conditions:
    site, machine, prices = model.site, model.machine, model.prices
    units = in_service(site, generator_at(site, machine, index), machine, index)
    return Conditions(
        heating=site["heating"][index],
        hot_water=site["heating"][index] * (1 - machine.steam_share),
        load=site["total_electric"][index],
        least_grid=min(machine.least_grid, site["total_electric"][index]),
        chiller_most=min(site["cooling"][index] / machine.ac_cop, machine.chiller_most),
        buy=prices["buy"][index],
        sell=prices["sell"][index],
        fuel=prices["fuel"][index],
        dg_fuel=site["own_fuel_price"] if machine.own_meter else prices["fuel"][index],
        om=site["om_price"],
        generator=Generator(
            capacity_kw=units.capacity_kw,
            unit_kw=units.unit_kw,
            heat_rate=units.heat_rate * machine.fuel_factor,
        ),
    )


@step
def columns(count: int) -> range:
    """Unsigned, so that numba need not allow for indices that count from the end."""
    return range(np.uint64(count))


@step
def put(table: Floats, column: int, values: tuple[float, ...]) -> None:
    for row in range(len(values)):
        table[row, column] = values[row]


@step
def enter(batch: Record, column: int, hour: Conditions, cap: float) -> None:
    put(batch["hour"], column, hour[:-1])
    put(batch["generator"], column, hour.generator)
    batch["cap"][column] = cap


@step
def hour_in(batch: Record, column: int) -> Conditions:
    hour, units = batch["hour"], batch["generator"]
    return Conditions(
        hour[0, column], hour[1, column], hour[2, column], hour[3, column], hour[4, column],
        hour[5, column], hour[6, column], hour[7, column], hour[8, column], hour[9, column],
        Generator(units[0, column], units[1, column], units[2, column]),
    )  # fmt: skip


@step
def point_in(table: Floats, column: int) -> Point:
    return Point(table[0, column], table[1, column], table[2, column], table[3, column])


@step
def offer_in(table: Floats, column: int) -> Offer:
    return Offer(table[0, column], table[1, column], table[2, column], table[3, column])


@step
def use_in(table: Floats, column: int) -> Use:
    return Use(table[0, column], table[1, column], table[2, column])


@step
def line_in(batch: Record, column: int) -> Line:
    return Line(
        point_in(batch["at_zero"], column),
        point_in(batch["per_kw"], column),
        batch["low"][column],
        batch["high"][column],
    )


@step
def put_line(batch: Record, column: int, line: Line) -> None:
    put(batch["at_zero"], column, line.at_zero)
    put(batch["per_kw"], column, line.per_kw)
    batch["low"][column], batch["high"][column] = line.low, line.high
