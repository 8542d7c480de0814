"""What a plant costs to install."""

from xlchp.model.case import Case
from xlchp.model.units import Floats


def capital_cost(case: Case, sizes: Floats) -> Floats:
    """For each row of generator kW, chiller RT and tank kWh."""
    inputs = case.inputs
    rates = (inputs.dg_cost_per_kw, inputs.ac_cost_per_rt, inputs.tank_cost_per_kwh)
    return (sizes * rates).sum(axis=1) + inputs.fixed_project_cost * (sizes[:, 0] > 0)
