"""Solving one programme many times over with HiGHS, each time from the last answer, with other upper bounds."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from highspy import HighsBasis, HighsBasisStatus, HighsModelStatus

from xlchp.dispatch.programme import Matrices, load
from xlchp.model.units import Floats

_DEVEX = 1
_SECONDS_BETWEEN_TICKS = 0.5


class OutOfTimeError(Exception):
    """The time limit came before the optimum."""


class Clock(NamedTuple):
    """`deadline` is on the clock of `time.monotonic`. `tick` is called now and then during a solve."""

    deadline: float
    tick: Callable[[], None]

    def seconds_left(self) -> float:
        """HiGHS looks at its own clock only now and then, so ours decides whether it may start."""
        if (left := self.deadline - time.monotonic()) <= 0:
            raise OutOfTimeError
        return left


class Solution(NamedTuple):
    values: Floats
    cost: float
    shadow_prices: Floats
    """For each variable, how the cost changes with its upper bound."""


class Solver:
    def __init__(self, matrices: Matrices, clock: Clock) -> None:
        self.matrices, self._clock = matrices, clock
        self._upper, self._highs = matrices.upper, load(matrices)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self._last: Solution | None = None
        self._bases: list[HighsBasis] = []

    def start_from(self, other: "Solver | None", extended: bool) -> None:
        """From the last answer of a like programme, which this one may have `extended`; or else from a plain year."""
        more = np.subtract(self.matrices.matrix.shape, other.matrices.matrix.shape) if other else None
        if other and more is not None and (extended or not more.any()):
            basis = other._highs.getBasis()
            if extended:
                basis.row_status += [HighsBasisStatus.kBasic] * more[0]
                basis.col_status += [HighsBasisStatus.kLower] * more[1]
        else:
            basis = _first_basis(self.matrices)
        self._highs.setBasis(basis)

    def remember(self) -> None:
        """Keep the last answer's basis, under the next number."""
        self._bases.append(self._highs.getBasis())

    def go_back(self, number: int) -> None:
        self._highs.setBasis(self._bases[number])
        self._last = None

    def solve(self, upper: Floats) -> Solution:
        """The proven optimum, and nothing less: raises OutOfTimeError."""
        highs, changed = self._highs, np.flatnonzero(upper != self._upper).astype(np.int32)
        if self._last and not len(changed):
            return self._last
        highs.changeColsBounds(len(changed), changed, self.matrices.lower[changed], upper[changed])
        self._upper = upper
        # Presolve gains nothing here, and is where HiGHS can overrun its limit. It is for a second try, afresh.
        for presolve in ("off", "on"):
            highs.setOptionValue("presolve", presolve)
            if (status := self._run()) == HighsModelStatus.kOptimal:
                found = highs.getSolution()
                values, duals = (
                    np.fromiter(each, float, len(upper)) for each in (found.col_value, found.col_dual)
                )
                cost = float((self.matrices.cost * values).sum()) + self.matrices.constant
                self._last = Solution(values, cost, np.minimum(duals, 0))
                return self._last
            if status == HighsModelStatus.kTimeLimit:
                raise OutOfTimeError
            highs.clearSolver()
        raise RuntimeError(f"HiGHS could not solve the hub: {highs.modelStatusToString(status)}")

    def _run(self) -> HighsModelStatus:
        """On a thread of its own, so that progress is shown and the user can stop."""
        highs = self._highs
        # The limit counts all the runs of one model together.
        highs.setOptionValue("time_limit", highs.getRunTime() + self._clock.seconds_left())
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(highs.run)
            try:
                while not wait([running], _SECONDS_BETWEEN_TICKS).done:
                    self._clock.tick()
            except BaseException:
                highs.setOptionValue("time_limit", 0.0)
                raise
        running.result()
        return highs.getModelStatus()


def _first_basis(matrices: Matrices) -> HighsBasis:
    statuses = np.array([HighsBasisStatus.kLower, HighsBasisStatus.kBasic], dtype=object)
    columns = np.zeros(len(matrices.cost), dtype=int)
    columns[matrices.met_by[matrices.met_by >= 0]] = 1
    basis = HighsBasis()
    basis.col_status, basis.row_status = (
        statuses[columns].tolist(),
        statuses[1 * (matrices.met_by < 0)].tolist(),
    )
    basis.valid, basis.alien = True, False
    return basis
