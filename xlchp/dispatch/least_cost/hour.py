"""The cheapest way to run for one hour, with the chiller off or on, under a cap on grid draw.

The generator's heat goes to the chiller and, in turn, to heating, the tank and the dump. With any one of those
three, the operating points form a rectangle over which all but the generator's fuel is linear. So the best lies on
the two sides that give first call to the use that pays more, or on a line where the draw is zero or at the cap.
"""

import numpy as np

from xlchp.dispatch.least_cost.output import best_on_line, between
from xlchp.dispatch.least_cost.records import Point, Terms
from xlchp.jit import Record, keep_apart, stage, step


@step
def terms_at(site: Record, machine: Record, prices: Record, index: int) -> Terms:
    """An hour without the tank."""
    return Terms(
        site["heating"][index],
        site["total_electric"][index],
        min(site["cooling"][index] / machine["ac_cop"], machine["chiller_most"]),
        prices["buy"][index],
        prices["sell"][index],
        prices["fuel"][index],
        site["om_price"],
        *(0.0, 0.0, 0.0, 0.0),
    )


@step
def with_tank(terms: Terms, drawn: float, draw_price: float, stored: float, store_price: float) -> Terms:
    return Terms(*terms[:7], min(drawn, terms.heating), draw_price, stored, store_price)


@step
def buying_at(terms: Terms, price: float) -> Terms:
    return Terms(*terms[:3], price, *terms[4:])


@step
def moved(point: Point, heat: float, cost: float, saves: float, theta: float, to_chiller: float) -> Point:
    """The point with more heat made, for a use with this cost and saving of electricity per kW."""
    return Point(
        point.cost + heat * cost,
        point.grid - heat * (theta + saves),
        point.generation + heat * theta,
        point.chiller + heat * to_chiller,
    )


@step
def at_draw(start: Point, end: Point, grid: float) -> Point:
    return between(start, end, (start.grid - grid) / (start.grid - end.grid))


@step
def billed(point: Point, price: float) -> Point:
    return Point(point.cost + price * point.grid, *point[1:])


@step
def best_on_side(
    machine: Record,
    start: Point,
    end: Point,
    draws: tuple[float, float],
    price: float,
    fuel: float,
    best: Point,
) -> Point:
    """Search the part of a side whose draw lies within `draws`. The draw falls from `start` to `end`."""
    least, most = draws
    if end.grid > most or start.grid < least or start.generation > machine["dg_kw"]:
        return best
    first = at_draw(start, end, most) if start.grid > most else start
    last = at_draw(start, end, least) if end.grid < least else end
    return best_on_line(machine, billed(first, price), billed(last, price), fuel, best)


@step
def crossing(start: Point, corner: Point, end: Point, grid: float) -> Point:
    return at_draw(start, corner, grid) if corner.grid < grid else at_draw(corner, end, grid)


@step
def best_in_rectangle(
    machine: Record, terms: Terms, start: Point, use: tuple[float, float, float], room: float, cap: float, best: Point
) -> Point:  # fmt: skip
    """`use` is the heat that the other use takes, its worth and the electricity saved. `room` is the chiller's."""
    width, worth, saves = use
    theta, cools = machine["theta"], machine["chiller_saves"]
    om = terms.om * theta
    other = moved(start, width, om - worth, saves, theta, 0.0)
    cooled = moved(start, room, om, cools, theta, 1.0)
    end = moved(other, room, om, cools, theta, 1.0)
    cool_if_buying, cool_if_selling = (
        (cools - saves) * terms.buy > worth,
        (cools - saves) * terms.sell > worth,
    )
    for draws, price, cool in (
        ((0.0, cap), terms.buy, cool_if_buying),
        ((machine["least_grid"], 0.0), terms.sell, cool_if_selling),
    ):
        if draws[0] < draws[1] or price == terms.buy:
            corner = cooled if cool else other
            if room > 0 or not cool:
                best = best_on_side(machine, start, corner, draws, price, terms.fuel, best)
            if room > 0 or cool:
                best = best_on_side(machine, corner, end, draws, price, terms.fuel, best)
    # Between the two pairs of sides, if a lower or higher draw would favour the other pair.
    cool_if_full = cool_if_selling if machine["least_grid"] < 0 else cools < saves
    for grid, cool in ((0.0, cool_if_full), (cap, cools > saves)):
        if room > 0 and cool != cool_if_buying and end.grid < grid < start.grid:
            first, last = crossing(start, cooled, end, grid), crossing(start, other, end, grid)
            best = best_on_line(machine, billed(first, terms.buy), billed(last, terms.buy), terms.fuel, best)
    return best


