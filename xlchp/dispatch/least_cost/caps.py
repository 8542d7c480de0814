"""The search for the best caps on grid draw in a month or a day, by branch and bound.

Raising a cap never lowers its demand charge and never raises the hours' cost. So nothing in a box of caps is
cheaper than the demand charges at its low corner plus the hours' cost at its high one.
"""

import numpy as np

from xlchp.dispatch.least_cost.records import MONTH_OF_SPAN, NOISE_KW, Model
from xlchp.dispatch.least_cost.span import days_of, hours_of, run_span, spread_caps, window_peaks, windows_of
from xlchp.jit import short_loops, stage, step
from xlchp.model.units import Floats

_HALVINGS = 12
_HUGE_KW = 1e9
LOW, HIGH, FIGURES = range(3)
"""The rows of a box: its two corners, then the `HOURS_COST` that nothing in it is under and its `BOUND`."""
HOURS_COST, BOUND = range(2)


@stage
def charge(model: Model, span: int, window: int, peak: float) -> float:
    """A window's demand charges."""
    short_loops()
    prices, demand = model.prices, model.demand
    month, table, billing_kw, total = MONTH_OF_SPAN[span], demand["table"][span], peak, 0.0
    if span < 12 and window == demand["ratcheted"][month]:
        billing_kw = max(peak, prices["floor_kw"][month])
    for row in range(demand["steps"][table, window]):
        kw = billing_kw if demand["step_ratcheted"][table, window, row] else peak
        total += demand["step_price"][table, window, row] * max(
            kw - demand["step_kw"][table, window, row], 0.0
        )
    total *= prices["demand_index"][month]
    if span < 12 and window == 0:
        total += prices["per_peak"][month] * peak + prices["per_billing_kw"][month] * billing_kw
    return total


@stage
def charges(model: Model, span: int, peaks: Floats) -> float:
    short_loops()
    total = 0.0
    for window in range(windows_of(model, span)):
        total += charge(model, span, window, peaks[window])
    return total


@step
def ceiling_of(model: Model, span: int, window: int) -> float:
    """A ratchet on the month's peak limits all of its windows, and one on a period only that period's."""
    if span < 12 and model.demand["ratcheted"][span] in (0, window):
        return model.prices["ceiling_kw"][span]
    return np.inf


@stage
def try_caps(model: Model, span: int, caps: Floats) -> float:
    """The hours' cost under these caps. The peaks that result become the span's caps if they are the best yet.

    A month's hours include its daily demand charges, if the days have caps.
    """
    short_loops()
    work = model.work
    cost, peaks = run_span(model, span, caps), work["peaks"]
    if span < 12 and work["days_capped"]:
        for day in days_of(model, span):
            window_peaks(model, day, peaks)
            cost += charges(model, day, peaks)
    window_peaks(model, span, peaks)
    total, ratcheted = cost + charges(model, span, peaks), model.demand["ratcheted"][MONTH_OF_SPAN[span]]
    if total < work["least"][span] and peaks[ratcheted] <= ceiling_of(model, span, ratcheted) + 2 * NOISE_KW:
        work["least"][span] = total
        for window in range(windows_of(model, span)):
            work["caps"][span, window] = peaks[window]
    return cost


@step
def shrink(model: Model, span: int, low: Floats, high: Floats, room: float) -> tuple[int, float]:
    """Cut off the caps whose charge alone is `room` over the low corner's. Gives the dearest side, and its spread."""
    widest, spread = 0, 0.0
    for window in range(len(low)):
        least = charge(model, span, window, low[window])
        if charge(model, span, window, high[window]) > least + room:
            within = low[window]
            for _ in range(_HALVINGS):
                middle = (within + high[window]) / 2
                if charge(model, span, window, middle) > least + room:
                    high[window] = middle
                else:
                    within = middle
        if charge(model, span, window, high[window]) - least > spread:
            widest, spread = window, charge(model, span, window, high[window]) - least
    return widest, spread


