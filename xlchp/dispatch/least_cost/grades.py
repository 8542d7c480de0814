"""The cheapest way to run for one hour where there are two grades of heat.

With recovered heat Q, of which the chiller takes c, the steam served is the least of Q - c, t Q (less c for a
double-effect chiller) and s H. The rest goes in turn to hot water, the tank and the dump. With any one of each, the
operating points form a polygon over which all but the generator's fuel is linear. At any Q the best c is then at one
end of its range, so the best point lies on a side.
"""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.output import best_on_line, line_between
from xlchp.dispatch.least_cost.records import Conditions, Point, Use
from xlchp.jit import Record, never_inline, stage, step

_FLAT, _NOISE_KW = 1e-12, 1e-9


class Linear(NamedTuple):
    """constant + per_heat x Q + per_chiller x c"""

    constant: float
    per_heat: float
    per_chiller: float


@step
def plus(one: Linear, times: float, other: Linear, constant: float) -> Linear:
    return Linear(
        constant=one.constant + times * other.constant + constant,
        per_heat=one.per_heat + times * other.per_heat,
        per_chiller=one.per_chiller + times * other.per_chiller,
    )


@step
def along(value: Linear, chiller: Linear) -> tuple[float, float]:
    """Its constant and its slope in Q, on the line where c is `chiller`."""
    return (
        value.constant + value.per_chiller * chiller.constant,
        value.per_heat + value.per_chiller * chiller.per_heat,
    )


@step
def point_at(machine: Record, cost: Linear, grid: Linear, chiller: Linear, heat: float) -> Point:
    taken = chiller.constant + chiller.per_heat * heat
    return Point(
        cost=cost.constant + cost.per_heat * heat + cost.per_chiller * taken,
        grid=grid.constant + grid.per_heat * heat + grid.per_chiller * taken,
        generation=heat * machine.power_heat_ratio,
        chiller=taken,
    )


@stage
def best_in_polygon(
    machine: Record,
    hour: Conditions,
    sides: tuple[Linear, ...],
    tried: int,
    cost: Linear,
    grid: Linear,
    best: Point,
) -> Point:
    """Within it, none of `sides` is negative. Only the first `tried` of them can hold the best point."""
    never_inline()
    for index in range(tried):
        side = sides[index]
        if abs(side.per_chiller) < _FLAT or (side.per_chiller > 0) != (cost.per_chiller >= 0):
            continue
        if side.constant == np.inf:
            continue
        per_chiller = -1 / side.per_chiller
        chiller = Linear(side.constant * per_chiller, side.per_heat * per_chiller, 0.0)
        low, high = 0.0, hour.generator.capacity_kw / machine.power_heat_ratio
        for other in sides:
            constant, slope = along(other, chiller)
            if constant + slope * low < -_NOISE_KW:
                low = -constant / slope if slope > _FLAT else np.inf
            elif constant + slope * high < -_NOISE_KW:
                high = max(-constant / slope, low)
            if low > high + _NOISE_KW:
                break
        else:
            start, end = (
                point_at(machine, cost, grid, chiller, low),
                point_at(machine, cost, grid, chiller, high),
            )
            best = best_on_line(machine, hour, line_between(machine, hour, start, end), best)
    return best


@stage
def best_of_two_grades(
    machine: Record, hour: Conditions, idle: Point, uses: tuple[Use, ...], buy: float, chiller_on: bool, cap: float,
    best: Point,
) -> Point:  # fmt: skip
    """`idle` is the hour with no output, and the first of `uses` is all the heating that the tank leaves."""
    never_inline()
    theta, steam = machine.power_heat_ratio, hour.heating - hour.hot_water
    least, most = (machine.chiller_least, hour.chiller_most) if chiller_on else (0.0, 0.0)
    zero, spare = Linear(0.0, 0.0, 0.0), Linear(0.0, 1.0, -1.0)
    limits = (Linear(steam, 0.0, 0.0), Linear(0.0, machine.dg_steam_share, -machine.ac_needs_steam), spare)
    most_heat, heating = hour.generator.capacity_kw / theta, uses[0]
    lowest_grid = idle.grid - theta * most_heat - machine.chiller_saves * most - heating.saves * heating.heat
    # Only a single-effect chiller can leave less heat than is hot enough for steam.
    for limit in range(3 if chiller_on and not machine.ac_needs_steam else 2):
        if limit == 0 and machine.dg_steam_share * most_heat < steam:
            continue
        served, filled = limits[limit], 0.0
        rest = plus(spare, -1.0, served, 0.0)
        cost = plus(Linear(idle.cost, hour.om * theta, 0.0), -heating.value, served, 0.0)
        grid = plus(Linear(idle.grid, -theta, -machine.chiller_saves), -heating.saves, served, 0.0)
        for place, use in enumerate(uses):
            room = use.heat - steam * (place == 0)
            if room <= 0 or filled > (most_heat - least) * (limit < 2):
                continue
            used = plus(rest, 0.0, zero, -filled)
            draw = plus(grid, -use.saves, used, 0.0)
            for selling in range(1 + (max(hour.least_grid, lowest_grid) < 0)):
                low, high = (hour.least_grid, 0.0) if selling else (max(hour.least_grid, 0.0), cap)
                sides = (
                    Linear(-least, 0.0, 1.0),
                    Linear(most, 0.0, -1.0),
                    used,
                    plus(zero, -1.0, used, room),
                    plus(limits[(limit + 1) % 3], -1.0, served, 0.0),
                    plus(limits[(limit + 2) % 3], -1.0, served, 0.0),
                    served,
                    plus(draw, 0.0, zero, -low),
                    plus(zero, -1.0, draw, high),
                )
                billed = plus(plus(cost, -use.value, used, 0.0), hour.sell if selling else buy, draw, 0.0)
                best = best_in_polygon(
                    machine, hour, sides, len(sides) if chiller_on else 2, billed, draw, best
                )
            cost, grid = plus(cost, 0.0, zero, -use.value * room), plus(grid, 0.0, zero, -use.saves * room)
            filled += room
    return best
