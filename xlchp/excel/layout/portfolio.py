"""The blocks of the Portfolio sheet."""

from xlchp.excel.layout.blocks import Block

PORTFOLIO = "Portfolio"
SHEETS = (PORTFOLIO,)
INPUTS: dict[str, Block] = {}
OUTPUTS: dict[str, Block] = {}
