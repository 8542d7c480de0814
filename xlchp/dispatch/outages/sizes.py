"""For a search under a rule: many sizes, each billed in a few representative years."""

import numpy as np

from xlchp.dispatch.costs import Costs, Rates, Tariffs
from xlchp.dispatch.outages.drawn import Spells
from xlchp.dispatch.outages.rebill import bill_years
from xlchp.dispatch.plant.records import Plant
from xlchp.dispatch.rules.hour import Mode
from xlchp.dispatch.rules.sizes import run_sizes
from xlchp.jit import Record, allocating_kernel
from xlchp.model.units import Floats, Ints

_PARTS = len(Costs._fields)


@allocating_kernel
def run_sizes_with_outages(
    site: Record, plant: Plant, mode: Mode, tariffs: Tariffs, rates: Rates, sizes: Floats, units_down: Floats,
    chances: Floats, spells: Spells, years: Ints, weight: float, levels: np.ndarray, planned: Record,
    work: Record, bill: Record, hours: Floats,
) -> Floats:  # fmt: skip
    """Each row's cost with its planned stops, plus `weight` times all that these years add to it.

    `units_down` has the number for each of the `levels`, and `chances` its share of the time. `hours`, unless it is
    empty, gets each unit's mean running hours.
    """
    totals, costs, added = np.zeros(len(sizes)), np.empty((1, _PARTS)), np.empty((len(years), 12))
    one, run = np.empty((1, 4)), np.zeros((len(units_down), min(len(hours), 1)))
    for row in range(len(sizes)):
        for level in range(1, len(units_down)):
            # With every unit down the year is the same at any size.
            some_left = units_down[level] < plant.dg_units
            if some_left or row == 0:
                one[0, 0], one[0, 1], one[0, 2] = sizes[row, 0], sizes[row, 1], sizes[row, 2] * some_left
                one[0, 3] = units_down[level]
                run_sizes(site, plant, mode, tariffs, rates, one, levels[level], planned, costs, run[level])
        run_sizes(site, plant, mode, tariffs, rates, sizes[row : row + 1], levels[0], planned, costs, run[0])
        for level in range(run.size):
            hours[row] += chances[level] * run[level, 0]
        bill_years(tariffs, rates, levels, mode.exports, planned, spells, years, work, bill, added)
        for column in range(costs.shape[1]):
            totals[row] += costs[0, column]
        for year in range(len(years)):
            for month in range(12):
                totals[row] += weight * added[year, month]
    return totals
