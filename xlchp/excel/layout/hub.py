"""The blocks of the Energy hub sheet."""

from xlchp.excel.layout.blocks import Block

HUB = "Energy hub"
SHEETS = (HUB,)
INPUTS: dict[str, Block] = {}
OUTPUTS: dict[str, Block] = {}
