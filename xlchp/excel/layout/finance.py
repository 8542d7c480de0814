"""The blocks of the Cash flow sheet."""

from xlchp.excel.layout.blocks import at, down
from xlchp.model.inputs import LONGEST_HORIZON

CASH = "Cash flow"
SHEETS = (CASH,)
INPUTS = down(CASH, "K5", ("fixed_om_per_kw_year", "fixed_om_per_year"))
OUTPUTS = {"yearly_costs": at(CASH, "N16", LONGEST_HORIZON, 2)}
