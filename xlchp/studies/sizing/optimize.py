"""Find the sizes with the highest NPV."""

import logging
import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.objective import Objective
from xlchp.dispatch.smallest_unit import without_token
from xlchp.dispatch.strategies import objective_for, run_objective, size_by_engine
from xlchp.economics.by_size import at_size, overruled, set_by_tables
from xlchp.economics.capital import capital_cost
from xlchp.model.case import Case, unchecked
from xlchp.model.downtime import downtime_of
from xlchp.model.inputs import SIZES
from xlchp.model.results.outages import UnitCount, at_most_units
from xlchp.model.results.simulation import DOES_NOT_PAY, Result, Search, Sizes, dollars, sizes_text
from xlchp.model.strategies import DEFAULT
from xlchp.model.units import Floats
from xlchp.studies.sizing.bounds import at_bounds, peak_demands, search_box
from xlchp.studies.sizing.engine_classes import search_objective
from xlchp.studies.sizing.load_duration import rule_of_thumb
from xlchp.studies.sizing.near_best import near_best
from xlchp.studies.sizing.search import (
    AMPLE,
    SCOUTING,
    SPARING,
    Box,
    Budget,
    Found,
    Function,
    Peak,
    climb,
    maximize,
)
from xlchp.threads import cores

_ROUNDING_LOSS = 5.0
"""Dollars of NPV that may be given up for sizes with fewer decimals."""
_ROUGH_ENOUGH = (0.0002, 0.002)
"""If a rough NPV was out by more than this share of the savings' worth, its peak may be in the wrong place.

The second is for a tank or net metering, which are always valued a little low and take long to value in full.
"""
_ROUGH_WITH_OUTAGES = _NEAR_THE_LEAD = 0.01
_PEAK_PROMINENCE = 0.01
_PEAK_DISTANCE = 0.1
_PAIRS = {"dg_ac": (0, 1), "dg_tank": (0, 2), "ac_tank": (1, 2)}
_log = logging.getLogger("xlchp")


def optimize(case: Case) -> Result:
    """The best sizes within the case's bounds, or zero sizes if none has a positive NPV. Deterministic.

    With `sizing = load_duration`, the rule-of-thumb sizes instead, whether they pay or not.
    """
    return size_plant(case, plot=True)


class _Searched(NamedTuple):
    """`centre` is the best plant, even if it does not pay. `found` is None for the rule of thumb."""

    objective: Objective
    box: Box
    found: Found | None
    centre: Floats
    npv: float

    @property
    def pays(self) -> bool:
        return self.found is None or self.npv >= 1

    @property
    def case(self) -> Case:
        """With the sizes that are offered, and the figures of their class."""
        sizes = dict(zip(SIZES, (self.centre * self.pays).tolist(), strict=True))
        return at_size(unchecked(self.objective.case, **sizes))


def size_plant(case: Case, plot: bool, threads: int | None = None) -> Result:
    if (result := size_by_engine(case)) is not None:
        return replace(result, warnings=(*overruled(case), *result.warnings))
    most = case.inputs.dg_max_units
    searches = _each_count(case, most, threads) if most else [_search(case, threads)]
    best = _best(searches)
    objective, box, second, warnings = best.objective, best.box, None, overruled(case)
    if best.found is None:
        message = (
            "These sizes follow the load-duration rule of thumb. They are not the ones with the highest NPV."
        )
    elif not best.pays:
        message = f"{DOES_NOT_PAY}: no size within the bounds has a positive NPV."
    else:
        message = ""
        warnings += at_bounds(objective.case, best.centre, box) + _at_class_edge(
            objective.case, best.centre[0]
        )
        if runner_up := _second_peak(best.found.peaks, box):
            point, npv = _settled(objective, runner_up, box)
            second = Sizes(point[0].item(), point[1].item(), point[2].item(), npv)
            message = f"There is a second, lower peak at {sizes_text(second)}, with an NPV of {dollars(npv)}."
        if most and most > 1 and best is searches[-1]:
            warnings.append(at_most_units(most))
    search = _surface(objective, box, best.centre, best.found, second) if plot else None
    if search and best.found and best.pays:
        ranges = near_best(objective.rough_npv, box, best.found, best.centre, best.npv, objective.slow)
        search = replace(search, near_best=ranges)
    sized = best.case
    if set_by_tables(case):
        objective = objective_for(sized)
    result = run_objective(
        objective, sized, best.centre * best.pays, message=message, warnings=warnings, search=search
    )
    return replace(result, unit_counts=tuple(map(_unit_count, searches))) if most else result


