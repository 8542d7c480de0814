"""The worksheet function for the cash flow."""

from typing import Annotated, Any

from xlchp.udfs.arguments import changes, one_of
from xlchp.udfs.registry import Inputs, Overrides, offered


@offered
def chp_cash_flow(
    inputs: Inputs,
    column: Annotated[Any, 'A yearly column, such as "cash_flow", "saving" or "cumulative_present_worth".'],
    *overrides: Overrides,
) -> list[list[float]]:
    """A column of the cash flow from year 0 to the horizon, for the sizes on Main or those in the overrides."""
    years = inputs.run("cash_flow", changes(overrides)).years
    return [[float(value)] for value in years[one_of(years, column, "yearly column")]]
