"""The cheapest way to run for one hour, with the chiller off or on, under a cap on grid draw.

The generator's heat goes to the chiller and, in turn, to heating, the tank and the dump. With any one of those
three, the operating points form a rectangle over which all but the generator's fuel is linear. So the best lies on
the two sides that give first call to the use that pays more, or on a line where the draw is at its least or at the cap.

A batch of hours is solved at once. As under a rule, a loop over them may only choose between two values.
"""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.batch import columns, hour_in, offer_in, point_in, put, put_line, use_in
from xlchp.dispatch.least_cost.grades import best_of_two_grades
from xlchp.dispatch.least_cost.output import line_between, line_from, may_beat, moved, search_lines
from xlchp.dispatch.least_cost.records import COST, GENERATION, NOISE_KW, Conditions, Line, Offer, Point, Use
from xlchp.jit import Record, never_inline, short_loops, stage, step

NO_TANK = Offer(drawn=0.0, draw_price=0.0, stored=0.0, store_price=0.0)
_PROHIBITIVE, _TIE = 1e3, 1e-9


class Side(NamedTuple):
    """More heat for one use. `per_kw` is what each kW of output adds to a point, for `length` kW."""

    per_kw: Point
    length: float
    kw_per_draw: float


@step
def side_for(machine: Record, hour: Conditions, use: Use, to_chiller: float) -> Side:
    theta = machine.power_heat_ratio
    heat = 1 / theta
    return Side(
        per_kw=Point(
            cost=hour.om - use.value * heat,
            grid=-1 - use.saves * heat,
            generation=1.0,
            chiller=to_chiller * heat,
        ),
        length=use.heat * theta,
        kw_per_draw=theta / (theta + use.saves),
    )


@step
def chiller_side(machine: Record, hour: Conditions, heat: float) -> Side:
    return side_for(machine, hour, Use(heat=heat, value=0.0, saves=machine.chiller_saves), 1.0)


@step
def end_of(start: Point, side: Side) -> Point:
    return moved(start, side.per_kw, side.length)


@step
def shifted(point: Point, cost: float, grid: float) -> Point:
    return Point(
        cost=point.cost + cost, grid=point.grid + grid, generation=point.generation, chiller=point.chiller
    )


@step
def billed(point: Point, price: float) -> Point:
    return shifted(point, price * point.grid, 0.0)


@step
def output_at(start: Point, side: Side, grid: float) -> float:
    """How many more kW bring the draw down to `grid`."""
    return (start.grid - grid) * side.kw_per_draw


@step
def crossing(start: Point, first: Side, second: Side, grid: float) -> Point:
    corner = end_of(start, first)
    early, late = (
        moved(start, first.per_kw, output_at(start, first, grid)),
        moved(corner, second.per_kw, output_at(corner, second, grid)),
    )
    return early if corner.grid < grid else late


class Rectangle(NamedTuple):
    """`gain` is the electricity that a kW of heat saves in the chiller beyond the `other` use, which has a `value`."""

    start: Point
    chiller: Side
    other: Side
    gain: float
    value: float


@step
def rectangle_in(machine: Record, batch: Record, column: int, chiller_on: bool) -> Rectangle:
    hour, use = hour_in(batch, column), use_in(batch["use"], column)
    return Rectangle(
        start=point_in(batch["start"], column),
        chiller=chiller_side(machine, hour, (hour.chiller_most - machine.chiller_least) * chiller_on),
        other=side_for(machine, hour, use, 0.0),
        gain=machine.chiller_saves - use.saves,
        value=use.value,
    )


@stage
def draw_sides(
    machine: Record, batch: Record, count: int, chiller_on: bool, selling: bool, second: bool
) -> int:
    """Give each hour the part of a side on which it buys, or sells. Gives how many may be worth searching."""
    never_inline()
    promising = 0
    for column in columns(count):
        hour, shape = hour_in(batch, column), rectangle_in(machine, batch, column, chiller_on)
        # A choice between two arrays would not vectorise.
        price = hour.sell * selling + batch["buy"][column] * (not selling)
        least = max(hour.least_grid, -np.inf if selling else 0.0)
        cap = max(batch["limit"][column], hour.least_grid)
        most = 0.0 if selling else cap
        cool = chiller_on & (shape.gain * price > shape.value)
        first, following = (shape.chiller, shape.other) if cool else (shape.other, shape.chiller)
        corner = end_of(shape.start, first)
        start, side = (corner, following) if second else (shape.start, first)
        low, high = max(output_at(start, side, most), 0.0), min(output_at(start, side, least), side.length)
        line = line_from(machine, hour, billed(start, price), billed(side.per_kw, price), low, high)
        line = only_if(line, (shape.other.length > 0) & ((least < 0) | (not selling)))
        put_line(batch, column, line)
        promising += may_beat(machine, hour, line, batch["best"][COST, column])
    return promising


