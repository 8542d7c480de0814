"""Risk as the contents of blocks."""

from collections.abc import Mapping

from xlchp.excel.freshness import Grid
from xlchp.model.risk import Risk


def blocks(study: Risk | None, inputs: Mapping[str, Grid]) -> dict[str, Grid]:
    return {"inputs_at_last_risk": []}
