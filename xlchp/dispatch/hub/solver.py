"""Solving one programme many times over, with other upper bounds, on scipy's HiGHS.

`linprog` starts afresh each time, which takes several times as long as going on from the last answer. So HiGHS is
driven through the binding beneath it. That is private to scipy, so `linprog` stands in wherever it is not as expected.
"""

import time
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import vstack

from xlchp.dispatch.hub.programme import Matrices
from xlchp.model.units import Floats

_DEVEX = 1


class OutOfTimeError(Exception):
    """The time limit came before the optimum."""


class Solution(NamedTuple):
    values: Floats
    cost: float
    worth: Floats
    """For each variable, how the cost changes with its upper bound."""


class Solver:
    """`deadline` is on the clock of `time.monotonic`. The last answer of `like` is the place to start from."""

    def __init__(self, matrices: Matrices, deadline: float, like: "Solver | None" = None) -> None:
        self.matrices, self._deadline = matrices, deadline
        self._upper = matrices.upper
        try:
            self._highs = _load(matrices)
            if like and like._highs and like.matrices.matrix.shape == matrices.matrix.shape:
                self._highs.setBasis(like._highs.getBasis())
        except (ImportError, AttributeError, TypeError):
            self._highs = None

    def solve(self, upper: Floats) -> Solution:
        """The proven optimum, and nothing less: raises OutOfTimeError."""
        try:
            solution = self._go_on(upper) if self._highs else None
        except (AttributeError, TypeError):
            solution = self._highs = None
        return solution or self._afresh(upper)

    def _seconds_left(self) -> float:
        """HiGHS looks at its own clock only now and then, so ours decides whether it may start."""
        if (left := self._deadline - time.monotonic()) <= 0:
            raise OutOfTimeError
        return left

    def _go_on(self, upper: Floats) -> Solution | None:
        highs, changed = self._highs, np.flatnonzero(upper != self._upper).astype(np.int32)
        # Its limit counts all the runs of one model together.
        highs.setOptionValue("time_limit", highs.getRunTime() + self._seconds_left())
        highs.changeColsBounds(len(changed), changed, self.matrices.lower[changed], upper[changed])
        self._upper = upper
        highs.run()
        if highs.getModelStatus().name != "kOptimal":
            highs.clearSolver()
            return None
        found = highs.getSolution()
        return self._solution(np.array(found.col_value), np.minimum(found.col_dual, 0))

    def _afresh(self, upper: Floats) -> Solution:
        cost, _, matrix, low, high, lower, _ = self.matrices
        rows, equal = matrix.tocsr(), low == high
        above, below = ~equal & np.isfinite(low), ~equal & np.isfinite(high)
        found = linprog(
            cost,
            vstack([-rows[above], rows[below]]),
            np.concatenate([-low[above], high[below]]),
            rows[equal],
            low[equal],
            np.column_stack([lower, upper]),
            method="highs-ds",
            options={"time_limit": self._seconds_left()},
        )
        if found.status == 1:
            raise OutOfTimeError
        if found.status:
            raise RuntimeError(f"HiGHS could not solve the hub: {found.message}")
        return self._solution(found.x, found.upper.marginals)

    def _solution(self, values: Floats, worth: Floats) -> Solution:
        return Solution(values, float(self.matrices.cost @ values) + self.matrices.constant, worth)


def _load(matrices: Matrices) -> Any:
    from scipy.optimize._highspy._core import HighsLp, MatrixFormat, _Highs

    model, highs, matrix = HighsLp(), _Highs(), matrices.matrix
    model.num_row_, model.num_col_ = model.a_matrix_.num_row_, model.a_matrix_.num_col_ = matrix.shape
    model.a_matrix_.format_ = MatrixFormat.kColwise
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.col_cost_, model.col_lower_, model.col_upper_ = matrices.cost, matrices.lower, matrices.upper
    model.row_lower_, model.row_upper_ = matrices.low, matrices.high
    highs.setOptionValue("output_flag", False)
    # Presolve gains nothing here, and is where HiGHS can overrun its limit.
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
    highs.passModel(model)
    return highs