@step
def only_if(line: Line, wanted: bool) -> Line:
    return Line(line.at_zero, line.per_kw, line.low, line.high if wanted else -1.0)


@stage
def draw_crossings(machine: Record, batch: Record, count: int, at_cap: bool) -> int:
    """Likewise the line between the two pairs of sides, if a lower or a higher draw would favour the other pair."""
    never_inline()
    promising = 0
    for column in columns(count):
        hour, (start, chiller, other, gain, value) = (
            hour_in(batch, column),
            rectangle_in(machine, batch, column, True),
        )
        buy, cap = batch["buy"][column], max(batch["limit"][column], hour.least_grid)
        cool_if_full = (gain * hour.sell > value) if hour.least_grid < 0 else gain < 0
        grid, cool = (cap, gain > 0) if at_cap else (max(hour.least_grid, 0.0), cool_if_full)
        crosses = (
            (end_of(end_of(start, other), chiller).grid < grid) & (grid < start.grid) & (other.length > 0)
        )
        one, another = crossing(start, chiller, other, grid), crossing(start, other, chiller, grid)
        line = line_between(machine, hour, billed(one, buy), billed(another, buy))
        line = only_if(line, crosses & (cool != (gain * buy > value)))
        put_line(batch, column, line)
        promising += may_beat(machine, hour, line, batch["best"][COST, column])
    return promising


@step
def idle(
    machine: Record, batch: Record, column: int, chiller_on: bool
) -> tuple[Point, Point, tuple[Use, ...]]:
    """The hour with no output; the same billed, if it can be run so; and the uses of heat, in turn."""
    hour, offer, heaters = (
        hour_in(batch, column),
        offer_in(batch["offer"], column),
        machine.electricity_per_heat,
    )
    drawn, most = min(offer.drawn, hour.hot_water), (hour.load - hour.least_grid) * (1 / heaters)
    drawn = most if hour.load - heaters * drawn < hour.least_grid else drawn
    boiler, left = hour.fuel * machine.fuel_per_heat, hour.heating - drawn
    start = Point(
        cost=boiler * left + offer.draw_price * drawn,
        grid=hour.load - heaters * drawn + machine.pumps_kw * chiller_on,
        generation=0.0,
        chiller=0.0,
    )
    uses = (
        Use(heat=left, value=boiler, saves=heaters),
        Use(heat=drawn, value=offer.draw_price, saves=0.0),
        Use(heat=offer.stored, value=offer.store_price, saves=0.0),
        Use(heat=hour.generator.capacity_kw * (1 / machine.power_heat_ratio), value=0.0, saves=0.0),
    )
    stopped = billed(start, batch["buy"][column])
    allowed = (start.grid <= max(batch["limit"][column], hour.least_grid)) & (not chiller_on)
    return start, shifted(stopped, 0.0 if allowed else np.inf, 0.0), uses


@step
def joined(use: Use, following: Use) -> tuple[Use, Use]:
    """Uses in a row that are worth the same make one rectangle, the later."""
    same = (use.value == following.value) & (use.saves == following.saves)
    both = Use(heat=use.heat + following.heat, value=use.value, saves=use.saves)
    return (Use(0.0, 0.0, 0.0), both) if same | (following.heat == 0) else (use, following)


@stage
def begin(machine: Record, batch: Record, count: int, chiller_on: bool) -> int:
    """Fill each hour's `uses`, its first rectangle's `start` and its `best` so far. Gives how many are limited."""
    never_inline()
    capped = 0
    for column in columns(count):
        start, best, (heating, drawn, stored, dumped) = idle(machine, batch, column, chiller_on)
        least = chiller_side(machine, hour_in(batch, column), machine.chiller_least * chiller_on)
        heating, drawn = joined(heating, drawn)
        drawn, stored = joined(drawn, stored)
        stored, dumped = joined(stored, dumped)
        put(batch["uses"][0], column, heating)
        put(batch["uses"][1], column, drawn)
        put(batch["uses"][2], column, stored)
        put(batch["uses"][3], column, dumped)
        put(batch["start"], column, end_of(start, least))
        put(batch["best"], column, best)
        capped += batch["limit"][column] < start.grid
    return capped


