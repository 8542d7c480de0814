"""The blocks of the Cash flow sheet."""

from xlchp.excel.layout.blocks import at, down
from xlchp.model.inputs import LONGEST_HORIZON
from xlchp.model.inputs.finance import FinanceInputs

CASH = "Cash flow"
SHEETS = (CASH,)
INPUTS = down(CASH, "E6", tuple(FinanceInputs.model_fields))
OUTPUTS = {"yearly_costs": at(CASH, "N98", LONGEST_HORIZON, 2)}
