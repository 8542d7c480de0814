"""The blocks of the Risk sheet."""

from xlchp.excel.layout.blocks import Block

RISK = "Risk"
SHEETS = (RISK,)
INPUTS: dict[str, Block] = {}
OUTPUTS: dict[str, Block] = {}
