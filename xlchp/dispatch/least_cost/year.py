"""A year at least cost without a tank: what Python calls."""

import numpy as np

from xlchp.dispatch.least_cost.batch import conditions_at
from xlchp.dispatch.least_cost.caps import search_month
from xlchp.dispatch.least_cost.output import running_at
from xlchp.dispatch.least_cost.records import CHILLER, COST, GENERATION, GRID, Conditions, Model
from xlchp.dispatch.least_cost.span import (
    all_peaks,
    cap_at,
    cap_hours,
    choose_runs,
    days_of,
    demand_price,
    hours_of,
    solve_free,
    spread_best_caps,
)
from xlchp.dispatch.plant.balance import record
from xlchp.dispatch.plant.chiller import keep_long_runs
from xlchp.jit import Record, kernel, stage, step
from xlchp.model.calendar import HOURS
from xlchp.model.units import Floats

SOLVE_UNCAPPED, SEARCH_CAPS, RUN_UNDER_CAPS = range(3)


@kernel
def work_on_year(
    task: int, model: Model, effort: tuple[float, int, int], boxes: Floats, flows: Record
) -> None:
    """The three tasks share one kernel, so that the hours' solver is compiled once."""
    tolerance, each, joint = effort
    if task == SOLVE_UNCAPPED:
        solve_uncapped(model, tolerance)
    elif task == SEARCH_CAPS:
        for month in range(12):
            search_month(model, month, boxes, each, joint)
    else:
        run_under_caps(model, flows)


@step
def least_draw(machine: Record, hour: Conditions, drawn: float) -> float:
    """No operation buys less: full output, with the heat displacing all the electricity that it can."""
    heat, heaters = hour.generator.capacity_kw / machine.power_heat_ratio, machine.electricity_per_heat
    heating = hour.heating - drawn
    least = hour.load - heaters * (drawn + min(heat, heating))
    if hour.chiller_most >= machine.chiller_least and heat >= machine.chiller_least:
        spare = heat if machine.chiller_saves > heaters else max(heat - heating, machine.chiller_least)
        chiller = min(spare, hour.chiller_most)
        saved = machine.chiller_saves * chiller + heaters * (drawn + min(heat - chiller, heating))
        least = min(least, hour.load + machine.pumps_kw - saved)
    return max(least - hour.generator.capacity_kw, hour.least_grid)


@stage
def solve_uncapped(model: Model, tolerance: float) -> None:
    """Solve each hour with no cap, and find the range of each window's peak.

    A month's search will end within `tolerance` times what is at stake in it.
    """
    machine, prices, work = model.machine, model.prices, model.work
    for index in range(HOURS):
        work["chiller_on"][index] = conditions_at(model, index).chiller_most >= machine.chiller_least
    keep_long_runs(work["chiller_on"], work["available"])
    for on in range(2):
        solve_free(model, on)
    for month in range(12):
        gain = 0.0
        for index in hours_of(month):
            hour = conditions_at(model, index)
            work["hour_caps"][index, 1] = np.inf
            drawn = min(hour.hot_water, machine.most_out) * prices["heat_is_traded"]
            work["draw"][index] = least_draw(machine, hour, drawn)
            idle = hour.buy * hour.load + hour.fuel * machine.fuel_per_heat * hour.heating
            gain += idle - min(work["free"][index, 0, COST], work["free"][index, 1, COST])
        all_peaks(model, month, work["lowest"])
        for index in hours_of(month):
            work["draw"][index] = max(work["free"][index, 0, GRID], work["free"][index, 1, GRID])
        all_peaks(model, month, work["highest"])
        shaved = work["highest"][month, 0] - work["lowest"][month, 0]
        work["tolerance"][month] = tolerance * (abs(gain) + shaved * demand_price(model, month) / 4) + 1e-9
        for day in days_of(model, month):
            work["tolerance"][day] = work["tolerance"][month] / len(days_of(model, month))


@stage
def record_hour(model: Model, flows: Record, index: int, generation: float, chiller_heat: float) -> None:
    """Fill an hour's flows, with an idle tank."""
    site, machine = model.site, model.machine
    running = running_at(machine, conditions_at(model, index), generation, chiller_heat)
    record(site, machine, flows, index, running, True, True, machine.own_meter > 0)
    flows["chiller_on"][index] = chiller_heat > 0
    flows["tank_in"][index] = flows["tank_out"][index] = flows["tank_charge"][index] = 0.0


@stage
def run_under_caps(model: Model, flows: Record) -> None:
    """Fill `flows` for the year under `caps`, with chiller runs that hold across the ends of months too."""
    work = model.work
    for month in range(12):
        spread_best_caps(model, month)
        cap_hours(model, month)
    choose_runs(model, range(HOURS), False)
    for index in range(HOURS):
        on = work["chiller_on"][index]
        points = work["capped"] if work["free"][index, on, GRID] > cap_at(model, index) else work["free"]
        record_hour(model, flows, index, points[index, on, GENERATION], points[index, on, CHILLER])
