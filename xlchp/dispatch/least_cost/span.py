"""The cheapest month or day under given caps on grid draw. Only the chiller's shortest runs join its hours."""

import numpy as np

from xlchp.dispatch.least_cost.batch import columns, conditions_at, enter, point_in, put
from xlchp.dispatch.least_cost.hour import NO_TANK, nearest, trading
from xlchp.dispatch.least_cost.records import (
    BATCH_HOURS,
    COST,
    GRID,
    HOURS_OF_SPAN,
    MONTH_OF_SPAN,
    NOISE_KW,
    Model,
    Point,
)
from xlchp.dispatch.plant.chiller import cheapest_runs
from xlchp.economics.billing.packed import SLOTS
from xlchp.jit import never_inline, short_loops, stage, step, unsigned
from xlchp.model.calendar import FIRST_DAY_OF_MONTH, HOURS
from xlchp.model.units import Floats

_IMPOSSIBLE = Point(cost=np.inf, grid=0.0, generation=0.0, chiller=0.0)
_PENALTY = 100.0
"""What going over a cap costs, in times the month's demand prices. Some caps cannot be kept."""


@step
def hours_of(span: int) -> range:
    return range(HOURS_OF_SPAN[span, 0], HOURS_OF_SPAN[span, 1])


@step
def each_hour(span: int) -> range:
    """Unsigned, like `columns`."""
    return range(np.uint64(HOURS_OF_SPAN[span, 0]), np.uint64(HOURS_OF_SPAN[span, 1]))


@step
def days_of(model: Model, month: int) -> range:
    """The spans of a month's days, if they have demand charges of their own."""
    first = 12 + FIRST_DAY_OF_MONTH[month]
    return range(first, 12 + FIRST_DAY_OF_MONTH[month + 1] if model.demand["windows"][12 + month] else first)


@step
def windows_of(model: Model, span: int) -> int:
    return model.demand["windows"][model.demand["table"][span]]


@step
def demand_price(model: Model, month: int) -> float:
    """The most that one more kW can cost."""
    prices, dearest = model.prices, model.demand["dearest"]
    charges = prices["demand_index"][month] * (dearest[month] + dearest[12 + month])
    return charges + prices["per_peak"][month] + prices["per_billing_kw"][month]


@stage
def solve_listed(model: Model, count: int, on: int, points: Floats) -> None:
    """Fill the `points` of the hours in the batch's `index`, under the caps in `capped_at`."""
    never_inline()
    machine, prices, batch = model.machine, model.prices, model.batch
    for column in columns(count):
        index = unsigned(batch["index"][column])
        enter(batch, column, conditions_at(model, index), model.work["capped_at"][index, on])
        put(batch["offer"], column, NO_TANK)
        batch["heat"][column] = prices["heat"][index]
    if prices["heat_is_traded"]:
        trading(machine, batch, count, on == 1, prices["tank_om"])
    else:
        nearest(machine, batch, count, on == 1)
    for column in columns(count):
        index, point = unsigned(batch["index"][column]), point_in(batch["found"], column)
        for field, value in enumerate(point if point.cost < np.inf else _IMPOSSIBLE):
            points[index, on, field] = value


@step
def enlist(model: Model, count: int, index: int, on: int, cap: float, points: Floats) -> int:
    """Add an hour to the batch, and solve that if it is full. Gives how many are still waiting."""
    model.batch["index"][count], model.work["capped_at"][index, on] = index, cap
    if count + 1 < BATCH_HOURS:
        return count + 1
    solve_listed(model, BATCH_HOURS, on, points)
    return 0


@step
def solve_free(model: Model, on: int) -> None:
    """Fill `free`, and forget what was found under caps."""
    work, count = model.work, 0
    for index in range(HOURS):
        if not on or work["available"][index]:
            count = enlist(model, count, index, on, np.inf, work["free"])
        else:
            for field, value in enumerate(_IMPOSSIBLE):
                work["free"][index, on, field] = value
    solve_listed(model, count, on, work["free"])
    for index in range(HOURS):
        work["capped_at"][index, on] = work["capped"][index, on, GRID] = -np.inf


