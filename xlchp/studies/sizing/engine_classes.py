"""Searching among sizes whose efficiency, heat and O&M are those of their size classes."""

from collections.abc import Callable, Mapping

import numpy as np

from xlchp.dispatch.objective import Objective
from xlchp.dispatch.strategies import objective_for
from xlchp.economics.by_size import classes_of
from xlchp.model.case import Case
from xlchp.model.factors import VARIABLES
from xlchp.model.units import Floats


def class_values(case: Case, place: int, varied: Mapping[str, float]) -> dict[str, float]:
    """The `varied` values, with a class's figures. Varying one of those moves every class's in proportion."""
    values = dict(varied)
    for name, figure in classes_of(case)[place].figures.items():
        if name in varied:
            own = getattr(case.inputs, name)
            figure = figure * varied[name] / own if own else figure + varied[name]
        values[name] = min(max(figure, VARIABLES[name].low), VARIABLES[name].high)
    return values


class ByClass(Objective):
    """Values each size with the figures of its own class, so that one search covers them all."""

    def __init__(self, case: Case, threads: int, varied: Mapping[str, float]) -> None:
        super().__init__(case)
        self._thread_count, self._varied = threads, varied
        self._classes: dict[int, Objective] = {}

    def npv(self, sizes: Floats) -> Floats:
        return self._by_class(sizes, lambda objective: objective.npv)

    def rough_npv(self, sizes: Floats) -> Floats:
        return self._by_class(sizes, lambda objective: objective.rough_npv)

    def _by_class(self, sizes: Floats, method: Callable[[Objective], Callable[[Floats], Floats]]) -> Floats:
        self.evaluations += len(sizes)
        places, values = (
            classes_of(self.case).place_of(sizes[:, 0] / self.case.inputs.dg_units),
            np.empty(len(sizes)),
        )
        for place in np.unique(places).tolist():
            if place not in self._classes:
                case = self.case.replace(loads=None, **class_values(self.case, place, self._varied))
                self._classes[place] = objective_for(case, self._thread_count)
            values[places == place] = method(self._classes[place])(sizes[places == place])
        return values


def search_objective(case: Case, threads: int) -> Objective:
    """The objective to search. If the class follows the size, only its `npv` holds for every size."""
    return ByClass(case, threads, {}) if classes_of(case) else objective_for(case, threads)
