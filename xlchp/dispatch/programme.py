"""Writing a sparse linear programme, a year of variables or rows at a time."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from highspy import Highs, MatrixFormat, ObjSense
from scipy.sparse import csc_array

from xlchp.model.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Sum:
    """A weighted sum of variables, plus a constant."""

    columns: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    weights: Floats = field(default_factory=lambda: np.zeros(0))
    constant: float = 0.0

    @classmethod
    def of(cls, columns: Ints, weights: Floats | float = 1.0) -> "Sum":
        return cls(columns, np.broadcast_to(weights, len(columns)))

    def __add__(self, other: "Sum | float") -> "Sum":
        if not isinstance(other, Sum):
            return Sum(self.columns, self.weights, self.constant + other)
        return Sum(
            np.concatenate([self.columns, other.columns]),
            np.concatenate([self.weights, other.weights]),
            self.constant + other.constant,
        )

    def __mul__(self, factor: float) -> "Sum":
        return Sum(self.columns, self.weights * factor, self.constant * factor)

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + other * -1.0


class Matrices(NamedTuple):
    """Minimise `cost @ x + constant` with `low <= matrix @ x <= high` and `lower <= x <= upper`."""

    cost: Floats
    constant: float
    matrix: csc_array
    low: Floats
    high: Floats
    lower: Floats
    upper: Floats
    met_by: Ints
    """For each row, the variable that meets it where a first solve starts, or -1."""

    def digest(self) -> bytes:
        """The same for programmes that differ only by rounding."""
        parts = (self.cost, self.matrix.data, self.low, self.high, self.lower)
        return hashlib.sha256(b"".join((part.round(9) + 0.0).tobytes() for part in parts)).digest()


class Programme:
    def __init__(self) -> None:
        self._bounds: list[Floats] = []
        self._limits: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._met_by: list[Ints] = []
        self._costs: list[Sum] = []
        self._width = self._height = 0

    def variables(self, count: int, upper: Floats | float = np.inf, lower: Floats | float = 0.0) -> Ints:
        self._bounds.append(np.array([np.broadcast_to(bound, count) for bound in (lower, upper)]))
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(
        self,
        terms: Iterable[tuple[Ints, Floats | float]],
        low: Floats | float = -np.inf,
        high: Floats | float = np.inf,
        met_by: Ints | None = None,
    ) -> None:
        """A row for each place in the terms' columns, which are equally many."""
        for columns, weight in terms:
            count = len(columns)
            self._entries.append((self._height + np.arange(count), columns, np.full(count, weight)))
        self._limit(count, low, high)
        if met_by is not None:
            self._met_by[-1] = met_by

    def row(self, total: Sum, low: float = -np.inf, high: float = np.inf) -> None:
        self._entries.append((np.full(len(total.columns), self._height), total.columns, total.weights))
        self._limit(1, low - total.constant, high - total.constant)

    def _limit(self, count: int, low: Floats | float, high: Floats | float) -> None:
        self._limits.append(np.array([np.broadcast_to(limit, count) for limit in (low, high)]))
        self._met_by.append(np.full(count, -1))
        self._height += count

    def largest(self, totals: Iterable[Sum], floor: float = 0.0) -> Sum:
        """A variable no less than any of these. It is their largest as long as it costs something."""
        variable = Sum.of(self.variables(1, lower=floor))
        for total in totals:
            self.row(variable - total, low=0)
        if floor == -np.inf:
            self._met_by[-1] = variable.columns
        return variable

    def pay(self, total: Sum) -> None:
        self._costs.append(total)

    def matrices(self) -> Matrices:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = csc_array((weights, (rows, columns)), shape=(self._height, self._width), dtype=float)
        matrix.eliminate_zeros()
        cost = sum(self._costs, Sum())
        (low, high), (lower, upper) = (
            np.hstack(self._limits, dtype=float),
            np.hstack(self._bounds, dtype=float),
        )
        costs = np.bincount(cost.columns, cost.weights, self._width).astype(float)
        return Matrices(costs, cost.constant, matrix, low, high, lower, upper, np.concatenate(self._met_by))


def load(matrices: Matrices) -> Highs:
    highs, matrix = Highs(), matrices.matrix
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.passModel(
        matrix.shape[1], matrix.shape[0], matrix.nnz, int(MatrixFormat.kColwise), int(ObjSense.kMinimize), 0.0,
        matrices.cost, matrices.lower, matrices.upper, matrices.low, matrices.high,
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data,
        np.zeros(matrix.shape[1], np.int32),
    )  # fmt: skip
    return highs