def _best(searches: list[_Searched]) -> _Searched:
    return max(searches, key=lambda each: round(each.npv * each.pays))


def _each_count(case: Case, most: int, threads: int | None) -> list[_Searched]:
    """The best plant of each number of units. Those that a scouting search puts near the lead are searched amply."""
    cases = [case.replace(loads=None, dg_units=units, dg_max_units=most) for units in range(1, most + 1)]
    if most == 1 or case.inputs.operation.slow:
        return [_search(each, threads) for each in cases]
    searches = [_search(each, threads, SCOUTING) for each in cases]
    lead = _best(searches)
    lowest = lead.npv * lead.pays - _NEAR_THE_LEAD * _savings(case, Peak(lead.centre, lead.npv, 0.0))
    return [
        _search(each, threads) if scouted.npv >= lowest or scouted is lead else scouted
        for each, scouted in zip(cases, searches, strict=True)
    ]


def _at_class_edge(case: Case, dg_kw: float) -> list[str]:
    if not case.inputs.count_outages or downtime_of(case, dg_kw) == downtime_of(case, 0.99 * dg_kw):
        return []
    return [
        f"These units are only just large enough for the outages typical of {downtime_of(case, dg_kw).typical}, "
        "which may be all that sets their size. Enter a supplier's figures on the Outages sheet."
    ]


def _search(case: Case, threads: int | None, budget: Budget = AMPLE) -> _Searched:
    objective = search_objective(case, threads or cores())
    box = search_box(objective)
    if case.inputs.sizing == "load_duration":
        sizes = rule_of_thumb(case)
        return _Searched(objective, box, None, sizes, float(objective.npv(sizes[None])[0]))
    found = find_peaks(
        objective, box, case.inputs.starting_point * peak_demands(objective) * (1, 1, 0), threads, budget
    )
    searched = _Searched(objective, box, found, *_settled(objective, found.peaks[0], box))
    if searched.pays and (bounded := without_token(case, searched.centre[0], box.high[0])):
        return _search(bounded, threads, budget)
    return searched


def _unit_count(searched: _Searched) -> UnitCount:
    case, sizes = searched.case, searched.centre * searched.pays
    return UnitCount(
        dg_units=case.inputs.dg_units,
        **dict(zip(SIZES, sizes.tolist(), strict=True)),
        npv=searched.npv * searched.pays + 0.0,
        capital_cost=float(capital_cost(case, sizes[None])[0]),
        dg_efficiency=case.inputs.dg_efficiency,
    )


def find_peaks(
    objective: Objective, box: Box, start: Floats, threads: int | None = None, budget: Budget = AMPLE
) -> Found:
    """Outages and slow strategies are searched roughly, and the peaks are then ranked by their full values."""
    case = objective.case
    if not objective.slow:
        found = maximize(objective.rough_npv, box, start, case.inputs.npv_tolerance, budget)
        if not case.inputs.count_outages:
            return found
        lowest = found.peaks[0].value - _ROUGH_WITH_OUTAGES * _savings(case, found.peaks[0])
        close = [peak for peak in found.peaks if peak.value >= lowest]
        if len(close) > 1:
            found.peaks[: len(close)] = sorted(close, key=lambda peak: -objective.npv(peak.point[None])[0])
        return found
    rule = search_objective(case.replace(strategy=DEFAULT), threads or cores())
    by_rule = find_peaks(rule, box, start, threads).peaks[0]
    _log.info("Searching the sizes, each run at least cost...")
    found = maximize(objective.rough_npv, box, by_rule.point, case.inputs.npv_tolerance, SPARING)
    start_peak = Peak(by_rule.point, float(objective.rough_npv(by_rule.point[None])[0]), 0.0)
    costly = bool(box.high[2]) or case.with_chp.electricity.exports == "net_metering"
    allowed = _ROUGH_WITH_OUTAGES if case.inputs.count_outages else _ROUGH_ENOUGH[costly]
    peaks = sorted([*found.peaks, start_peak], key=lambda peak: -peak.value)
    # A year in full takes long. The two leaders get one, and then any that the same error could put ahead.
    missed, slack = 0.0, max(case.inputs.npv_tolerance, allowed * _savings(case, peaks[0]))
    valued: list[Peak] = []
    while close := [
        _rounded(objective.rough_npv, peak, box, slow=True)
        for peak in peaks[len(valued) : len(valued) + 2]
        if not valued or peak.value + 2 * missed + slack > max(each.value for each in valued)
    ]:
        for peak, value in zip(
            close, objective.npv(np.array([peak.point for peak in close])).tolist(), strict=True
        ):
            missed = max(missed, value - peak.value)
            valued.append(peak._replace(value=value, settled=True))
    peaks = sorted(valued, key=lambda peak: -peak.value) + peaks[len(valued) :]
    if missed > slack:
        _log.info("Refining the best size...")
        if (higher := climb(objective.npv, box, peaks[0])) is not peaks[0]:
            peaks[0] = _rounded(objective.npv, higher, box, slow=True)
    return Found(found.grid, peaks)