@stage
def cheapest(machine: Record, terms: Terms, chiller_on: bool, cap: float) -> Point:
    """The cost is the hour's fuel, O&M, energy and tank heat; it is infinite if no point keeps the cap."""
    keep_apart()
    heaters, theta = machine["electricity_per_heat"], machine["theta"]
    boiler, left = terms.fuel * machine["fuel_per_heat"], terms.heating - terms.drawn
    start = Point(
        boiler * left + terms.draw_price * terms.drawn, terms.load - heaters * terms.drawn, 0.0, 0.0
    )
    best, room = Point(np.inf, np.inf, 0.0, 0.0), 0.0
    if chiller_on:
        room = terms.chiller_most - machine["chiller_least"]
        start = Point(start.cost, start.grid + machine["pumps_kw"], 0.0, 0.0)
        start = moved(start, machine["chiller_least"], terms.om * theta, machine["chiller_saves"], theta, 1.0)
    elif start.grid <= cap:
        best = billed(start, terms.buy)
    for use in (
        (left, boiler, heaters),
        (terms.drawn, terms.draw_price, 0.0),
        (terms.stored, terms.store_price, 0.0),
        (machine["dg_kw"] / theta, 0.0, 0.0),
    ):
        if use[0] > 0 and start.generation <= machine["dg_kw"]:
            best = best_in_rectangle(machine, terms, start, use, room, cap, best)
            start = moved(start, use[0], terms.om * theta - use[1], use[2], theta, 0.0)
    return best


@step
def nearest(machine: Record, terms: Terms, chiller_on: bool, cap: float) -> Point:
    """The cheapest point under the cap or, if there is none, the one that draws least."""
    point = cheapest(machine, terms, chiller_on, cap)
    if point.cost < np.inf:
        return point
    price = 1e3 + terms.buy
    point = cheapest(machine, buying_at(terms, price), chiller_on, np.inf)
    return Point(point.cost - 1e3 * max(point.grid, 0.0), *point[1:]) if point.cost < np.inf else point


@step
def trading(
    machine: Record, terms: Terms, chiller_on: bool, cap: float, heat: float, tank_om: float
) -> Point:
    """As `nearest`, but tank heat is bought and sold at a price, whatever the tank holds. Never above the truth."""
    price, heaters, most = heat + tank_om, machine["electricity_per_heat"], machine["most_out"]
    alone = with_tank(terms, 0.0, 0.0, machine["most_in"], heat)
    helped = with_tank(terms, most, price, machine["most_in"], heat)
    if heaters == 0:
        return nearest(
            machine, helped if price < terms.fuel * machine["fuel_per_heat"] else alone, chiller_on, cap
        )
    # With electric heat, drawing only enough to reach the cap is taken as free, and to reach zero as always possible.
    relief, best = heaters * helped.drawn, nearest(machine, helped, chiller_on, cap)
    for offer, most_drawn in ((alone, cap + relief), (buying_at(alone, price / heaters), relief)):
        point = cheapest(machine, offer, chiller_on, most_drawn)
        if point.cost < (best.cost if best.grid <= cap else np.inf):
            best = Point(point.cost, point.grid - relief, *point[2:])
    return best
