"""The blocks of the Equipment sheet."""

from xlchp.excel.layout.blocks import Block

EQUIPMENT = "Equipment"
SHEETS = (EQUIPMENT,)
INPUTS: dict[str, Block] = {}
OUTPUTS: dict[str, Block] = {}
RANKING_INPUTS: tuple[str, ...] = ()
"""The inputs that only the ranking reads."""
