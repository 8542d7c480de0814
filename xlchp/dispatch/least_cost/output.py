"""The cheapest output on a straight line of operating points, along which only the fuel is not linear.

Units are most efficient at full load, so no count between the lowest and the two highest can be cheapest. With any
one count, the cheapest output is at an end of its range or where the fuel's slope balances the line's.
"""

import numpy as np

from xlchp.dispatch.least_cost.batch import columns, hour_in, line_in, point_in, put
from xlchp.dispatch.least_cost.records import MARGINS, Conditions, Line, Point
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
def line_from(
    machine: Record, hour: Conditions, start: Point, per_kw: Point, first: float, last: float
) -> Line:
    """From `first` to `last` kW past `start`, as far as the generator can run there."""
    return Line(
        at_zero=moved(start, per_kw, -start.generation),
        per_kw=per_kw,
        low=max(start.generation + first, hour.generator.unit_kw * machine.dg_min_output),
        high=min(start.generation + last, hour.generator.capacity_kw),
    )


@step
def line_between(machine: Record, hour: Conditions, one: Point, other: Point) -> Line:
    length = other.generation - one.generation
    share = 1 / length if abs(length) > ROUNDING * one.generation else 0.0
    per_kw = Point(
        cost=(other.cost - one.cost) * share,
        grid=(other.grid - one.grid) * share,
        generation=1.0,
        chiller=(other.chiller - one.chiller) * share,
    )
    return line_from(machine, hour, one, per_kw, min(length, 0.0), max(length, 0.0))


@step
def may_beat(machine: Record, hour: Conditions, line: Line, cost: float) -> bool:
    """Whether it would, were every load as efficient as the best."""
    slope = line.per_kw.cost + hour.dg_fuel * hour.generator.heat_rate * machine.least_fuel_factor
    least = line.at_zero.cost + min(slope * line.low, slope * line.high)
    return (line.low <= line.high * (1 + ROUNDING)) & (least < cost)


@step
def counts_to_try(machine: Record) -> int:
    return min(int(machine.dg_units), 3)


@step
def running_range(machine: Record, hour: Conditions, line: Line, choice: int) -> tuple[float, float, float]:
    """The highest count of units, the next or the lowest; and the outputs on the line that it is for."""
    unit_kw = hour.generator.unit_kw
    output = min(line.high, line.low if choice == 2 else np.inf)
    units = max(fewest_units(hour.generator, output) - (choice == 1), 1.0)
    low = max(line.low, units * unit_kw * machine.dg_min_output, (units - 1) * unit_kw * (1 + 1e-9))
    return units, low, min(line.high, units * unit_kw)


@step
def cheaper(
    machine: Record, hour: Conditions, line: Line, units: float, output: float, allowed: bool, best: Point
) -> Point:
    point = moved(line.at_zero, line.per_kw, output)
    cost = point.cost + hour.dg_fuel * fuel_burned(machine, hour.generator, output, units)
    better = allowed & (output > 0) & (cost < best.cost)
    return Point(cost, point.grid, output, point.chiller) if better else best


@step
def best_end(machine: Record, hour: Conditions, line: Line, choice: int, best: Point) -> Point:
    units, low, high = running_range(machine, hour, line, choice)
    allowed = low <= high * (1 + ROUNDING)
    best = cheaper(machine, hour, line, units, high, allowed, best)
    return cheaper(machine, hour, line, units, min(low, high), allowed, best)


@step
def margin_place(machine: Record, hour: Conditions, line: Line) -> float:
    """Where in `load_at_margin` one more kWh burns just what it gains on the line."""
    margin = -line.per_kw.cost / (hour.dg_fuel * hour.generator.heat_rate)
    return (margin - machine.lowest_margin) * machine.margins_per_unit


@step
def best_inside(machine: Record, hour: Conditions, line: Line, place: float, best: Point) -> Point:
    below = int(place)
    under, over = machine.load_at_margin[below], machine.load_at_margin[below + 1]
    unit_kw = (under + (place - below) * (over - under)) * hour.generator.unit_kw
    for choice in range(counts_to_try(machine)):
        units, low, high = running_range(machine, hour, line, choice)
        if low < units * unit_kw < high:
            best = cheaper(machine, hour, line, units, units * unit_kw, True, best)
    return best


@step
def best_on_line(machine: Record, hour: Conditions, line: Line, best: Point) -> Point:
    """Its cheapest point, or `best` if none beats that."""
    if not may_beat(machine, hour, line, best.cost):
        return best
    for choice in range(counts_to_try(machine)):
        best = best_end(machine, hour, line, choice, best)
    place = margin_place(machine, hour, line)
    return best_inside(machine, hour, line, place, best) if 0 < place < MARGINS else best


@stage
def search_ends(machine: Record, batch: Record, count: int, choice: int) -> int:
    """Gives how many of the lines may be cheapest inside."""
    never_inline()
    inside = 0
    for column in columns(count):
        hour, line, point = hour_in(batch, column), line_in(batch, column), point_in(batch["best"], column)
        place = margin_place(machine, hour, line) * may_beat(machine, hour, line, point.cost)
        put(batch["best"], column, best_end(machine, hour, line, choice, point))
        batch["place"][column] = place
        inside += (place > 0) & (place < MARGINS)
    return inside


@stage
def search_lines(machine: Record, batch: Record, count: int) -> None:
    """`best_on_line` for each hour of a batch. Looking in a table does not vectorise, so that has its own loop."""
    never_inline()
    best, inside = batch["best"], 0
    for choice in range(counts_to_try(machine)):
        inside += search_ends(machine, batch, count, choice)
    for column in columns(count if inside else 0):
        place = batch["place"][column]
        if 0 < place < MARGINS:
            hour, line, point = hour_in(batch, column), line_in(batch, column), point_in(best, column)
            put(best, column, best_inside(machine, hour, line, place, point))
