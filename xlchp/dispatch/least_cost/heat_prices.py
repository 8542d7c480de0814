"""Hourly prices of tank heat, which stand in for the tank's balance in the bound (a Lagrangian relaxation).

Any prices give a valid bound. These make it tight: dynamic programming over a grid of prices finds the path that
gives the highest bound for the setpoints that the tank's own search has listed.
"""

import numpy as np

from xlchp.dispatch.least_cost.batch import conditions_at
from xlchp.dispatch.least_cost.records import Model
from xlchp.dispatch.least_cost.setpoints import Tables, setpoint_at
from xlchp.dispatch.least_cost.span import hours_of, spread_best_caps
from xlchp.dispatch.least_cost.tank import Limits, draws, exchange, limits_at
from xlchp.jit import Record, kernel, stage
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats, Ints


@stage
def price_hour(
    model: Model,
    tables: Tables,
    index: int,
    limits: Limits,
    grid: Floats,
    costs: Floats,
) -> None:
    """Fill `costs` with the hour's least cost at each price in `grid`."""
    machine = model.machine
    hour = conditions_at(model, index)
    for price in range(len(grid)):
        costs[price] = np.inf
    for on in range(2):
        for row in range(tables.counts[index, on]):
            setpoint = setpoint_at(tables.setpoints, index, on, row)
            tries, wanted = draws(machine, hour, setpoint, limits)
            for draw in range(-1, tries):
                cost, drawn, _ = exchange(
                    machine, hour, setpoint, limits, np.inf, wanted[draw] if draw >= 0 else 0.0
                )
                stored = min(max(setpoint.heat, 0.0), machine.most_in) - drawn
                for price in range(len(grid)):
                    costs[price] = min(costs[price], cost - grid[price] * stored)


@stage
def carry(machine: Record, grid: Floats, totals: Floats, costs: Floats, sources: Ints) -> None:
    """Add to each of `costs` the best total of the hour before, less what a full tank gains if the price rises."""
    size, kept, count = machine.tank_kwh, machine.tank_kept_per_hour, len(grid)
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
def find_heat_prices(model: Model, tables: Tables, grid: Floats, sources: Ints, rows: Floats) -> None:
    """Fill `prices["heat"]` from the rising `grid`. `sources` is [hour, price] and `rows` [2, price], to work in."""
    machine, prices = model.machine, model.prices
    for month in range(12):
        spread_best_caps(model, month)
        for index in hours_of(month):
            costs = rows[index % 2]
            price_hour(model, tables, index, limits_at(model, month, index), grid, costs)
            if index:
                carry(machine, grid, rows[1 - index % 2], costs, sources[index])
            else:
                for price in range(len(grid)):
                    costs[price] -= grid[price] * machine.tank_kept_per_hour * machine.tank_start
    chosen, best = 0, -np.inf
    for price in range(len(grid)):
        total = rows[(HOURS - 1) % 2, price] + machine.tank_start * min(grid[price], prices["refill"])
        if total > best:
            chosen, best = price, total
    for index in range(HOURS - 1, -1, -1):
        prices["heat"][index] = grid[chosen]
        chosen = sources[index, chosen]


def tank_floor(machine: Record, prices: Record) -> float:
    """The least that holding heat and refilling can cost, with heat traded at these prices."""
    heat, kept, start = prices["heat"], machine["tank_kept_per_hour"], machine["tank_start"]
    gain = machine["tank_kwh"] * np.maximum(kept * heat[1:] - heat[:-1], 0).sum()
    return float(start * (min(heat[-1], prices["refill"]) - kept * heat[0]) - gain)
