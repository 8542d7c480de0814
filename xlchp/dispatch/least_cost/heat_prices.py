"""Hourly prices of tank heat, which stand in for the tank's balance in the bound (a Lagrangian relaxation).

Any prices give a valid bound. These make it tight: dynamic programming over a grid of prices finds the path that
gives the highest bound for the ways to run that the tank's own search has listed.
"""

import numpy as np

from xlchp.dispatch.least_cost.hour import terms_at
from xlchp.dispatch.least_cost.month import Problem, demand_price, hours_of, spread_caps
from xlchp.dispatch.least_cost.tank import Tables, draws, exchange, way_at
from xlchp.jit import Record, kernel, stage
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats, Ints


@stage
def price_hour(
    problem: Problem,
    tables: Tables,
    index: int,
    limits: tuple[float, float, float],
    grid: Floats,
    costs: Floats,
) -> None:
    """Fill `costs` with the hour's least cost at each price in `grid`."""
    site, machine, prices, _, _ = problem
    terms = terms_at(site, machine, prices, index)
    for price in range(len(grid)):
        costs[price] = np.inf
    for on in range(2):
        for row in range(tables.counts[index, on]):
            way = way_at(tables.ways, index, on, row)
            tries, wanted = draws(machine, prices, terms, way, limits[0])
            for draw in range(-1, tries):
                cost, drawn, _ = exchange(
                    machine, terms, way, limits, np.inf, wanted[draw] if draw >= 0 else 0.0
                )
                stored = min(max(way.heat, 0.0), machine["most_in"]) - drawn
                for price in range(len(grid)):
                    costs[price] = min(costs[price], cost - grid[price] * stored)


@stage
def carry(machine: Record, grid: Floats, totals: Floats, costs: Floats, sources: Ints) -> None:
    """Add to each of `costs` the best total of the hour before, less what a full tank gains if the price rises."""
    size, kept, count = machine["tank_kwh"], machine["kept"], len(grid)
    best, source, before = -np.inf, 0, count - 1
    for price in range(count - 1, -1, -1):
        while before >= 0 and grid[before] >= kept * grid[price]:
            if totals[before] > best:
                best, source = totals[before], before
            before -= 1
        sources[price] = source
    best, source, before = -np.inf, 0, 0
    for price in range(count):
        while grid[before] < kept * grid[price]:
            if totals[before] + size * grid[before] > best:
                best, source = totals[before] + size * grid[before], before
            before += 1
        level, rising = totals[sources[price]], best - size * kept * grid[price]
        if rising > level:
            sources[price] = source
        costs[price] += max(level, rising)


@kernel
def find_heat_prices(problem: Problem, tables: Tables, grid: Floats, sources: Ints, rows: Floats) -> None:
    """Fill `prices["heat"]` from the rising `grid`. `sources` is [hour, price] and `rows` [2, price], to work in."""
    _, machine, prices, demand, work = problem
    for month in range(12):
        spread_caps(demand, work, month, work["caps"][month])
        for index in hours_of(month):
            limits = (
                work["slot_caps"][demand["slot"][index]],
                demand_price(prices, demand, month),
                prices["tank_om"],
            )
            costs = rows[index % 2]
            price_hour(problem, tables, index, limits, grid, costs)
            if index:
                carry(machine, grid, rows[1 - index % 2], costs, sources[index])
            else:
                for price in range(len(grid)):
                    costs[price] -= grid[price] * machine["kept"] * machine["tank_start"]
    chosen, best = 0, -np.inf
    for price in range(len(grid)):
        total = rows[(HOURS - 1) % 2, price] + machine["tank_start"] * min(grid[price], prices["refill"])
        if total > best:
            chosen, best = price, total
    for index in range(HOURS - 1, -1, -1):
        prices["heat"][index] = grid[chosen]
        chosen = sources[index, chosen]


def tank_floor(machine: Record, prices: Record) -> float:
    """The least that holding heat and refilling can cost, with heat traded at these prices."""
    heat, kept, start = prices["heat"], machine["kept"], machine["tank_start"]
    gain = machine["tank_kwh"] * np.maximum(kept * heat[1:] - heat[:-1], 0).sum()
    return float(start * (min(heat[-1], prices["refill"]) - kept * heat[0]) - gain)
