"""The blocks of the Screening sheet."""

from xlchp.excel.layout.blocks import Block

SCREENING = "Screening"
SHEETS = (SCREENING,)
INPUTS: dict[str, Block] = {}
OUTPUTS: dict[str, Block] = {}
