"""How flat the peak is: the ranges of each size over which the NPV stays near the best.

A size is in its range if some choice of the other sizes comes near the best with it. The search's grid and peaks
give the stretches roughly. Each end is then pushed outward in ever shorter steps, with the other sizes following
the ridge. A dip that is narrower than the grid's step is not seen.
"""

from collections.abc import Generator

import numpy as np

from xlchp.model.inputs import SIZES
from xlchp.model.results.simulation import NEAR, Ranges
from xlchp.model.units import Floats, Ints
from xlchp.studies.sizing.search import Box, Found, Function

_HALVINGS, _HALVINGS_IF_SLOW = 6, 2
"""Where the function is slow, the last step is interpolated."""
_Walk = Generator[Floats, Floats, Floats]
"""It asks for the heights of some points, and ends at one."""


def near_best(npv_of: Function, box: Box, found: Found, best: Floats, npv: float, slow: bool) -> Ranges:
    """`npv_of` is the function that was searched. It may be rough, so the drop is counted from its value at `best`."""
    free = np.flatnonzero(box.high > box.low)
    if not free.size:
        return {}
    peaks = np.array([best, *(peak.point for peak in found.peaks[1:])])
    heights = npv_of(peaks)
    floor = heights[0] - NEAR * npv
    steps = np.zeros(len(SIZES))
    steps[free] = 1 / (np.array(found.grid.shape) - 1)
    on_grid = np.zeros((np.count_nonzero(found.grid >= floor), len(SIZES)))
    on_grid[:, free] = np.argwhere(found.grid >= floor) * steps[free]
    inside = np.vstack([on_grid, box.shares_of(peaks[heights >= floor])])
    values = np.concatenate([found.grid[found.grid >= floor], heights[heights >= floor]])

    def walk(among: Ints, axis: int, way: int, next_stretch: Ints | None) -> _Walk:
        start = among[np.lexsort((values[among], way * inside[among, axis]))[-1]]
        moves = np.eye(len(SIZES))[free[free != axis]]
        moves = np.vstack([np.zeros(len(SIZES)), moves, -moves]) * steps
        moves[:, axis] = way * steps[axis]
        limit = max(way, 0) if next_stretch is None else (way * inside[next_stretch, axis]).min()
        return _outward(inside[start], values[start] - floor, moves, axis, limit, slow)

    walks: list[_Walk] = []
    axes = []
    for axis in free.tolist():
        order = np.argsort(inside[:, axis], kind="stable")
        places = inside[order, axis] / steps[axis]
        # A grid line between two points that are near the best has no such point on it.
        gaps = np.flatnonzero(np.ceil(places[1:] - 1e-9) - np.floor(places[:-1] + 1e-9) > 1) + 1
        parts = np.split(order, gaps)
        for before, part, after in zip([None, *parts[:-1]], parts, [*parts[1:], None], strict=True):
            walks += walk(part, axis, -1, before), walk(part, axis, 1, after)
            axes.append(axis)
    ends = box.at(_side_by_side(walks, lambda shares: npv_of(box.at(shares)) - floor)).reshape(
        len(axes), 2, -1
    )
    return {
        SIZES[axis]: _merged([(low, high) for low, high in ends[np.equal(axes, axis), :, axis].tolist()])
        for axis in free.tolist()
    }


def _outward(point: Floats, height: float, moves: Floats, axis: int, limit: float, slow: bool) -> _Walk:
    """Move a point, as shares of the box, while it stays above the floor and short of `limit` in that direction."""
    way, outside = np.sign(moves[0, axis]), None
    for halving in range(1, 1 + (_HALVINGS_IF_SLOW if slow else _HALVINGS)):
        while way * point[axis] < limit:
            trials = np.clip(point + moves / 2**halving, 0, 1)
            reached = yield trials
            if reached.max() < 0:
                outside = trials[reached.argmax()], reached.max()
                break
            point, height = trials[reached.argmax()], reached.max()
            if slow and halving > 1:
                break
    if slow and outside and way * point[axis] < limit:
        return point + (outside[0] - point) * height / (height - outside[1])
    return point


def _side_by_side(walks: list[_Walk], height_of: Function) -> Floats:
    """Where each walk ends. Their trials are valued together, so that every core has work."""
    ends = np.empty((len(walks), len(SIZES)))
    answers: dict[int, Floats | None] = dict.fromkeys(range(len(walks)))
    while True:
        asked = {}
        for number, answer in answers.items():
            try:
                asked[number] = next(walks[number]) if answer is None else walks[number].send(answer)
            except StopIteration as stop:
                ends[number] = stop.value
        if not asked:
            return ends
        heights = height_of(np.concatenate(list(asked.values())))
        answers = dict(zip(asked, np.split(heights, len(asked)), strict=True))


def _merged(stretches: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(stretches):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return tuple(merged)