@stage
def spread_caps(model: Model, span: int, caps: Floats) -> None:
    """Give each hour the lowest cap of this span's windows that it is in."""
    never_inline()
    demand, work = model.demand, model.work
    table, of_day = demand["table"][span], int(span >= 12)
    for slot in range(SLOTS):
        cap = np.inf
        for window in range(demand["windows"][table]):
            if demand["covers"][table, window, slot]:
                cap = min(cap, caps[window])
        work["slot_caps"][slot] = cap + NOISE_KW
    for index in each_hour(span):
        work["hour_caps"][index, of_day] = work["slot_caps"][unsigned(demand["slot"][index])]


@stage
def spread_best_caps(model: Model, month: int) -> None:
    """Of a month and of its days."""
    short_loops()
    spread_caps(model, month, model.work["caps"][month])
    for day in days_of(model, month):
        spread_caps(model, day, model.work["caps"][day])


@step
def cap_at(model: Model, index: int) -> float:
    return min(model.work["hour_caps"][index, 0], model.work["hour_caps"][index, 1])


@stage
def cap_hours(model: Model, span: int) -> None:
    """Fill each hour's `cost` and `grid`. A point found under one cap is also best under any lower that it keeps."""
    never_inline()
    work, penalty = model.work, _PENALTY * demand_price(model, MONTH_OF_SPAN[span])
    for on in range(2):
        count = 0
        for index in each_hour(span):
            cap = cap_at(model, index)
            if work["free"][index, on, GRID] > cap:
                drawn, capped_at = work["capped"][index, on, GRID], work["capped_at"][index, on]
                # A point that could not keep its cap draws the least there is, so it serves for any cap under it.
                if not (
                    cap < drawn if drawn > capped_at + NOISE_KW else drawn - NOISE_KW <= cap <= capped_at
                ):
                    count = enlist(model, count, index, on, cap, work["capped"])
        if count:
            solve_listed(model, count, on, work["capped"])
    for index in each_hour(span):
        cap = cap_at(model, index)
        for on in range(2):
            cost, grid = work["free"][index, on, COST], work["free"][index, on, GRID]
            if grid > cap:
                grid = work["capped"][index, on, GRID]
                cost = work["capped"][index, on, COST] + penalty * max(grid - cap, 0.0)
            work["cost"][index, on], work["grid"][index, on] = cost, grid


@step
def choose_runs(model: Model, hours: range, open_ends: bool) -> float:
    """Fill `chiller_on` for these hours; gives their cost."""
    work = model.work
    part = slice(hours.start, hours.stop)
    return cheapest_runs(
        work["cost"][part], open_ends, work["chiller_on"][part], work["came_from"][:], work["stopped"][:]
    )


@stage
def window_peaks(model: Model, span: int, peaks: Floats) -> None:
    """Of the hours' `draw`."""
    never_inline()
    demand, work, table = model.demand, model.work, model.demand["table"][span]
    for slot in range(SLOTS):
        work["slot_peaks"][slot] = 0.0
    for index in each_hour(span):
        slot = unsigned(demand["slot"][index])
        work["slot_peaks"][slot] = max(work["slot_peaks"][slot], work["draw"][index])
    for window in range(demand["windows"][table]):
        peak = 0.0
        for slot in range(SLOTS):
            peak = max(peak, work["slot_peaks"][slot] * demand["covers"][table, window, slot])
        peaks[window] = peak


@stage
def all_peaks(model: Model, month: int, peaks: Floats) -> None:
    """Fill the rows of a month and of its days."""
    short_loops()
    window_peaks(model, month, peaks[month])
    for day in days_of(model, month):
        window_peaks(model, day, peaks[day])


@stage
def run_span(model: Model, span: int, caps: Floats) -> float:
    """Its least cost before demand charges, penalties included. Leaves each hour's `draw`."""
    never_inline()
    work, hours = model.work, hours_of(span)
    spread_caps(model, span, caps)
    cap_hours(model, span)
    cost = choose_runs(model, hours, True)
    for index in hours:
        work["draw"][index] = work["grid"][index, work["chiller_on"][index]]
    return cost
