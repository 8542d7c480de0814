"""The steps that every study's command goes through."""

import gc
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

import xlchp
from xlchp.cli.reports import hourly_csv, print_json
from xlchp.cli.sources import Sources
from xlchp.model.case import Case
from xlchp.model.problems import InputError
from xlchp.saving import check_target, save


def _real(path: Path | str) -> str:
    try:
        return os.path.realpath(path)
    except OSError:  # The name of a device on Windows, which is refused in its turn.
        return str(path)


def refuse_reuse(target: Path | None, others: Iterable[Path | str | None]) -> None:
    if target and _real(target) in {_real(other) for other in others if other}:
        raise InputError(
            "This file is also an input or output of this run. Choose another name.", where=str(target)
        )


def check_outputs(inputs: list[Path], out: Path | None, hourly: Path | None, force: bool) -> None:
    refuse_reuse(out, inputs)
    refuse_reuse(hourly, [*inputs, out])
    if out:
        from xlchp.excel.file.writer import check_book_target

        check_book_target(out, force)
    if hourly:
        check_target(hourly, force)


def run_study(
    study: Callable[[Case], Any],
    as_text: Callable[[Any], str],
    as_json: bool,
    out: Path | None,
    force: bool,
    hourly: Path | None = None,
    **given: Any,
) -> None:
    """Run a study on the case that the options describe, and print or write what they ask for."""
    sources = Sources(**given)
    check_outputs(sources.files, out, hourly, force)
    case = sources.case()
    with sources.locating():
        result = study(case)
    notes: list[str] = []
    if not as_json:
        click.echo(as_text(result))
    if hourly:
        save(hourly, hourly_csv(result), force)
    if out:
        # The command is about to end, so the workbook's cells need not be swept up.
        gc.set_threshold(2_000_000)
        xlchp.write_workbook(result, out, overwrite=force)
        for note in (notes := sources.left_behind(out)):
            click.echo(f"Warning: {note}", err=True)
    for path in filter(None, (hourly, out)):
        click.echo(f"Wrote {path}", err=as_json)
    if as_json:
        print_json(result.to_dict() | {"warnings": [*result.warnings, *notes]})
