"""Small risk studies."""

import xlchp

SIZES = {"dg_capacity_kw": 900, "ac_capacity_rt": 200}
_ = None
EVERY_PRICE = {
    "electric_tariff": "full",
    "tariff_charges": [40, 2, 3000, 150, 200_000, 1.5],
    "energy_tiers": [[1, _, _, 200, 0.14, 0.03], [1, 400_000, _, _, 0.1, _], [1, _, _, _, 0.07, _]],
    "demand_weekday": [[1] * 8 + [2] * 10 + [1] * 6] * 12,
    "demand_tiers": [[1, _, 1], [2, 800, 8], [2, _, 6]],
    "monthly_demand": [[1, 0.9]] * 12,
    "monthly_tiers": [[1, _, 3]],
    "coincident_hours": [[7, 18, 16], [8, 2, 17]],
    "load_factor_prices": [[0.2, 0.02], [0.9, -0.01]],
    "fuel_tariff": "full",
    "fuel_unit": "ccf",
    "fuel_prices": [[0.9, 0.7, _, _]],
    "fuel_limits": [[30_000, _, _]],
    "fuel_fixed": [75],
}


def uniform(name, low, high, basis="values"):
    return [name, "uniform", low, None, high, None, basis]


def small(*rows, base=None, **changes):
    """A case with these uncertain inputs, given sizes, few draws, no sweeps and no search."""
    quick = {"risk_inputs": rows, "risk_sweeps": [], "risk_search": False, "risk_draws": 20, **SIZES}
    return (base or xlchp.example()).replace(**quick | changes)
