"""A cost that no operation of a plant can get under, whatever the tariff.

The months are taken apart: chiller runs may be cut at their ends, tank heat is traded at fixed prices, and the
peak that sets the ratchet is confined to one range after another. Each tangent to the tariffs then gives each
month a floor in each of its cells.
"""

from copy import copy

import numpy as np

from xlchp.dispatch.least_cost.heat_prices import tank_floor
from xlchp.dispatch.records import FLOWS, new_record
from xlchp.economics.floor import ElectricCells, FuelCells, make_safe, without_bank
from xlchp.economics.packed import NET_METERING
from xlchp.jit import Record
from xlchp.model.calendar import DAYS_IN_MONTH, FIRST_DAY_OF_MONTH, MONTH, monthly_peak, monthly_sum
from xlchp.model.units import Floats
from xlchp.studies.least_cost.planner import Planner
from xlchp.studies.least_cost.solver import FULL
from xlchp.studies.prepared import Costs

_PROOF = FULL._replace(tolerance=2e-4, each=8, joint=1000)
_MOST_UNITS_TRIED = 3
_MOST_CELLS_TRIED = 12
_RATCHET_HALVINGS = 10
_MOST_SOLVES = 90


def lowest_cost(planner: Planner) -> float:
    """For the year that was just planned with full effort."""
    machine, costs = planner.solver.machine, Costs(*planner.costs)
    bound, full_load = costs.standby + costs.om_per_kw + costs.om_per_plant, float(machine["fuel_per_kwh"])
    if machine["tank_kwh"]:
        planner.solver.price_heat(FULL)
        bound += tank_floor(machine, planner.solver.prices)
    if planner.prepared.plant.dg_units > _MOST_UNITS_TRIED:
        # Not every count of units is tried, which is exact unless some part load beats full load.
        machine["fuel_per_kwh"] = machine["least_fuel_per_kwh"]
    try:
        achieved = sum(costs) - bound
        months = _over_ratchets(_Months(planner, planner.tangent), achieved)
        if planner.tariff["exports"] == NET_METERING and not _near(planner, months, achieved):
            paying = copy(planner)
            paying.tariff = without_bank(planner.tariff)
            months = max(months, _over_ratchets(_Months(paying, paying.tangent_at(planner.best)), achieved))
        return bound + months
    finally:
        machine["fuel_per_kwh"] = full_load


def _near(planner: Planner, bound: float, achieved: float) -> bool:
    return achieved - bound <= 2 * planner.solver.work["tolerance"].sum()


def _over_ratchets(months: "_Months", achieved: float) -> float:
    """Halve the range of the peak that sets the ratchet, wherever the bound is lowest."""
    setting = months.planner.tariff["ratchet"].any(axis=0)
    if not setting.any():
        return months.lowest((0.0, np.inf))
    whole = tuple(months.peaks[:, setting].max(axis=1))
    ranges = [(months.lowest(whole), whole)]
    for _ in range(_RATCHET_HALVINGS):
        bound, (low, high) = ranges[0]
        if _near(months.planner, bound, achieved) or months.solves > _MOST_SOLVES:
            break
        halves = (low, (low + high) / 2), ((low + high) / 2, high)
        ranges = sorted([*ranges[1:], *((max(months.lowest(half), bound), half) for half in halves)])
    return ranges[0][0]


class _Months:
    def __init__(self, planner: Planner, settled: Record) -> None:
        self.planner, self.settled, self.solves = planner, settled, 0
        bought, burned = _reach(planner.year.site, planner.solver.machine)
        self.peaks = peaks = np.array([monthly_peak(row) for row in bought])
        self.electric = [ElectricCells(planner.tariff, month, bought, peaks) for month in range(12)]
        self.fuel = [FuelCells(planner.fuel, month, *burned[:, month]) for month in range(12)]

    def lowest(self, ratchet_peak: tuple[float, float]) -> float:
        planner, self.ratchet_peak = self.planner, ratchet_peak
        tangents = [self.settled] if planner.linear else [planner.tangent_at(planner.best), self.settled]
        tables = [self._floors(tangent) for tangent in tangents]
        if planner.tariff["exports"] == NET_METERING:
            # The bank joins the months, so they must share one tangent.
            return max(sum(month.min() for month in table) for table in tables)
        best = [np.max(months, axis=0) for months in zip(*tables, strict=True)]
        tried: set[tuple[int, int]] = set()
        for _ in range(_MOST_CELLS_TRIED):
            weakest = [int(month.argmin()) for month in best]
            if tried >= (wanted := {cell for cell in enumerate(weakest) if best[cell[0]].size > 1}):
                break
            tried |= wanted
            table = self._floors(planner.tangent_at(self._within(weakest)))
            best = [np.maximum(*pair) for pair in zip(best, table, strict=True)]
        return float(sum(month.min() for month in best))

    def _floors(self, tangent: Record) -> list[Floats]:
        """For each month, [electric cell, fuel cell]."""
        planner, solver, growth = self.planner, self.planner.solver, self.planner.year.growth
        self.solves += 1
        make_safe(planner.tariff, tangent)
        planner.set_prices(tangent)
        solver.solve_hours(_PROOF, trading=solver.machine["tank_kwh"] > 0)
        solver.confine_ratchet(*self.ratchet_peak)
        solver.search(_PROOF)
        return [
            bound
            + electric.floors(tangent)[:, None] * growth.electricity_price
            + fuel.floors(tangent) * growth.fuel_price
            for bound, electric, fuel in zip(
                solver.work["month_bound"], self.electric, self.fuel, strict=True
            )
        ]

    def _within(self, cells: list[int]) -> Record:
        """Flows that put each month in a given cell: level, but for one peak."""
        flows, targets = new_record(FLOWS), []
        for cell, electric, fuel in zip(cells, self.electric, self.fuel, strict=True):
            row, column = divmod(cell, len(fuel.use))
            targets.append((*electric.middle(row), fuel.use[column].mean()))
        (use, kw, burned), hours = np.transpose(targets), 24 * DAYS_IN_MONTH
        flows["bought"] = (np.maximum(use - kw, 0) / (hours - 1))[MONTH - 1]
        flows["bought"][FIRST_DAY_OF_MONTH[:-1] * 24] = np.minimum(kw, use)
        flows["site_fuel"] = (burned / hours)[MONTH - 1]
        return flows


def _reach(site: Record, machine: Record) -> tuple[Floats, Floats]:
    """The least and the most that any operation could buy in each hour, and burn in each month."""
    load, heating, dg_kw = site["total_electric"], site["heating"], machine["dg_kw"]
    heat = dg_kw / machine["theta"]
    chiller = np.minimum(site["cooling"] / machine["ac_cop"], min(machine["chiller_most"], heat))
    heated = np.minimum(heating, heat + machine["most_out"])
    least = load - dg_kw - machine["chiller_saves"] * chiller - machine["electricity_per_heat"] * heated
    # No part load burns more than full load.
    burned = (
        (heating - heated) * machine["fuel_per_heat"],
        heating * machine["fuel_per_heat"] + 1.01 * dg_kw * machine["fuel_per_kwh"],
    )
    return np.array([np.maximum(least, 0), load + machine["pumps_kw"]]), np.array([*map(monthly_sum, burned)])
