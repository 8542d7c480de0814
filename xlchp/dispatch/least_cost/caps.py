"""The search for a month's best caps on grid draw, by branch and bound.

Raising a cap never lowers its demand charge and never raises the hours' cost. So nothing in a box of caps is
cheaper than the demand charges at its low corner plus the hours' cost at its high one.
"""

import numpy as np

from xlchp.dispatch.least_cost.month import Problem, run_month
from xlchp.dispatch.least_cost.records import NOISE_KW
from xlchp.jit import Record, keep_apart, stage, step
from xlchp.model.units import Floats

_HALVINGS = 12
_HUGE_KW = 1e9


@stage
def charge(prices: Record, demand: Record, month: int, window: int, peak: float) -> float:
    """A window's demand charges."""
    keep_apart()
    billing_kw, total = max(peak, prices["floor_kw"][month]), 0.0
    for row in range(demand["steps"][month, window]):
        kw = billing_kw if demand["step"][month, window, row, 2] else peak
        total += demand["step"][month, window, row, 1] * max(kw - demand["step"][month, window, row, 0], 0.0)
    total *= prices["demand_index"][month]
    if window == 0:
        total += prices["per_peak"][month] * peak + prices["per_billing_kw"][month] * billing_kw
    return total


@stage
def charges(prices: Record, demand: Record, month: int, peaks: Floats) -> float:
    total = 0.0
    for window in range(demand["windows"][month]):
        total += charge(prices, demand, month, window, peaks[window])
    return total


@stage
def try_caps(problem: Problem, month: int, caps: Floats) -> float:
    """The hours' cost under these caps. The peaks that result become the month's caps if they are the best yet."""
    keep_apart()
    _, _, prices, demand, work = problem
    cost, peaks = run_month(problem, month, caps), work["peaks"]
    total = cost + charges(prices, demand, month, peaks)
    if total < work["month_cost"][month] and peaks[0] <= prices["ceiling_kw"][month] + 2 * NOISE_KW:
        work["month_cost"][month] = total
        for window in range(demand["windows"][month]):
            work["caps"][month, window] = peaks[window]
    return cost


@step
def shrink(
    prices: Record, demand: Record, month: int, low: Floats, high: Floats, room: float
) -> tuple[int, float]:
    """Cut off the caps whose charge alone is `room` over the low corner's. Gives the dearest side, and its spread."""
    widest, spread = 0, 0.0
    for window in range(len(low)):
        least = charge(prices, demand, month, window, low[window])
        if charge(prices, demand, month, window, high[window]) > least + room:
            within = low[window]
            for _ in range(_HALVINGS):
                middle = (within + high[window]) / 2
                if charge(prices, demand, month, window, middle) > least + room:
                    high[window] = middle
                else:
                    within = middle
        if charge(prices, demand, month, window, high[window]) - least > spread:
            widest, spread = window, charge(prices, demand, month, window, high[window]) - least
    return widest, spread


@stage
def search_box(problem: Problem, month: int, boxes: Floats, cost: float, trials: int, tied: bool) -> float:
    """Search the box `boxes[0]`, where no hours' cost is under `cost`. Gives a total that nothing in it is under.

    A box is its low corner, its high corner, and that cost with its bound. If `tied`, all caps move together.
    """
    keep_apart()
    _, _, prices, demand, work = problem
    windows, count = demand["windows"][month], 1
    boxes[0, 2, 0], boxes[0, 2, 1] = cost, cost + charges(prices, demand, month, boxes[0, 0])
    while True:
        best = 0
        for box in range(1, count):
            if boxes[box, 2, 1] < boxes[best, 2, 1]:
                best = box
        room = work["month_cost"][month] - boxes[best, 2, 1]
        if room <= work["tolerance"][month] or count > trials:
            return min(boxes[best, 2, 1], work["month_cost"][month])
        low, high, lower = boxes[best, 0, :windows], boxes[best, 1, :windows], boxes[count]
        widest, spread = shrink(prices, demand, month, low, high, room)
        # A box too small to halve is tried at its high corner, which settles it.
        settled = spread <= work["tolerance"][month]
        middle = high[widest] if settled else (low[widest] + high[widest]) / 2
        for window in range(windows):
            lower[0, window], lower[1, window] = low[window], high[window]
            if (tied or window == widest) and not settled:
                lower[1, window] = low[window] = min(max(middle, low[window]), high[window])
        lower[2, 0] = try_caps(problem, month, lower[1])
        for window in range(windows):
            lower[1, window] = max(min(lower[1, window], work["peaks"][window]), lower[0, window])
        lower[2, 1] = lower[2, 0] + charges(prices, demand, month, lower[0])
        boxes[best, 2, 1] = np.inf if settled else boxes[best, 2, 0] + charges(prices, demand, month, low)
        count += 1


@step
def open_box(problem: Problem, month: int, box: Floats, only: int) -> None:
    """The box of all the caps worth trying; or of one window's, with the others at their best so far."""
    _, _, prices, demand, work = problem
    for window in range(demand["windows"][month]):
        low, high = work["lowest"][month, window], work["highest"][month, window]
        high = max(min(high, prices["ceiling_kw"][month]), low)
        if charge(prices, demand, month, window, high) <= charge(prices, demand, month, window, low):
            low = high
        elif only >= 0 and window != only:
            low = high = work["caps"][month, window]
        box[0, window], box[1, window] = low, high


@stage
def search_month(problem: Problem, month: int, boxes: Floats, each: int, joint: int) -> None:
    """Find the month's `caps`, `month_cost` and `month_bound`.

    First the caps move together, then one at a time, with `each` trials; then freely, with `joint` trials.
    """
    _, _, prices, demand, work = problem
    windows, box = demand["windows"][month], boxes[0]
    work["month_cost"][month] = np.inf
    open_box(problem, month, box, -1)
    for window in range(windows):
        work["caps"][month, window] = box[1, window]
    uncapped = try_caps(problem, month, box[1])
    try_caps(problem, month, box[0])
    if demand["overlap"][month]:
        search_box(problem, month, boxes, uncapped, each, True)
    for window in range(windows):
        open_box(problem, month, box, window)
        if box[0, window] < box[1, window]:
            search_box(problem, month, boxes, try_caps(problem, month, box[1]), each, False)
    open_box(problem, month, box, -1)
    work["month_bound"][month] = search_box(problem, month, boxes, uncapped, joint, False)
    # A cap that saves nothing is lifted, for the sake of a tank and of the runs that cross into the next month.
    for window in range(windows):
        paid = charge(prices, demand, month, window, work["caps"][month, window])
        if charge(prices, demand, month, window, _HUGE_KW) <= paid:
            work["caps"][month, window] = prices["ceiling_kw"][month]
        elif charge(prices, demand, month, window, prices["floor_kw"][month]) <= paid:
            free = min(prices["floor_kw"][month], prices["ceiling_kw"][month])
            work["caps"][month, window] = max(work["caps"][month, window], free)
