"""The functions on offer. Their VBA wrappers and help text are made from their signatures and docstrings."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any, TypeAlias

from xlchp.udfs.cases import BookInputs

_MODULES = ("functions", "finance", "equipment", "risk", "screening", "portfolio")
_OFFERED: dict[str, Callable[..., Any]] = {}

Inputs: TypeAlias = Annotated[
    BookInputs, "Always chp_inputs, so that Excel recalculates when an input changes."
]
Overrides: TypeAlias = Annotated[
    Any, 'Inputs to change for this cell only: a name in quotes, then its value, as in "dg_units", 2.'
]


def offered(function: Callable[..., Any]) -> Callable[..., Any]:
    _OFFERED[function.__name__.upper()] = function
    return function


def takes_inputs(function: Callable[..., Any]) -> bool:
    return "inputs" in inspect.signature(function).parameters


def all_functions() -> dict[str, Callable[..., Any]]:
    """By worksheet name, in alphabetical order."""
    for module in _MODULES:
        import_module(f"xlchp.udfs.{module}")
    return dict(sorted(_OFFERED.items()))
