"""Screening as the contents of blocks."""

from collections.abc import Mapping

from xlchp.excel.freshness import Grid
from xlchp.model.screening import Screening


def blocks(study: Screening | None, inputs: Mapping[str, Grid]) -> dict[str, Grid]:
    return {}
