"""A year at least cost with a tank, under given caps: dynamic programming over its charge and the chiller's run.

Each hour has a few ways to run, the cheapest under various offers from the tank. Going backwards gives what the rest
of the year costs from evenly spaced charges. Going forwards, the true charge then picks each hour's way.
"""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.least_cost.caps import charges
from xlchp.dispatch.least_cost.hour import nearest, terms_at, with_tank
from xlchp.dispatch.least_cost.month import (
    LONG,
    OFF,
    Problem,
    demand_price,
    hours_of,
    note_draw,
    spread_caps,
    window_peaks,
)
from xlchp.dispatch.least_cost.output import fewest_units, fuel_for
from xlchp.dispatch.least_cost.records import Point, Terms
from xlchp.dispatch.least_cost.year import record
from xlchp.jit import Record, keep_apart, kernel, stage, step
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats, Ints

OFFERS = np.array(
    [
        (0, 0, 0),
        (1, 0, 0),
        (0, 1, 1),
        (1, 1, 0.5),
        (0.5, 0, 0),
        (0, 0.5, 1),
        (1, 1, 0.25),
        (1, 1, 0.75),
        (1, 1, 0.98),
    ]
)
"""Shares of the fastest discharge and charge, and of the highest worth of heat. The first few matter most."""
_NEVER = 1e30


class Way(NamedTuple):
    """A way to run, before the tank: `heat` is a surplus or, if negative, what is lacking."""

    cost: float
    grid: float
    heat: float
    generation: float
    chiller: float


class Tables(NamedTuple):
    ways: Floats
    """[hour, chiller off or on, way, field of Way]"""
    counts: Ints
    to_go: Floats
    """[hour, state of the chiller before it, charge]"""


def new_tables(offers: int, charges: int) -> Tables:
    return Tables(
        np.empty((HOURS, 2, offers + 2, len(Way._fields))),
        np.empty((HOURS, 2), dtype=np.int64),
        np.empty((HOURS + 1, LONG + 1, charges)),
    )


@step
def heat_worth(machine: Record, prices: Record, terms: Terms) -> float:
    return terms.fuel * machine["fuel_per_heat"] if machine["fuel_per_heat"] else prices["refill"]


@step
def way_at(ways: Floats, index: int, on: int, row: int) -> Way:
    return Way(
        *(ways[index, on, row, 0], ways[index, on, row, 1], ways[index, on, row, 2]),
        ways[index, on, row, 3],
        ways[index, on, row, 4],
    )


@stage
def add_way(
    machine: Record, offer: Terms, cap: float, ways: Floats, counts: Ints, index: int, on: int
) -> None:
    """List the hour's best point under an offer from the tank, unless it is there already."""
    keep_apart()
    point: Point = nearest(machine, offer, on == 1, cap)
    if point.cost == np.inf:
        return
    for row in range(counts[index, on]):
        known = way_at(ways, index, on, row)
        if (
            abs(known.generation - point.generation) + abs(known.chiller - point.chiller)
            < 1e-9 * machine["dg_kw"]
        ):
            return
    generation, chiller = point.generation, point.chiller
    heat = generation / machine["theta"] - chiller - offer.heating
    fuel = fuel_for(machine, generation, fewest_units(machine, generation) * machine["unit_kw"])
    cost = offer.fuel * (fuel + machine["fuel_per_heat"] * max(-heat, 0.0)) + offer.om * generation
    grid = offer.load - generation - machine["electricity_per_heat"] * (offer.heating + min(heat, 0.0))
    grid += on * (machine["pumps_kw"] - machine["chiller_saves"] * chiller)
    for field, value in enumerate(Way(cost, grid, heat, generation, chiller)):
        ways[index, on, counts[index, on], field] = value
    counts[index, on] += 1


@step
def exchange(
    machine: Record, terms: Terms, way: Way, limits: tuple[float, float, float], charge: float, wanted: float
) -> tuple[float, float, float]:
    """The hour's cost, the heat drawn and the charge after it, if up to `wanted` is drawn.

    `limits` are the cap, the price of going over it and the tank's O&M. `charge` is after the hour's loss.
    """
    cap, penalty, tank_om = limits
    drawn = max(min(min(-way.heat, wanted), min(charge, machine["most_out"])), 0.0)
    grid = way.grid - machine["electricity_per_heat"] * drawn
    cost = way.cost + drawn * (tank_om - terms.fuel * machine["fuel_per_heat"])
    cost += grid * (terms.buy if grid > 0 else terms.sell) + penalty * max(grid - cap, 0.0)
    return cost, drawn, min(charge - drawn + min(max(way.heat, 0.0), machine["most_in"]), machine["tank_kwh"])


@step
def draws(
    machine: Record, prices: Record, terms: Terms, way: Way, cap: float
) -> tuple[int, tuple[float, ...]]:
    """How many draws are worth trying, and those. Against a boiler, waiting gains nothing; against heaters it may."""
    heaters = machine["electricity_per_heat"]
    if heaters == 0 or way.heat >= 0:
        pays = prices["tank_om"] < terms.fuel * machine["fuel_per_heat"]
        return 1, (np.inf if pays else 0.0, 0.0, 0.0)
    exports = machine["least_grid"] < 0 and way.grid < -way.heat * heaters and terms.sell > 0
    return 2 + exports, ((way.grid - cap) / heaters, way.grid / heaters, np.inf)


@step
def place_of(charge: float, per_kwh: float, charges: int) -> tuple[int, float]:
    below = min(int(charge * per_kwh), charges - 2)
    return below, charge * per_kwh - below


@step
def rest(to_go: Floats, index: int, state: int, below: int, share: float) -> float:
    return to_go[index, state, below] + share * (to_go[index, state, below + 1] - to_go[index, state, below])


