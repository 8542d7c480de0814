"""Incentives, tax, the loan and fixed O&M."""

from typing import TYPE_CHECKING
from typing import Annotated as Is

from pydantic import BaseModel

from xlchp.model.fields import Number
from xlchp.model.problems import Problem

if TYPE_CHECKING:
    from xlchp.model.inputs import Inputs


class FinanceInputs(BaseModel):
    # fmt: off
    fixed_om_per_kw_year: Is[float, Number(
        "Fixed O&M per kW", "Year-1 cost per kW of generator, however much it runs.",
        "$/kW-year", 0, 1e4)] = 0.0
    fixed_om_per_year: Is[float, Number(
        "Fixed O&M per plant", "Year-1 cost of having a plant of any size, such as an operator.",
        "$/year", 0, 1e9, 0)] = 0.0
    # fmt: on


def problems(inputs: "Inputs") -> list[Problem]:
    return []
