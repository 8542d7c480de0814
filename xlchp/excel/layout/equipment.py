"""The blocks of the Equipment and Ranking sheets."""

from xlchp.excel.layout.blocks import Block, at, tables

EQUIPMENT = "Equipment"
SHEETS = (EQUIPMENT,)
INPUTS = {
    "preset": at(EQUIPMENT, "C6"),
    **tables(EQUIPMENT, {"dg_cost_curve": "D26", "ac_cost_curve": "G26", "machines": "C50"}),
}
OUTPUTS: dict[str, Block] = {}
RANKING_INPUTS = ("machines",)
"""The inputs that only the ranking reads."""
