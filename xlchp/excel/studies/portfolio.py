"""Portfolio as the contents of blocks."""

from collections.abc import Mapping

from xlchp.excel.freshness import Grid
from xlchp.model.portfolio import Portfolio


def blocks(study: Portfolio | None, inputs: Mapping[str, Grid]) -> dict[str, Grid]:
    return {}
