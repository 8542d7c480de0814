"""Global search for the highest point of a rough surface over a box.

NPV against size is smooth from afar and saw-toothed up close: each minimum output makes a cliff wherever an hour
drops out, and the best size usually stands on the edge of one. A single climb stops at the first tooth, so many
points are refined side by side, and only then polished. Nothing here is random.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from xlchp.model.units import Floats, Ints

_FINEST = 2**12
_CLIMBING_STEPS = (0, 12, 12, 6)
"""By how many sizes are free."""


class Budget(NamedTuple):
    """How many points the search tries."""

    grids: tuple[tuple[int, ...], ...]
    """The first grid's points along each axis, by how many are free."""
    plot: int
    """The points along each side of a contour plot that is not that grid."""
    beam: tuple[int, ...]
    """How many of the best points may have their neighbours tried, at each halving of the grid's step."""
    basins: int
    points_per_basin: int
    scanned: int
    polishing_trials: int
    most_axes_a_step: int
    """With three sizes, how many may change between neighbours."""


AMPLE = Budget(
    ((), (641,), (41, 41), (41, 17, 6)), 41, (150, 110, 70, 45, 30, 20, 12, 8, 6, 4, 4, 4), 4, 4, 120, 40, 3
)
SPARING = Budget(((), (121,), (17, 17), (11, 6, 4)), 11, (8, 5, 3, 2, 2, 1, 1, 1), 3, 1, 12, 10, 1)
"""For a slow function. Least-cost operation leaves the surface far smoother than a rule does."""
SCOUTING = Budget(((), (161,), (21, 15), (17, 9, 4)), 11, (12, 8, 6, 4, 3, 2, 2, 2), 3, 1, 24, 10, 2)
"""To learn which of several searches deserve an ample one."""

Function = Callable[[Floats], Floats]


class Box(NamedTuple):
    """Along each axis, a share u of the way stands for low + (high - low) u ** stretch."""

    low: Floats
    high: Floats
    stretch: Ints

    def at(self, shares: Floats) -> Floats:
        return self.low + shares**self.stretch * (self.high - self.low)

    def shares_of(self, points: Floats) -> Floats:
        """The inverse of `at`, for the nearest point in the box."""
        sides = np.where(self.high > self.low, self.high - self.low, 1)
        return np.clip((points - self.low) / sides, 0, 1) ** (1 / self.stretch)

    def axis(self, index: int, count: int) -> Floats:
        return self.at(np.linspace(0, 1, count)[:, None])[:, index]


class Peak(NamedTuple):
    point: Floats
    value: float
    prominence: float
    """On the grid, how far one must descend from it to reach higher ground."""
    settled: bool = False
    """Whether it has been rounded and valued in full."""


class Found(NamedTuple):
    grid: Floats
    """The first grid's values, with a dimension for each axis whose bounds differ."""
    peaks: list[Peak]
    """The top of each of the best basins, highest first."""


class _Lattice:
    """Every point tried so far, in whole multiples of the finest step, so that none is tried twice."""

    def __init__(self, function: Function, box: Box, budget: Budget) -> None:
        self.function, self.box = function, box
        self.free = np.flatnonzero(box.high > box.low)
        self.shape = budget.grids[len(self.free)]
        self.last = (np.array(self.shape, dtype=np.int64) - 1) * _FINEST
        self.points = np.empty((0, len(self.free)), dtype=np.int64)
        self.values = np.empty(0)
        self._tried: dict[int, float] = {}

    def place(self, points: Ints | Floats) -> Floats:
        shares = np.zeros((len(points), len(self.box.low)))
        shares[:, self.free] = points / self.last
        return self.box.at(shares)

    def nearest(self, point: Floats) -> Ints:
        return np.rint(self.box.shares_of(point)[self.free] * self.last).astype(np.int64)

    def _keys(self, points: Ints) -> list[int]:
        keys: list[int] = np.ravel_multi_index(tuple(points.T), tuple(self.last + 1), mode="clip").tolist()
        return keys

    def visit(self, points: Ints) -> None:
        fresh = sorted(set(self._keys(points)).difference(self._tried))
        new = np.column_stack(np.unravel_index(np.array(fresh, dtype=np.int64), tuple(self.last + 1)))
        values = self.function(self.place(new))
        self._tried.update(zip(fresh, values.tolist(), strict=True))
        self.points, self.values = np.concatenate([self.points, new]), np.concatenate([self.values, values])

    def spread(self, points: Ints) -> float:
        """Between the highest and the lowest of some points that were tried."""
        values = [self._tried[key] for key in self._keys(points)]
        return max(values) - min(values)

    def best(self, count: int, among: np.ndarray | None = None) -> Ints:
        """The highest points, highest first."""
        candidates = np.arange(len(self.values)) if among is None else np.flatnonzero(among)
        values = self.values[candidates]
        if len(values) > count:
            candidates = candidates[values >= np.partition(values, -count)[-count]]
        return self.points[candidates[np.argsort(-self.values[candidates], kind="stable")[:count]]]


