"""Size combined heat and power plants.

The names in `__all__` are the public Python interface, described in docs/python.md. Each is imported on first
use, because every button press pays for start-up.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from xlchp.excel.file_reader import read_workbook
    from xlchp.excel.file_writer import write_workbook
    from xlchp.importers.apply import with_loads, with_tariff
    from xlchp.importers.machines import with_machines
    from xlchp.model.case import Case
    from xlchp.model.cash_flow import CashFlow
    from xlchp.model.comparison import Comparison
    from xlchp.model.equipment import Ranking
    from xlchp.model.example import example
    from xlchp.model.loads import Loads
    from xlchp.model.portfolio import Portfolio
    from xlchp.model.problems import InputError
    from xlchp.model.results import Bill, Result
    from xlchp.model.risk import Risk
    from xlchp.model.screening import Screening
    from xlchp.portfolio.run import batch
    from xlchp.studies.billing import bill
    from xlchp.studies.cash_flow import cash_flow
    from xlchp.studies.compare import compare
    from xlchp.studies.equipment import rank_equipment
    from xlchp.studies.optimize import optimize
    from xlchp.studies.risk import risk
    from xlchp.studies.screening import screen
    from xlchp.studies.simulate import simulate

__all__ = [
    "Bill",
    "Case",
    "CashFlow",
    "Comparison",
    "InputError",
    "Loads",
    "Portfolio",
    "Ranking",
    "Result",
    "Risk",
    "Screening",
    "batch",
    "bill",
    "cash_flow",
    "compare",
    "example",
    "optimize",
    "rank_equipment",
    "read_workbook",
    "risk",
    "screen",
    "simulate",
    "with_loads",
    "with_machines",
    "with_tariff",
    "write_workbook",
]

_MODULES = {
    "CashFlow": "model.cash_flow",
    "cash_flow": "studies.cash_flow",
    "Portfolio": "model.portfolio",
    "batch": "portfolio.run",
    "Ranking": "model.equipment",
    "rank_equipment": "studies.equipment",
    "Risk": "model.risk",
    "risk": "studies.risk",
    "Screening": "model.screening",
    "screen": "studies.screening",
    "Bill": "model.results",
    "Case": "model.case",
    "InputError": "model.problems",
    "Loads": "model.loads",
    "Result": "model.results",
    "bill": "studies.billing",
    "Comparison": "model.comparison",
    "compare": "studies.compare",
    "example": "model.example",
    "optimize": "studies.optimize",
    "read_workbook": "excel.file_reader",
    "simulate": "studies.simulate",
    "with_loads": "importers.apply",
    "with_machines": "importers.machines",
    "with_tariff": "importers.apply",
    "write_workbook": "excel.file_writer",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'xlchp' has no attribute {name!r}")
    return getattr(import_module(f"xlchp.{_MODULES[name]}"), name)
