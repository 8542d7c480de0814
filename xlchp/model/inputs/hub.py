"""The energy hub."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from pydantic import BaseModel

from xlchp.model.problems import Problem
from xlchp.model.tables import Rows, Table

if TYPE_CHECKING:
    from xlchp.model.inputs import Inputs

TABLES: dict[str, Table] = {}


class HubInputs(BaseModel):
    pass


def problems(inputs: "Inputs", tables: Mapping[str, Rows]) -> list[Problem]:
    return []