def maximize(function: Function, box: Box, start: Floats, tolerance: float, budget: Budget = AMPLE) -> Found:
    """Search the box, and around `start` whatever its value. `function` takes many points at once, one a row."""
    lattice = _Lattice(function, box, budget)
    if not lattice.shape:
        value = function(box.low[None])
        return Found(value, [Peak(box.low, float(value[0]), np.inf)])
    dimensions = len(lattice.shape)
    lattice.visit(np.indices(lattice.shape).reshape(dimensions, -1).T * _FINEST)
    grid = lattice.values.reshape(lattice.shape)
    basin_of_cell, prominences = _basins(grid)
    basins = sorted(prominences, key=lambda top: -grid.flat[top] - min(prominences[top], abs(grid.max())))[
        : budget.basins
    ]

    def basin_of(points: Ints) -> Ints:
        return basin_of_cell[tuple((points.T + _FINEST // 2) // _FINEST)]

    around = _neighbours(dimensions)
    if dimensions == 3:
        around = around[np.count_nonzero(around, axis=1) <= budget.most_axes_a_step]
    leaders = list(np.transpose(np.unravel_index(basins, lattice.shape)) * _FINEST)
    for level, width in enumerate(budget.beam, start=1):
        step, labels = _FINEST >> level, basin_of(lattice.points)
        # Shorter steps gain less than the last ones differed by around a basin's top. So a point that is further
        # behind than that is left out of the beam.
        spreads = [lattice.spread(leader + 2 * step * around) for leader in leaders]
        reach = np.full(grid.size, max(spreads))
        reach[basins] = spreads
        hopeful = lattice.values + reach[labels] >= lattice.values.max()
        tops = [lattice.best(budget.points_per_basin, labels == top) for top in basins]
        chosen, leaders = [lattice.best(width, hopeful), *tops], [each[0] for each in tops]
        if level == 1:
            chosen.append(lattice.nearest(start)[None])
        trials = [(np.concatenate(chosen)[:, None] + step * around).reshape(-1, dimensions)]
        if level in (3, 5):
            # Most cliffs run along an axis, so a line through the leader crosses teeth that the beam fell between.
            line = np.arange(-budget.scanned // 2, budget.scanned // 2 + 1)[:, None] * step
            trials += [chosen[0][0] + line * axis for axis in np.eye(dimensions, dtype=np.int64)]
        lattice.visit(np.concatenate(trials))

    labels = basin_of(lattice.points)
    peaks = [
        Peak(
            *_polish(lattice, lattice.best(1, labels == top)[0], tolerance, budget.polishing_trials),
            prominences[top],
        )
        for top in dict.fromkeys([int(basin_of(lattice.best(1))[0]), *basins])
    ]
    return Found(grid, sorted(peaks, key=lambda peak: -peak.value))


def climb(function: Function, box: Box, peak: Peak) -> Peak:
    """Go uphill in a few dozen trials, along the axes or by scaling all sizes, with ever shorter steps."""
    moves, step = np.diag(box.high - box.low)[box.high > box.low], 1 / 32
    for _ in range(_CLIMBING_STEPS[len(moves)]):
        ways = np.vstack([moves, peak.point])
        points = np.clip(peak.point + step * np.vstack([ways, -ways]), box.low, box.high)
        values = function(points)
        if values.max() > peak.value:
            peak = peak._replace(point=points[values.argmax()], value=float(values.max()))
        elif (step := step / 2) < 1 / 512:
            break
    return peak


def _neighbours(dimensions: int) -> Ints:
    """A point and those one step from it."""
    return np.array(list(product((-1, 0, 1), repeat=dimensions)))


def _basins(grid: Floats) -> tuple[Ints, dict[int, float]]:
    """For each cell the local top that it climbs to, and each top's prominence; tops are flat indices.

    Basins are joined at their passes, from the highest down. A top is cut off where it first meets a higher one.
    """
    values, cells = grid.ravel(), np.arange(grid.size)
    order = np.argsort(-values, kind="stable")
    rank = np.argsort(order)
    near = np.indices(grid.shape).reshape(grid.ndim, -1, 1) + _neighbours(grid.ndim).T[:, None]
    near = np.ravel_multi_index(tuple(near), grid.shape, mode="clip")
    climbs_to = order[rank[near].min(axis=1)]
    while (climbs_to != (further := climbs_to[climbs_to])).any():
        climbs_to = further
    prominences = dict.fromkeys(cells[climbs_to == cells].tolist(), np.inf)
    joined: dict[int, int] = {}

    def island(top: int) -> int:
        while top in joined:
            top = joined[top]
        return top

    cell, side = np.nonzero((climbs_to[near] != climbs_to[:, None]) & (rank[near] < rank[:, None]))
    passes = np.column_stack([rank[cell], climbs_to[cell], climbs_to[near[cell, side]]])
    for height, *tops in sorted(set(map(tuple, passes.tolist()))):
        higher, lower = sorted(map(island, tops), key=lambda top: rank[top])
        if higher != lower:
            joined[lower], prominences[lower] = higher, float(values[lower] - values[order[height]])
    return climbs_to.reshape(grid.shape), prominences


def _polish(lattice: _Lattice, start: Ints, tolerance: float, trials: int) -> tuple[Floats, float]:
    """Nelder-Mead from a point, until its trial points differ by less than the tolerance."""
    from scipy.optimize import minimize

    inward = np.where(start < lattice.last / 2, 1, -1) * _FINEST / 64
    result = minimize(
        lambda point: -lattice.function(lattice.place(point[None]))[0],
        start,
        method="Nelder-Mead",
        bounds=[(0, last) for last in lattice.last],
        options={
            "initial_simplex": np.vstack([start, start + np.diag(inward)]),
            "fatol": tolerance,
            "xatol": np.inf,
            "maxfev": trials,
        },
    )
    return lattice.place(result.x[None])[0], -float(result.fun)
