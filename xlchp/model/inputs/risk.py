"""Uncertain inputs, outages and sweeps."""

from typing import TYPE_CHECKING

from pydantic import BaseModel

from xlchp.model.tables import Table

if TYPE_CHECKING:
    pass

TABLES: dict[str, Table] = {}


class RiskInputs(BaseModel):
    pass
