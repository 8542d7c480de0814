"""The measures of an investment, from a plant's annual figures."""

from collections.abc import Mapping

from xlchp.economics.cash_flow import Finance
from xlchp.model.case import Case
from xlchp.model.units import Floats


def simple_payback(capital: float, saving: float) -> float | None:
    """Years for the saving before tax to repay the capital; None if it never does."""
    return capital / saving if saving > 0 else None


def appraise(
    case: Case, capital: float, annual: Mapping[str, float], yearly_costs: Floats
) -> dict[str, float | None]:
    """The financial figures of a `Result`, from its annual ones and `Workings.yearly_costs`."""
    saving = annual["annual_cost_baseline"] - annual["annual_cost_chp"]
    return {
        "npv": Finance.of(case.inputs).npv(saving, capital),
        "capital_cost": capital,
        "annual_saving_after_tax": saving * (1 - case.inputs.tax_rate),
        "payback_years": simple_payback(capital, saving),
        "discounted_payback_years": None,
        "irr": None,
        "net_cost_per_kwh": None,
    }
