"""Risk: the results."""

from dataclasses import dataclass

from xlchp.model.results import Result


@dataclass(frozen=True, eq=False)
class Risk:
    featured: Result
