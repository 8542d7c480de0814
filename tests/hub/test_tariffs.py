"""The programme's bills against the bill calculator, and the hub against the strategy that it bounds."""

import time

import numpy as np
import pytest

import xlchp
from tests.cases import flat_tariff
from tests.excel.test_recalculation import EVERY_CHARGE
from tests.hub.test_by_hand import about, hub
from xlchp.dispatch.hub.bills import Bills, ElectricBill, Guess, Purchases
from xlchp.dispatch.hub.solver import Clock, Solver
from xlchp.dispatch.prepared import Prepared
from xlchp.dispatch.programme import Programme
from xlchp.economics.billing.bill import BILL, bill_electricity, bill_fuel
from xlchp.excel import contents


def assert_same_bills(case, dg_kw):
    """With the purchases fixed at the guess, tangents and exact terms together must give the true bills."""
    net = case.baseline_grid_kw - dg_kw
    guess = Purchases(np.maximum(net, 0), np.maximum(-net, 0), case.loads.heating_kw)
    electricity, fuel = Prepared(case).with_chp
    programme, bill = Programme(), np.zeros(1, BILL)[0]
    bought, sold, burned = (programme.variables(8760, values, values) for values in guess)
    bills = Bills(programme, Guess(guess, minimum_bill=True))
    programme.pay(ElectricBill(bills, electricity, bought, sold).total + bills.fuel(fuel, [(burned, 1)]))
    matrices = programme.matrices()
    true = bill_electricity(electricity, *guess[:2], True, bill) + bill_fuel(fuel, guess.burned, bill)
    assert Solver(matrices, Clock(time.monotonic() + 300, lambda: None)).solve(
        matrices.upper
    ).cost == pytest.approx(true, abs=0.01)


@pytest.mark.parametrize("name", ["coned_sc9", "pge_a10", "peabody_commercial", "unionelectric_3m_tod"])
def test_public_tariffs(name, boston, data):
    assert_same_bills(xlchp.with_tariff(boston, data / "tariffs" / f"{name}.json"), 900)


@pytest.mark.parametrize(
    ("rule", "dg_kw", "period"), [("price", 1500, None), ("retail", 1100, 3), ("net_metering", 300, 2)]
)
def test_a_tariff_with_every_charge(rule, dg_kw, period):
    full = {"electric_tariff": "full", "fuel_tariff": "full", "export_rule": rule, "ratchet_months": 4}
    assert_same_bills(xlchp.example().replace(**EVERY_CHARGE, **full, ratchet_period=period), dg_kw)


def test_a_minimum_bill_stops_the_generator_from_saving_more():
    """By hand: the bill cannot fall below $3,000 a month, so the generator leaves 30,000 kWh a month to the grid."""
    run = xlchp.simulate(hub(tariff_charges=[None, None, 3000]), dg_capacity_kw=100)
    assert run.grid_kwh == pytest.approx(12 * 30_000)


def saving(case, dg_kw):
    result = xlchp.simulate(case, dg_capacity_kw=dg_kw)
    return result.annual_cost_baseline - result.annual_cost_chp


def test_a_bonus_under_a_minimum_bill_does_not_lower_the_saving():
    """By hand, without the bonus: all but 30,000 kWh a month is generated, and each saves $0.025."""
    case = hub(tariff_charges=[None, None, 3000], allow_exports=True, export_bonus=True, dg_capacity_kw=100)
    result = xlchp.simulate(case)
    assert result.annual_cost_baseline - result.annual_cost_chp >= (876_000 - 360_000) * 0.025 - 0.5
    assert any("export bonus under a minimum bill" in warning for warning in result.warnings)


def test_net_metering_under_a_minimum_bill_cannot_bank_free_imports():
    """By hand: a generator no larger than the load has nothing to bank, so it saves as if it could not export."""
    case = hub(tariff_charges=[None, None, 3000], allow_exports=True, export=0.09, export_rule="net_metering")
    assert saving(case, 100) == about((876_000 - 360_000) * 0.025)


def test_on_an_approximated_tariff_the_hub_reaches_least_cost():
    case = xlchp.example().replace(**flat_tariff(0.06, 0.13), dg_units=4, ac_capacity_rt=0)
    assert saving(case.replace(strategy="hub"), 2000) >= saving(case.replace(strategy="least_cost"), 2000)


@pytest.mark.parametrize("cost_per_kw", [1000, 9000])
def test_an_approximated_tariff_claims_no_bound(cost_per_kw, monkeypatch):
    """At $9,000 a kW no generator is built: that year is exact, but the choice of it was not."""
    best = xlchp.optimize(hub(export=0.11, allow_exports=True, dg_max_kw=150, dg_cost_per_kw=cost_per_kw))
    assert bool(best.dg_capacity_kw) == (cost_per_kw == 1000)
    assert not best.to_dict()["optimistic_bound"]
    assert "optimistic" not in best.message
    assert "tariff is approximated" in best.message
    monkeypatch.setattr(contents, "stamp", lambda _: [])
    blocks = contents.optimum_blocks(best, {})
    assert ("approximated tariff" if best.dg_capacity_kw else "does not pay") in blocks["optimum"][-1][0]
    assert blocks["npv_grid"] == []


def test_compare_says_that_it_leaves_the_hub_out():
    assert "hub is not compared" in xlchp.compare(hub(dg_max_kw=0)).warnings[0]


def test_the_hub_bounds_least_cost_and_meets_it_where_their_assumptions_coincide(boston):
    real = boston.replace(
        strategy="least_cost", fuel_price_per_mmbtu=7, dg_capacity_kw=700, ac_capacity_rt=150
    )
    assert xlchp.simulate(real.replace(strategy="hub")).npv > xlchp.simulate(real).npv + 1000
    ideal = real.replace(prime_mover="constant", dg_min_output=0, include_chiller=False)
    bound, reached = xlchp.simulate(ideal.replace(strategy="hub")).npv, xlchp.simulate(ideal).npv
    assert reached == pytest.approx(bound, abs=1)