@stage
def search_box(model: Model, span: int, boxes: Floats, cost: float, trials: int, tied: bool) -> float:
    """Search the box `boxes[0]`, where no hours' cost is under `cost`. Gives a total that nothing in it is under.

    If `tied`, all caps move together.
    """
    short_loops()
    work, windows, count = model.work, windows_of(model, span), 1
    boxes[0, FIGURES, HOURS_COST] = cost
    boxes[0, FIGURES, BOUND] = cost + charges(model, span, boxes[0, LOW])
    while True:
        best = 0
        for box in range(1, count):
            if boxes[box, FIGURES, BOUND] < boxes[best, FIGURES, BOUND]:
                best = box
        room = work["least"][span] - boxes[best, FIGURES, BOUND]
        if room <= work["tolerance"][span] or count > trials:
            return min(boxes[best, FIGURES, BOUND], work["least"][span])
        low, high, lower = boxes[best, LOW, :windows], boxes[best, HIGH, :windows], boxes[count]
        widest, spread = shrink(model, span, low, high, room)
        # A box too small to halve is tried at its high corner, which settles it.
        settled = spread <= work["tolerance"][span]
        middle = high[widest] if settled else (low[widest] + high[widest]) / 2
        for window in range(windows):
            lower[LOW, window], lower[HIGH, window] = low[window], high[window]
            if (tied or window == widest) and not settled:
                lower[HIGH, window] = low[window] = min(max(middle, low[window]), high[window])
        lower[FIGURES, HOURS_COST] = try_caps(model, span, lower[HIGH])
        for window in range(windows):
            lower[HIGH, window] = max(min(lower[HIGH, window], work["peaks"][window]), lower[LOW, window])
        lower[FIGURES, BOUND] = lower[FIGURES, HOURS_COST] + charges(model, span, lower[LOW])
        boxes[best, FIGURES, BOUND] = (
            np.inf if settled else boxes[best, FIGURES, HOURS_COST] + charges(model, span, low)
        )
        count += 1


@stage
def open_box(model: Model, span: int, box: Floats, only: int) -> None:
    """The box of all the caps worth trying; or of one window's, with the others at their best so far."""
    short_loops()
    work = model.work
    for window in range(windows_of(model, span)):
        low, high = work["lowest"][span, window], work["highest"][span, window]
        high = max(min(high, ceiling_of(model, span, window)), low)
        if charge(model, span, window, high) <= charge(model, span, window, low):
            low = high
        elif only >= 0 and window != only:
            low = high = work["caps"][span, window]
        box[LOW, window], box[HIGH, window] = low, high


@stage
def search_span(model: Model, span: int, boxes: Floats, each: int, joint: int) -> float:
    """Find its `caps` and their cost, `least`, and leave its hours under them. Gives a cost that no caps are under.

    First the caps move together, then one at a time, with `each` trials; then freely, with `joint` trials.
    """
    short_loops()
    work, windows, box, every = model.work, windows_of(model, span), boxes[0], -1
    work["least"][span] = np.inf
    open_box(model, span, box, every)
    for window in range(windows):
        work["caps"][span, window] = box[HIGH, window]
    uncapped = try_caps(model, span, box[HIGH])
    try_caps(model, span, box[LOW])
    bound = uncapped
    for turn in range(-1 if model.demand["overlap"][model.demand["table"][span]] else 0, windows + 1):
        alone = 0 <= turn < windows
        open_box(model, span, box, turn if alone else every)
        if not alone or box[LOW, turn] < box[HIGH, turn]:
            cost = try_caps(model, span, box[HIGH]) if alone else uncapped
            bound = search_box(model, span, boxes, cost, each if turn < windows else joint, turn < 0)
    # A cap that saves nothing is lifted, for the sake of a tank and of the runs that cross into the next span.
    for window in range(windows):
        paid, ceiling = (
            charge(model, span, window, work["caps"][span, window]),
            ceiling_of(model, span, window),
        )
        floor = model.prices["floor_kw"][MONTH_OF_SPAN[span]]
        if charge(model, span, window, _HUGE_KW) <= paid:
            work["caps"][span, window] = ceiling
        elif charge(model, span, window, floor) <= paid:
            work["caps"][span, window] = max(work["caps"][span, window], min(floor, ceiling))
    spread_caps(model, span, work["caps"][span])
    return bound


@step
def lift_caps(model: Model, month: int) -> None:
    for index in hours_of(month):
        model.work["hour_caps"][index, 0] = model.work["hour_caps"][index, 1] = np.inf


@step
def search_month(model: Model, month: int, boxes: Floats, each: int, joint: int) -> None:
    """Find the `caps` of a month and of its days, and its `month_bound`.

    With daily charges, the days' caps come first and then the month's; with `joint` trials, the days' come again
    under those. Each bound is then one kind of charge at its best, and the other at the lowest peaks there could be.
    """
    work, days = model.work, days_of(model, month)
    lift_caps(model, month)
    work["days_capped"], bound, by_days = False, -np.inf, charges(model, month, work["lowest"][month])
    if joint or not len(days):
        bound = search_span(model, month, boxes, each, joint)
    if len(days):
        lift_caps(model, month)
        work["days_capped"] = True
        for day in days:
            by_days += search_span(model, day, boxes, each, joint)
            bound += charges(model, day, work["lowest"][day])
        bound = max(bound, by_days)
        search_span(model, month, boxes, each, joint)
        for day in days if joint and model.demand["dearest"][month] else range(0):
            search_span(model, day, boxes, each, joint)
    work["month_bound"][month] = bound
