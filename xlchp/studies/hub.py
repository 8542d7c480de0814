"""The energy hub."""

from xlchp.model.case import Case
from xlchp.model.results import Result


def size_hub(case: Case) -> Result:
    raise NotImplementedError
