"""Equipment as the contents of blocks."""

from collections.abc import Mapping

from xlchp.excel.freshness import Grid
from xlchp.model.equipment import Ranking


def blocks(study: Ranking | None, inputs: Mapping[str, Grid]) -> dict[str, Grid]:
    return {"inputs_at_last_ranking": []}