@stage
def step_back(problem: Problem, tables: Tables, index: int, limits: tuple[float, float, float]) -> None:
    site, machine, prices, _, _ = problem
    ways, counts, to_go = tables
    terms, charges = terms_at(site, machine, prices, index), to_go.shape[2]
    spacing = machine["tank_kwh"] / (charges - 1)
    for state in range(LONG + 1):
        for level in range(charges):
            to_go[index, state, level] = _NEVER
    for on in range(2):
        for row in range(counts[index, on]):
            way = way_at(ways, index, on, row)
            tries, wanted = draws(machine, prices, terms, way, limits[0])
            for draw in range(tries):
                most = wanted[draw]
                for level in range(charges):
                    cost, _, after = exchange(
                        machine, terms, way, limits, level * spacing * machine["kept"], most
                    )
                    below, share = place_of(after, 1 / spacing, charges)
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
    problem: Problem, tables: Tables, flows: Record, index: int, limits: tuple[float, float, float], state: int,
    charge: float,
) -> tuple[float, int]:  # fmt: skip
    """Run an hour from a charge, after its loss. Gives its cost and the chiller's state after it."""
    site, machine, prices, _, work = problem
    ways, counts, to_go = tables
    terms, charges = terms_at(site, machine, prices, index), to_go.shape[2]
    emptying = with_tank(terms, min(charge, machine["most_out"]), 0.0, 0.0, 0.0)
    room = min(machine["tank_kwh"] - charge, machine["most_in"])
    filling = with_tank(terms, 0.0, 0.0, room, heat_worth(machine, prices, terms))
    least, best, outcome, new_state = np.inf, way_at(ways, index, 0, 0), (0.0, 0.0, 0.0), OFF
    for on in range(0 if state in (OFF, LONG) else 1, 1 + work["available"][index]):
        listed, after = counts[index, on], min(state + 1, LONG) * on
        for offer in (emptying, filling):
            add_way(machine, offer, limits[0], ways, counts, index, on)
        for row in range(counts[index, on]):
            way = way_at(ways, index, on, row)
            tries, wanted = draws(machine, prices, terms, way, limits[0])
            for draw in range(tries):
                result = exchange(machine, terms, way, limits, charge, wanted[draw])
                below, share = place_of(result[2], (charges - 1) / machine["tank_kwh"], charges)
                total = result[0] + rest(to_go, index + 1, after, below, share)
                if total < least:
                    least, best, outcome, new_state = total, way, result, after
        counts[index, on] = listed
    cost, drawn, level = outcome
    record(machine, terms, flows, index, (best.generation, best.chiller), drawn)
    flows["tank_out"][index], flows["tank_charge"][index] = drawn, level
    flows["tank_in"][index] = min(max(best.heat, 0.0), max(room, 0.0))
    return cost - limits[1] * max(flows["bought"][index] - limits[0], 0.0), new_state


@kernel
def run_with_tank(problem: Problem, tables: Tables, flows: Record, peaks: Floats, costs: Floats) -> None:
    """Fill `flows` for the year under `caps`, and each month's window `peaks` and `costs`, demand charges included."""
    site, machine, prices, demand, work = problem
    ways, counts, to_go = tables
    for level in range(to_go.shape[2]):
        missing = max(machine["tank_start"] - level * machine["tank_kwh"] / (to_go.shape[2] - 1), 0.0)
        for state in range(LONG + 1):
            to_go[HOURS, state, level] = missing * prices["refill"] if state in (OFF, LONG) else _NEVER
    for month in range(11, -1, -1):
        spread_caps(demand, work, month, work["caps"][month])
        hours, penalty = hours_of(month), demand_price(prices, demand, month)
        for index in range(hours.stop - 1, hours.start - 1, -1):
            terms, cap = terms_at(site, machine, prices, index), work["slot_caps"][demand["slot"][index]]
            counts[index, 0] = counts[index, 1] = 0
            for row in range(ways.shape[2] - 2):
                drawn, stored = OFFERS[row, 0] * machine["most_out"], OFFERS[row, 1] * machine["most_in"]
                price = OFFERS[row, 2] * heat_worth(machine, prices, terms)
                for on in range(1 + work["available"][index]):
                    add_way(
                        machine, with_tank(terms, drawn, price, stored, price), cap, ways, counts, index, on
                    )
            step_back(problem, tables, index, (cap, penalty, prices["tank_om"]))
    charge, state = machine["tank_start"], OFF
    for month in range(12):
        spread_caps(demand, work, month, work["caps"][month])
        penalty, before, costs[month] = demand_price(prices, demand, month), charge, 0.0
        for index in hours_of(month):
            limits = work["slot_caps"][demand["slot"][index]], penalty, prices["tank_om"]
            cost, state = step_on(problem, tables, flows, index, limits, state, charge * machine["kept"])
            costs[month] += cost
            charge = flows["tank_charge"][index]
            note_draw(demand, work, index, flows["bought"][index])
        window_peaks(demand, work, month, peaks[month])
        # Heat handed on to the next month counts at half its highest worth.
        costs[month] += (
            charges(prices, demand, month, peaks[month]) + (before - charge) * prices["refill"] / 2
        )


@kernel
def start_empty(machine: Record, flows: Record, bought: Floats, sold: Floats) -> None:
    """Add to `bought`, and take from `sold`, what heaters would have drawn had the tank begun the year empty."""
    charge = 0.0
    for index in range(HOURS):
        charge *= machine["kept"]
        drawn = min(flows["tank_out"][index], charge)
        charge += flows["tank_in"][index] - drawn
        grid = (
            bought[index] - sold[index] + (flows["tank_out"][index] - drawn) * machine["electricity_per_heat"]
        )
        bought[index], sold[index] = max(grid, 0.0), max(-grid, 0.0)
