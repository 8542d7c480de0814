"""The blocks of the Cash flow sheet."""

from xlchp.excel.layout.blocks import at, down
from xlchp.model.inputs import LONGEST_HORIZON
from xlchp.model.inputs.finance import FinanceInputs

CASH = "Cash flow"
SHEETS = (CASH,)
YEARS_ROW, WORKINGS_ROW = 53, 105
"""The rows of year 0 in the cash flow and in its workings, counted from zero."""
INPUTS = down(CASH, "E6", tuple(FinanceInputs.model_fields))
OUTPUTS = {"yearly_costs": at(CASH, f"M{WORKINGS_ROW + 2}", LONGEST_HORIZON, 2)}
