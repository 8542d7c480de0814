"""Varied, seeded cases, and a dense search to hold the optimizer against."""

import numpy as np

from xlchp.dispatch.strategies import objective_for
from xlchp.model.calendar import days_of_week
from xlchp.model.case import make_case
from xlchp.model.loads.hourly import Loads
from xlchp.model.strategies import COMPARED, STRATEGIES, Engine
from xlchp.threads import cores

RULES = [name for name, row in STRATEGIES.items() if row.engine == Engine.RULES]


def random_loads(rng):
    hour, day = np.arange(8760) % 24, np.arange(8760) // 24
    weekdays = days_of_week(rng.choice(["monday", "wednesday", "sunday"]))
    opens, closes = rng.integers(5, 10), rng.integers(15, 23)
    busy = ((hour >= opens) & (hour < closes)) * np.where(np.repeat(weekdays > 5, 24), rng.uniform(0, 1), 1)
    weather = np.interp(np.arange(8760) / 72, np.arange(123), rng.normal(0, 0.25, 123))
    warmth = -np.cos((day - 20) / 365 * 2 * np.pi) + 0.3 * np.sin((hour - 9) / 24 * 2 * np.pi) + weather
    scale, noise = 10 ** rng.uniform(1.7, 3.9), rng.choice([0, 0.03, 0.15])

    def load(shape):
        base = rng.uniform(0.15, 0.9)
        return scale * shape * (base + (1 - base) * busy) * rng.lognormal(0, noise, 8760)

    return Loads(
        day_of_week=weekdays,
        electric_kw=load(1),
        heating_kw=load(rng.uniform(0, 0.8) + rng.uniform(0.2, 2.5) * np.maximum(0.2 - warmth, 0)),
        cooling_kw=load(rng.choice([0, 0.3, 0.8]) + rng.uniform(0.2, 2) * np.maximum(warmth + 0.2, 0)),
    )


def random_rates(rng, prefix):
    tables = {f"{prefix}{kind}_pattern": rng.integers(1, 3, 12) for kind in ("energy", "demand")}
    for pattern in (1, 2):
        start, peak, end = np.sort(rng.choice(np.arange(6, 23), 3, replace=False))
        block = np.array([2] * start + [1] * (peak - start) + [0] * (end - peak) + [2] * (24 - end))
        tables[f"{prefix}energy_prices_{pattern}"] = np.sort(rng.uniform(0.05, 0.2, 3))[::-1][block]
        prices = rng.uniform(0, [25, 8, 4]) * (rng.random(3) < [0.9, 0.7, 0.3])
        tables[f"{prefix}demand_prices_{pattern}"] = (block[:, None] == np.arange(3)) * prices
    return tables


def random_case(seed, **changes):
    rng = np.random.default_rng(seed)
    loads = random_loads(rng)
    values = random_rates(rng, "") | (random_rates(rng, "chp_") if rng.random() < 0.15 else {})
    values |= {
        "fuel_price_per_mmbtu": rng.uniform(3, 12),
        "chp_fuel_price_per_mmbtu": rng.uniform(3, 10) if rng.random() < 0.15 else None,
        "dg_efficiency": rng.uniform(0.25, 0.4),
        "power_heat_ratio": rng.uniform(0.55, 1.1),
        "dg_min_output": rng.choice([0, 0.3, 0.5, 0.5, 0.75]),
        "dg_units": rng.choice([1, 1, 1, 2, 3, 6]),
        "prime_mover": rng.choice(["recip", "gas_turbine", "fuel_cell", "constant"]),
        "ac_cop": rng.uniform(0.6, 1.2),
        "ac_min_output": rng.choice([0, 0.25, 0.25, 0.5]),
        "dg_cost_per_kw": rng.uniform(700, 2800),
        "ac_cost_per_rt": rng.uniform(300, 2000),
        "standby_per_kw_month": rng.choice([0, 0, 3]),
        "horizon_years": rng.integers(8, 41),
        "include_chiller": rng.random() < 0.9,
        "strategy": "schedule" if rng.random() < 0.15 else "hourly_cost",
    }
    return make_case(loads, values | changes)


