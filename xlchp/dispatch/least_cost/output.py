"""The cheapest output on a straight line of operating points, along which only the fuel is not linear."""

import numpy as np

from xlchp.dispatch.least_cost.records import MARGINS, Conditions, Point
from xlchp.dispatch.plant.balance import Running, balance, within_reach
from xlchp.dispatch.plant.generator import ROUNDING, fewest_units, fuel_burned
from xlchp.jit import Record, never_inline, stage, step


@step
def moved(point: Point, per_kw: Point, kw: float) -> Point:
    return Point(
        cost=point.cost + kw * per_kw.cost,
        grid=point.grid + kw * per_kw.grid,
        generation=point.generation + kw * per_kw.generation,
        chiller=point.chiller + kw * per_kw.chiller,
    )


@step
def running_at(machine: Record, hour: Conditions, generation: float, chiller_heat: float) -> Running:
    """The plant's balance at a chosen output and heat to the chiller."""
    fuel = fuel_burned(machine, hour.generator, generation, fewest_units(hour.generator, generation))
    pumps_kw = machine.pumps_kw if chiller_heat > 0 else 0.0
    cooling = chiller_heat * machine.ac_cop
    return balance(
        machine, within_reach(machine, hour.heating, generation, cooling), generation, cooling, pumps_kw, fuel
    )


@step
def balanced_load(machine: Record, margin: float) -> float:
    """The load fraction at which one more kWh burns `margin` times the full-load fuel, or 0 if there is none."""
    place = (margin - machine.lowest_margin) * machine.margins_per_unit
    if not 0 < place < MARGINS:
        return 0.0
    below = int(place)
    low, high = machine.load_at_margin[below], machine.load_at_margin[below + 1]
    return low + (place - below) * (high - low)


@step
def cheapest_load(
    machine: Record, hour: Conditions, units: float, low: float, high: float, slope: float
) -> tuple[float, float]:
    """With so many units running, the least of `slope` x output + its fuel cost, and that output."""
    generator = hour.generator
    balanced = (
        balanced_load(machine, -slope * (1 / (hour.dg_fuel * generator.heat_rate)))
        * units
        * generator.unit_kw
    )
    best, chosen = slope * high + hour.dg_fuel * fuel_burned(machine, generator, high, units), high
    for output in (low, balanced if low < balanced < high else low):
        cost = slope * output + hour.dg_fuel * fuel_burned(machine, generator, output, units)
        best, chosen = (cost, output) if (cost < best) & (output > 0) else (best, chosen)
    return best, chosen


@stage
def cheapest_units(
    machine: Record, hour: Conditions, low: float, high: float, slope: float
) -> tuple[float, float]:
    """As `cheapest_load`, for any number of units.

    Units are most efficient at full load, so no count between the lowest and the two highest can be cheapest.
    """
    never_inline()
    generator, best, chosen = hour.generator, np.inf, 0.0
    units, most = max(fewest_units(generator, low), 1.0), max(fewest_units(generator, high), 1.0)
    while units <= most:
        running_kw = units * generator.unit_kw
        first = max(low, running_kw * machine.dg_min_output, (running_kw - generator.unit_kw) * (1 + 1e-9))
        last = min(high, running_kw)
        if first <= last * (1 + ROUNDING):
            cost, output = cheapest_load(machine, hour, units, min(first, last), last, slope)
            if cost < best:
                best, chosen = cost, output
        units = max(units + 1, most - 1)
    return best, chosen


@step
def best_along(
    machine: Record, hour: Conditions, start: Point, per_kw: Point, first: float, last: float, best: Point
) -> Point:
    """The cheapest point from `first` to `last` kW past `start`, whose cost lacks the generator's fuel; or `best`."""
    generator, slope = hour.generator, per_kw.cost
    least = generator.unit_kw * machine.dg_min_output
    low, high = max(start.generation + first, least), min(start.generation + last, generator.capacity_kw)
    if low > high * (1 + ROUNDING) or high <= 0:
        return best
    at_zero = start.cost - slope * start.generation
    least_slope = slope + hour.dg_fuel * generator.heat_rate * machine.least_fuel_factor
    if at_zero + least_slope * (high if least_slope < 0 else low) >= best.cost:
        return best
    if generator.unit_kw < generator.capacity_kw:
        cost, output = cheapest_units(machine, hour, min(low, high), high, slope)
    else:
        cost, output = cheapest_load(machine, hour, 1.0, min(low, high), high, slope)
    if at_zero + cost >= best.cost:
        return best
    point = moved(start, per_kw, output - start.generation)
    return Point(cost=at_zero + cost, grid=point.grid, generation=output, chiller=point.chiller)


@step
def best_on_line(machine: Record, hour: Conditions, start: Point, end: Point, best: Point) -> Point:
    """As `best_along`, between two points."""
    if start.generation > end.generation:
        start, end = end, start
    length = end.generation - start.generation
    share = 1 / length if length > ROUNDING * end.generation else 0.0
    per_kw = Point(
        cost=(end.cost - start.cost) * share,
        grid=(end.grid - start.grid) * share,
        generation=1.0,
        chiller=(end.chiller - start.chiller) * share,
    )
    return best_along(machine, hour, start, per_kw, 0.0, length, best)