def _savings(case: Case, peak: Peak) -> float:
    """Roughly their present value."""
    return float(abs(peak.value) + capital_cost(case, peak.point[None])[0])


def _surface(
    objective: Objective, box: Box, centre: Floats, found: Found | None, second: Sizes | None
) -> Search:
    """The contour plot's grid: the search's own or, with three sizes, a slice through the best."""
    free = tuple(np.flatnonzero(box.high > box.low).tolist())
    pair = (
        _PAIRS[objective.case.inputs.contour_sizes]
        if len(free) == 3
        else free
        if len(free) == 2
        else (0, max((1, *free)))
    )
    points = len(found.grid) if found and len(free) == 2 else (SPARING if objective.slow else AMPLE).plot
    axes = [
        box.axis(size, points) if size in pair and size in free else centre[size : size + 1]
        for size in range(3)
    ]
    if found and len(free) == 2:
        npv = found.grid
    else:
        npv = objective.rough_npv(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3))
    x, y = axes[pair[0]], axes[pair[1]]
    return Search(
        (SIZES[pair[0]], SIZES[pair[1]]), x, y, npv.reshape(len(x), len(y)), second, objective.evaluations
    )


def _rounded(npv: Function, peak: Peak, box: Box, slow: bool) -> Peak:
    """Sizes short enough to print, so that typing them back in gives the same NPV."""
    steps, loss = [-1, 0, 1], _ROUNDING_LOSS
    if slow:
        steps, loss = [0, 1], max(loss, _ROUGH_ENOUGH[0] * abs(peak.value))
    for scale in (10, 100, 1000, 10_000):
        near = [[(math.floor(size * scale) + step) / scale for step in steps] for size in peak.point]
        if slow:
            near[2] = near[2][:1]
        sizes = np.unique(np.clip(list(product(*near)), box.low, box.high), axis=0)
        values = npv(sizes)
        if values.max() >= peak.value - loss:
            return peak._replace(point=sizes[values.argmax()], value=float(values.max()))
    return peak


def _settled(objective: Objective, peak: Peak, box: Box) -> tuple[Floats, float]:
    """A peak's sizes, rounded, and their NPV in full."""
    if peak.settled:
        return peak.point, peak.value
    rough = peak._replace(value=float(objective.rough_npv(peak.point[None])[0]))
    point = _rounded(objective.rough_npv, rough, box, objective.slow).point
    return point, float(objective.npv(point[None])[0])


def _second_peak(peaks: list[Peak], box: Box) -> Peak | None:
    """The highest other peak that pays, lies well away from the best and has a real dip before it."""
    best = peaks[0]
    for peak in peaks[1:]:
        far = (abs(peak.point - best.point) > _PEAK_DISTANCE * (box.high - box.low)).any()
        if peak.value >= 1 and far and min(peak.prominence, best.prominence) > _PEAK_PROMINENCE * best.value:
            return peak
    return None