def dense_search(case, sides=(200, 200, 1), zooms=30):
    """The best NPV on a fine grid of (kW, RT, kWh), and on two finer ones around each of its best points."""
    objective, loads, inputs = objective_for(case, cores()), case.loads, case.inputs
    cooling_rt = loads.cooling_kw.max() * 3412.14163 / 12_000 * inputs.include_chiller
    days_heat = loads.heating_kw.reshape(-1, 24).sum(axis=1).max() * inputs.include_tank
    high = np.array([case.baseline_grid_kw.max(), cooling_rt, days_heat])

    least = np.array([inputs.dg_min_unit_kw * inputs.dg_units, 0, 0])

    def best_of(low, top, counts, keep):
        axes = map(np.unique, map(np.linspace, np.maximum(low, least), np.minimum(top, high), counts))
        points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
        values = objective.npv(points)
        return points[np.argsort(-values)[:keep]], values.max()

    leaders, best = best_of(0 * high, high, sides, zooms)
    for point in leaders:
        for reach in (high / sides, high / sides / 6):
            (point,), value = best_of(point - reach, point + reach, [9 if inputs.include_tank else 15] * 3, 1)
            best = max(best, value)
    return best


def steady_case(electric=100.0, heating=0.0, cooling=0.0, **values):
    """Loads that are constant unless given by the hour, from a Monday, with no escalation: for sums done by hand."""
    loads = Loads(
        day_of_week=days_of_week("monday"),
        electric_kw=np.broadcast_to(electric, 8760),
        heating_kw=np.broadcast_to(heating, 8760),
        cooling_kw=np.broadcast_to(cooling, 8760),
    )
    return make_case(loads, {"escalation": np.zeros((39, 6))} | values)


_HOURS = np.arange(8760)
REAL_SITE = {
    "steam_share": 0.5,
    "dg_steam_share": 0.55,
    "dg_fuel_price_per_mmbtu": 6.5,
    "min_import_kw": 50,
    "overhaul_cost_per_kw": 150,
    "overhaul_hours": 20_000,
    "ac_om_per_rt_year": 20,
    "dg_site_rating": 0.95,
    "dg_output_loss_per_f": 0.003,
    "dg_fuel_rise_per_f": 0.001,
    "dry_bulb_f": (55 - 28 * np.cos(_HOURS / 8760 * 2 * np.pi) - 9 * np.cos(_HOURS / 12 * np.pi)).round(1)[
        :, None
    ],
}
"""For the example's hospital, the inputs of the Site sheet, all in use."""


def flat_tariff(price, export=None):
    return {"electric_tariff": "full", "energy_tiers": [[1, None, None, None, price, export]]}


def random_site(seed):
    """Inputs for `random_plant(seed)`, each of which it has by chance."""
    rng, loads = np.random.default_rng([seed, 2]), random_case(seed).loads
    groups = (
        {"steam_share": rng.choice([0.3, 0.8, 1]), "dg_steam_share": rng.choice([0, 0.35, 0.7, 1])},
        {"ac_needs_steam": True, "dg_steam_share": rng.choice([0.35, 0.7])},
        {"dg_fuel_price_per_mmbtu": rng.uniform(0, 8)},
        {"min_import_kw": loads.electric_kw.mean() * rng.choice([0, 0.1, 0.5])},
        {"dg_site_rating": 0.85},
        {
            "dg_output_loss_per_f": 0.0038,
            "dg_fuel_rise_per_f": 0.0018,
            "dry_bulb_f": rng.uniform(20, 100, 8760),
        },
        {"overhaul_cost_per_kw": 200, "overhaul_hours": 20_000, "ac_om_per_rt_year": 30},
    )
    return {name: value for group in groups if rng.random() < 0.5 for name, value in group.items()}


def random_plant(seed):
    """A case under any strategy, with any heat source and perhaps a tank, and sizes to go with it."""
    rng = np.random.default_rng([seed, 1])
    case = random_case(
        seed,
        strategy=rng.choice(list(COMPARED)),
        heat_source=rng.choice(["gas_boiler", "gas_boiler", "electric_resistance", "heat_pump"]),
        include_chiller=True,
        include_tank=True,
        tank_loss_per_hour=rng.choice([0, 0.02]),
        tank_initial_fraction=rng.choice([0, 0.5, 1]),
        carbon_price_per_tonne=rng.choice([0, 60]),
    )
    loads = case.loads
    return case.replace(
        dg_capacity_kw=loads.electric_kw.max() * rng.uniform(0.1, 1.3),
        ac_capacity_rt=loads.cooling_kw.max() / 3.5 * rng.uniform(0, 0.6) * (rng.random() < 0.8),
        tank_capacity_kwh=loads.heating_kw.max() * rng.uniform(0, 6) * (rng.random() < 0.7),
        tank_max_charge_kw=loads.heating_kw.mean() / 2 if rng.random() < 0.4 else None,
        tank_max_discharge_kw=loads.heating_kw.mean() / 2 if rng.random() < 0.4 else None,
    )