@stage
def cheapest(machine: Record, batch: Record, count: int, chiller_on: bool) -> None:
    """Fill `best`, under each hour's `offer` and `limit`, with energy at `buy`.

    Its cost is the hour's fuel, O&M, tank heat and energy; it is infinite if no point keeps the limit.
    """
    never_inline()
    if machine.two_grades:
        for column in columns(count):
            hour, (start, best, uses) = hour_in(batch, column), idle(machine, batch, column, chiller_on)
            buy, cap = batch["buy"][column], max(batch["limit"][column], hour.least_grid)
            put(
                batch["best"],
                column,
                best_of_two_grades(machine, hour, start, uses, buy, chiller_on, cap, best),
            )
        return
    capped = begin(machine, batch, count, chiller_on)
    for place in range(4):
        reached = 0
        for column in columns(count):
            use = use_in(batch["uses"][place], column)
            put(batch["use"], column, use)
            reached += (use.heat > 0) & (
                batch["start"][GENERATION, column] <= hour_in(batch, column).generator.capacity_kw
            )
        if not reached:
            continue
        for selling in range(1 + (machine.least_grid < 0)):
            for second in range(1 + chiller_on):
                if draw_sides(machine, batch, count, chiller_on, selling == 1, second == 1):
                    search_lines(machine, batch, count)
        for at_cap in range(chiller_on * (1 + (capped > 0))):
            if draw_crossings(machine, batch, count, at_cap == 1):
                search_lines(machine, batch, count)
        for column in columns(count):
            shape = rectangle_in(machine, batch, column, chiller_on)
            put(batch["start"], column, end_of(shape.start, shape.other))


@stage
def nearest(machine: Record, batch: Record, count: int, chiller_on: bool) -> None:
    """Fill `found` with each hour's cheapest point under its `cap` or, if there is none, the one that draws least."""
    never_inline()
    lacking = 0
    for column in columns(count):
        batch["buy"][column], batch["limit"][column] = hour_in(batch, column).buy, batch["cap"][column]
    cheapest(machine, batch, count, chiller_on)
    for column in columns(count):
        put(batch["found"], column, point_in(batch["best"], column))
        lacking += (batch["best"][COST, column] == np.inf) & (batch["cap"][column] < np.inf)
        batch["buy"][column], batch["limit"][column] = batch["buy"][column] + _PROHIBITIVE, np.inf
    if lacking:
        cheapest(machine, batch, count, chiller_on)
        for column in columns(count):
            point = point_in(batch["best"], column)
            if batch["found"][COST, column] == np.inf > point.cost:
                put(batch["found"], column, shifted(point, -_PROHIBITIVE * max(point.grid, 0.0), 0.0))


@stage
def trading(machine: Record, batch: Record, count: int, chiller_on: bool, tank_om: float) -> None:
    """As `nearest`, but tank heat is bought and sold at `heat`, whatever the tank holds. Never above the truth."""
    short_loops()
    heaters = machine.electricity_per_heat
    for column in columns(count):
        heat = batch["heat"][column]
        helps = heaters > 0 or heat + tank_om < hour_in(batch, column).fuel * machine.fuel_per_heat
        put(batch["offer"], column, Offer(machine.most_out * helps, heat + tank_om, machine.most_in, heat))
    nearest(machine, batch, count, chiller_on)
    # With electric heat, drawing only enough to reach the cap is taken as free, and to reach the least draw as
    # always possible.
    for to_floor in range(2 if heaters else 0):
        for column in columns(count):
            hour, heat = hour_in(batch, column), batch["heat"][column]
            put(batch["offer"], column, Offer(0.0, 0.0, machine.most_in, heat))
            batch["buy"][column] = (heat + tank_om) / heaters if to_floor else hour.buy
            reached = max(hour.least_grid, 0.0) if to_floor else batch["cap"][column]
            batch["limit"][column] = reached + heaters * min(machine.most_out, hour.hot_water)
        cheapest(machine, batch, count, chiller_on)
        for column in columns(count):
            hour, found = hour_in(batch, column), point_in(batch["found"], column)
            relief, floor = heaters * min(machine.most_out, hour.hot_water), max(hour.least_grid, 0.0)
            point = shifted(
                point_in(batch["best"], column), (hour.buy - batch["buy"][column]) * floor, -relief
            )
            if point.cost + _TIE < (found.cost if found.grid <= batch["cap"][column] + NOISE_KW else np.inf):
                put(batch["found"], column, point)
