"""The floors under a bill, held against the true bill of random years that no plan would choose."""

import numpy as np
import pytest

from tests.cases import random_case
from tests.spans import TARIFFS, tariff_for
from xlchp.dispatch.costs import Rates
from xlchp.dispatch.least_cost.floor import ElectricRegions, make_safe, without_bank
from xlchp.dispatch.least_cost.records import PRICES
from xlchp.dispatch.least_cost.tangent import TANGENT, find_tangent, linear_prices
from xlchp.dispatch.prepared import Prepared
from xlchp.economics.billing.bill import BILL, bill_electricity
from xlchp.economics.billing.marginal import slot_of_hour
from xlchp.economics.billing.packed import pack_electricity
from xlchp.jit import new_record
from xlchp.model.calendar import MONTH, monthly_peak

NO_DEMAND = {"monthly_tiers": [[1, None, 0]]}


def packed(kind, seed):
    case = random_case(seed)
    load = case.baseline_grid_kw
    values = tariff_for(kind if kind in TARIFFS else "paid exports", seed, case) | NO_DEMAND
    if kind == "load factor":
        values["load_factor_prices"] = [[0.1, 0.05], [0.4, 0.01], [0.6, 0.03], [0.9, -0.01]]
    if kind.startswith("tiers by period"):
        edge = load.sum() / 40
        values["energy_tiers"] = [
            *(
                [1, edge, None, None, 0.05, 0.01],
                [1, None, None, 400, 0.15, None],
                [1, None, None, None, 0.1, None],
            ),
            *([2, None, None, 200, 0.2, 0.02], [2, None, None, None, 0.08, None]),
        ]
        values["export_rule"] = "net_metering" if kind.endswith("netted") else "price"
    if kind == "steps in blocks":
        step = load.sum() / 100
        rows = [(step, 100, 0.2), (None, 100, 0.1), (step, 300, 0.15), (None, 300, 0.05), (step, None, 0.12)]
        values["energy_tiers"] = [[1, kwh, None, per_kw, price, None] for kwh, per_kw, price in rows]
        values["energy_tiers"] += [[1, None, None, None, 0.04, None], [2, None, None, None, 0.08, None]]
        values["kwh_limits_from"] = "block"
    case = case.replace(**values)
    return (
        pack_electricity(case.with_chp.electricity, case.loads.day_type),
        Prepared(case).with_chp.fuel,
        load,
    )


def random_year(rng, load):
    by_month = rng.uniform(-0.4, 1, 12)[MONTH - 1]
    grid = load * np.minimum(by_month + rng.uniform(0, rng.uniform(0, 1), 8760), 1)
    return np.maximum(grid, 0), np.maximum(-grid, 0)


@pytest.mark.parametrize(
    "kind", [*TARIFFS[2:-1], "load factor", "steps in blocks", "tiers by period", "tiers by period, netted"]
)
def test_no_year_is_billed_under_a_floor(kind):
    rng, bill, tangent = np.random.default_rng(0), np.zeros(1, BILL)[0], np.zeros(1, TANGENT)[0]
    tariff, fuel, load = packed(kind, 3)
    reach, prices = np.array([0 * load, load]), new_record(PRICES)
    year_one = Rates(1.0, 1.0, *[0.0] * (len(Rates._fields) - 2))
    cells = [
        ElectricRegions(tariff, month, reach, np.array([*map(monthly_peak, reach)])) for month in range(12)
    ]
    for _ in range(5):
        bill_electricity(tariff, *random_year(rng, load), True, bill)
        find_tangent(tariff, fuel, bill, load, tangent)
        make_safe(tariff, tangent)
        slots = slot_of_hour(tariff["day_type"])
        linear_prices(tariff, tangent, tangent, np.empty(0), slots, year_one, prices, prices)
        buy, sell = prices["buy"], prices["sell"]
        floor = sum(month.floors(tangent).min() for month in cells)
        for _ in range(10):
            bought, sold = random_year(rng, load)
            true = bill_electricity(tariff, bought, sold, True, bill)
            peaks = tangent["per_peak"] * bill["peak_kw"] + tangent["per_billing_kw"] * bill["billing_kw"]
            assert (
                buy @ bought - sell @ sold + tangent["paid"] @ peaks + floor <= true + 1e-9 * abs(true) + 1e-6
            )


@pytest.mark.parametrize("kind", ["net metering", "tiers by period, netted"])
def test_paying_for_exports_in_place_of_the_bank_is_never_dearer(kind):
    rng, bill = np.random.default_rng(1), np.zeros(1, BILL)[0]
    tariff, _, load = packed(kind, 4)
    for _ in range(30):
        year = random_year(rng, load)
        true = bill_electricity(tariff, *year, True, bill)
        assert bill_electricity(without_bank(tariff), *year, True, bill) <= true + 1e-6
