"""The cheapest way to run for one hour, with the chiller off or on, under a cap on grid draw.

The generator's heat goes to the chiller and, in turn, to heating, the tank and the dump. With any one of those
three, the operating points form a rectangle over which all but the generator's fuel is linear. So the best lies on
the two sides that give first call to the use that pays more, or on a line where the draw is at its least or at the cap.
"""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.grades import best_of_two_grades
from xlchp.dispatch.least_cost.output import best_along, best_on_line, moved
from xlchp.dispatch.least_cost.records import Conditions, Model, Offer, Point, Use
from xlchp.dispatch.plant.generator import Generator, generator_at, in_service
from xlchp.jit import Record, never_inline, stage, step

NO_TANK = Offer(drawn=0.0, draw_price=0.0, stored=0.0, store_price=0.0)
NOWHERE = Point(cost=np.inf, grid=np.inf, generation=0.0, chiller=0.0)
_NO_MORE = Use(heat=-1.0, value=0.0, saves=-1.0)
_PROHIBITIVE = 1e3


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


class Way(NamedTuple):
    """Making more heat for one use. `per_kw` is what each kW of output adds to a point, for `length` kW."""

    per_kw: Point
    length: float
    kw_per_draw: float


@step
def way_of(machine: Record, hour: Conditions, use: Use, to_chiller: float) -> Way:
    theta = machine.power_heat_ratio
    heat = 1 / theta
    return Way(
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
def end_of(start: Point, way: Way) -> Point:
    return moved(start, way.per_kw, way.length)


@step
def shifted(point: Point, cost: float, grid: float) -> Point:
    return Point(
        cost=point.cost + cost, grid=point.grid + grid, generation=point.generation, chiller=point.chiller
    )


@step
def billed(point: Point, price: float) -> Point:
    return shifted(point, price * point.grid, 0.0)


@step
def output_at(start: Point, way: Way, grid: float) -> float:
    """How many more kW bring the draw down to `grid`."""
    return (start.grid - grid) * way.kw_per_draw


@step
def best_on_side(
    machine: Record, hour: Conditions, start: Point, way: Way, least: float, most: float, price: float, best: Point
) -> Point:  # fmt: skip
    """Search the part of a side whose draw lies between `least` and `most`."""
    first, last = max(output_at(start, way, most), 0.0), min(output_at(start, way, least), way.length)
    return best_along(machine, hour, billed(start, price), billed(way.per_kw, price), first, last, best)


@step
def crossing(start: Point, first: Way, second: Way, grid: float) -> Point:
    corner = end_of(start, first)
    if corner.grid < grid:
        return moved(start, first.per_kw, output_at(start, first, grid))
    return moved(corner, second.per_kw, output_at(corner, second, grid))


@step
def best_in_rectangle(
    machine: Record,
    hour: Conditions,
    buy: float,
    start: Point,
    use: Use,
    chiller: Way,
    cap: float,
    best: Point,
) -> Point:
    other, gain, floor = (
        way_of(machine, hour, use, 0.0),
        machine.chiller_saves - use.saves,
        max(hour.least_grid, 0.0),
    )
    end_grid = end_of(end_of(start, other), chiller).grid
    cool_if_buying, cool_if_selling = gain * buy > use.value, gain * hour.sell > use.value
    for selling in range(int(start.grid < floor), 1 + (max(end_grid, hour.least_grid) < 0)):
        least, most, price, cool = (
            (hour.least_grid, 0.0, hour.sell, cool_if_selling)
            if selling
            else (floor, cap, buy, cool_if_buying)
        )
        first, second = (chiller, other) if cool else (other, chiller)
        if first.length > 0:
            best = best_on_side(machine, hour, start, first, least, most, price, best)
        if second.length > 0:
            best = best_on_side(machine, hour, end_of(start, first), second, least, most, price, best)
    # Between the two pairs of sides, if a lower or higher draw would favour the other pair.
    cool_if_full = cool_if_selling if hour.least_grid < 0 else gain < 0
    for grid, cool in ((floor, cool_if_full), (cap, gain > 0)):
        if chiller.length > 0 and cool != cool_if_buying and end_grid < grid < start.grid:
            one, another = crossing(start, chiller, other, grid), crossing(start, other, chiller, grid)
            best = best_on_line(machine, hour, billed(one, buy), billed(another, buy), best)
    return best


@stage
def cheapest(
    machine: Record, hour: Conditions, offer: Offer, buy: float, chiller_on: bool, cap: float
) -> Point:
    """The cost is the hour's fuel, O&M, tank heat and energy at `buy`; it is infinite if no point keeps the cap."""
    never_inline()
    heaters, drawn, cap = (
        machine.electricity_per_heat,
        min(offer.drawn, hour.hot_water),
        max(cap, hour.least_grid),
    )
    if hour.load - heaters * drawn < hour.least_grid:
        drawn = (hour.load - hour.least_grid) / heaters
    boiler, left = hour.fuel * machine.fuel_per_heat, hour.heating - drawn
    start = Point(
        cost=boiler * left + offer.draw_price * drawn,
        grid=hour.load - heaters * drawn,
        generation=0.0,
        chiller=0.0,
    )
    uses = (
        Use(heat=left, value=boiler, saves=heaters),
        Use(heat=drawn, value=offer.draw_price, saves=0.0),
        Use(heat=offer.stored, value=offer.store_price, saves=0.0),
        Use(heat=hour.generator.capacity_kw / machine.power_heat_ratio, value=0.0, saves=0.0),
    )
    best, room = NOWHERE, 0.0
    if chiller_on:
        start = shifted(start, 0.0, machine.pumps_kw)
    elif start.grid <= cap:
        best = billed(start, buy)
    if machine.two_grades:
        return best_of_two_grades(machine, hour, start, uses, buy, chiller_on, cap, best)
    if chiller_on:
        room = hour.chiller_most - machine.chiller_least
        least = Use(heat=machine.chiller_least, value=0.0, saves=machine.chiller_saves)
        start = end_of(start, way_of(machine, hour, least, 1.0))
    chiller = way_of(machine, hour, Use(heat=room, value=0.0, saves=machine.chiller_saves), 1.0)
    # Uses in a row that are worth the same make one rectangle.
    use = uses[0]
    for following in (uses[1], uses[2], uses[3], _NO_MORE):
        if (
            use.heat > 0
            and following.heat != 0
            and (use.value != following.value or use.saves != following.saves)
        ):
            best = best_in_rectangle(machine, hour, buy, start, use, chiller, cap, best)
            start, use = end_of(start, way_of(machine, hour, use, 0.0)), following
            if start.generation > hour.generator.capacity_kw:
                break
        elif following.heat != 0:
            use = Use(heat=use.heat + following.heat, value=following.value, saves=following.saves)
    return best


@step
def nearest(machine: Record, hour: Conditions, offer: Offer, chiller_on: bool, cap: float) -> Point:
    """The cheapest point under the cap or, if there is none, the one that draws least."""
    point = cheapest(machine, hour, offer, hour.buy, chiller_on, cap)
    if point.cost < np.inf:
        return point
    point = cheapest(machine, hour, offer, _PROHIBITIVE + hour.buy, chiller_on, np.inf)
    return shifted(point, -_PROHIBITIVE * max(point.grid, 0.0), 0.0) if point.cost < np.inf else point


@step
def trading(
    machine: Record, hour: Conditions, chiller_on: bool, cap: float, heat: float, tank_om: float
) -> Point:
    """As `nearest`, but tank heat is bought and sold at a price, whatever the tank holds. Never above the truth."""
    price, heaters = heat + tank_om, machine.electricity_per_heat
    alone = Offer(drawn=0.0, draw_price=0.0, stored=machine.most_in, store_price=heat)
    helped = Offer(drawn=machine.most_out, draw_price=price, stored=machine.most_in, store_price=heat)
    if heaters == 0:
        return nearest(
            machine, hour, helped if price < hour.fuel * machine.fuel_per_heat else alone, chiller_on, cap
        )
    # With electric heat, drawing only enough to reach the cap is taken as free, and to reach the least draw as
    # always possible.
    relief, floor = heaters * min(machine.most_out, hour.hot_water), max(hour.least_grid, 0.0)
    best = nearest(machine, hour, helped, chiller_on, cap)
    for buy, most_drawn in ((hour.buy, cap + relief), (price / heaters, floor + relief)):
        point = shifted(
            cheapest(machine, hour, alone, buy, chiller_on, most_drawn), (hour.buy - buy) * floor, -relief
        )
        if point.cost < (best.cost if best.grid <= cap else np.inf):
            best = point
    return best
