"""Least-cost operation over whole years. Balances and limits are in tests/dispatch/test_properties.py."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlchp
from tests.cases import RULES, flat_tariff, random_plant, steady_case
from tests.spans import TARIFFS, tariff_for
from xlchp.dispatch.strategies import objective_for
from xlchp.model.calendar import MONTH
from xlchp.model.inputs import SIZES

PLANT = {"strategy": "least_cost", "prime_mover": "constant", "dg_efficiency": 0.3, "om_cost_per_kwh": 0.01}
FUEL = 9 / 293.071070
"""$/kWh at the example's $9/MMBtu."""


@settings(max_examples=22)
@given(st.integers(0, 10**6), st.sampled_from(TARIFFS), st.booleans())
def test_it_is_never_dearer_than_a_rule_nor_cheaper_than_its_bound(seed, kind, exports):
    case = random_plant(seed)
    case = case.replace(**tariff_for(kind, seed, case), strategy="least_cost", allow_exports=exports)
    result = xlchp.simulate(case)
    for rule in RULES:
        if exports or rule not in ("follow_heat", "full_output"):
            assert (
                result.annual_cost_chp <= xlchp.simulate(case.replace(strategy=rule)).annual_cost_chp + 1e-6
            )
    saving = result.annual_cost_baseline - result.annual_cost_chp
    assert result.annual_saving_bound >= saving - 1e-7 * result.annual_cost_baseline
    assert exports or result.export_kwh == 0


@pytest.mark.parametrize("seed", range(6))
def test_its_own_plan_beats_the_rules_without_falling_back_on_them(seed):
    """A rough plan is held against the hourly rule alone, so the other five cannot have stood in for it."""
    case = random_plant(seed).replace(strategy="least_cost", tank_capacity_kwh=0)
    sizes = np.array([[getattr(case.inputs, name) for name in SIZES]])
    rules = max(xlchp.simulate(case.replace(strategy=rule)).npv for rule in RULES)
    assert objective_for(case).rough_npv(sizes)[0] >= rules - 1e-6


def test_it_turns_down_to_the_heat():
    """By hand: a kWh costs 11.2 cents to make, or 5.5 with its heat used, and saves 8. So make 100 x 0.65 kW."""
    case = steady_case(heating=100, **flat_tariff(0.08), **PLANT, dg_capacity_kw=100)
    result = xlchp.simulate(case)
    saving = 8760 * (65 * (0.08 - 0.01 - FUEL / 0.3) + 100 * FUEL / 0.82)
    assert result.annual_cost_baseline - result.annual_cost_chp == pytest.approx(saving)
    assert result.annual_saving_bound == pytest.approx(saving)
    assert set(result.hourly["reason"]) == {"Turns down so that no heat is dumped"}


def test_it_runs_only_to_hold_the_peak_and_says_so():
    """By hand: cutting July's one hour of 700 kW to the usual 612 costs $5 and saves $176; no lower pays."""
    load = np.full(8760, 612.0)
    load[4500] = 700
    tariff = flat_tariff(0.05) | {"monthly_tiers": [[1, None, 2]]}
    result = xlchp.simulate(steady_case(load, **tariff, **PLANT, dg_capacity_kw=100))
    assert (result.dg_hours, result.dg_generation_kwh) == (1, pytest.approx(88, abs=0.01))
    assert result.hourly["reason"][4500] == "Holds July's peak at 612 kW"
    assert result.hourly["reason"][4501] == "Off: buying is cheaper"


def test_it_exports_when_that_pays_and_only_if_allowed():
    case = steady_case(**flat_tariff(0.2, export=0.15), **PLANT, dg_capacity_kw=150)
    assert xlchp.simulate(case).export_kwh == pytest.approx(50 * 8760)
    assert xlchp.simulate(case.replace(allow_exports=False)).dg_generation_kwh == pytest.approx(100 * 8760)


def test_unpaid_exports_are_pointed_out():
    """By hand: its minimum is 110 kW, and 10 kW given away cost less than buying 100."""
    result = xlchp.simulate(steady_case(**flat_tariff(0.2), **PLANT, dg_capacity_kw=220))
    assert result.export_kwh == pytest.approx(10 * 8760)
    assert any("allow_exports" in warning for warning in result.warnings)


def test_a_tank_lets_it_run_every_other_hour():
    """By hand: at its 65 kW minimum it makes 100 kW of heat for a load of 50, which pays only if none is dumped."""
    case = steady_case(heating=50, **flat_tariff(0.07), **PLANT, dg_capacity_kw=130, tank_initial_fraction=0)
    assert xlchp.simulate(case).dg_hours == 0
    result = xlchp.simulate(case.replace(include_tank=True, tank_capacity_kwh=120))
    saving = 4380 * (65 * (0.07 - 0.01 - FUEL / 0.3) + 100 * FUEL / 0.82)
    assert result.annual_cost_baseline - result.annual_cost_chp == pytest.approx(saving, rel=1e-3)
    assert saving * (1 - 1e-9) <= result.annual_saving_bound < saving * 1.02


@pytest.mark.parametrize(
    "tariff",
    [
        flat_tariff(0.12) | {"monthly_tiers": [[1, None, 10]], "tariff_charges": [None] * 4 + [700_000]},
        flat_tariff(0.05)
        | {"monthly_tiers": [[1, None, 11]], "monthly_demand": [[1, 1]] * 12, "ratchet_months": 3},
    ],
    ids=["yearly minimum", "short ratchet"],
)
def test_terms_that_join_the_months(tariff):
    """With constant efficiency and no minimum output, the hub's linear programme gives the optimum."""
    case = xlchp.example().replace(**tariff, prime_mover="constant", dg_min_output=0, dg_capacity_kw=1200)
    ours, best = (xlchp.simulate(case.replace(strategy=name)) for name in ("least_cost", "hub"))
    saving = best.annual_cost_baseline - best.annual_cost_chp
    assert (
        ours.annual_cost_chp - best.annual_cost_chp < 0.005 * saving <= 0.005 * (ours.annual_saving_bound + 1)
    )


def test_being_allowed_to_export_costs_nothing_under_a_minimum_bill():
    tariff = flat_tariff(0.12, 0.03) | {"export_rule": "net_metering", "tariff_charges": [None, None, 30_000]}
    case = xlchp.example().replace(**tariff, strategy="least_cost", dg_capacity_kw=1500)
    assert xlchp.simulate(case).npv >= xlchp.simulate(case.replace(allow_exports=False)).npv


def test_each_year_is_planned_at_its_own_prices(boston):
    case = boston.replace(strategy="least_cost", horizon_years=3, dg_capacity_kw=500, ac_capacity_rt=100)
    yearly = xlchp.simulate(case.replace(escalation_method="yearly"))
    assert yearly.npv > xlchp.simulate(case.replace(escalation_method="yearly", strategy="hourly_cost")).npv
    assert 0 <= yearly.saving_gap < 0.001


def test_boston(boston):
    """A separate coarse search reached $269,839 at the rule's sizes (the README of the public data)."""
    case = boston.replace(strategy="least_cost")
    best = xlchp.optimize(case)
    assert best.npv > xlchp.simulate(case, dg_capacity_kw=253.8, ac_capacity_rt=21.6).npv >= 269_839
    assert best.saving_gap < 0.001
    assert xlchp.simulate(best.case).npv == best.npv
    held = [(hour, re.search(r"at ([\d,]+) kW", text)) for hour, text in enumerate(best.hourly["reason"])]
    held = [(hour, float(found[1].replace(",", ""))) for hour, found in held if found]
    assert held
    for hour, kw in held:
        month = best.hourly["grid_kw"][MONTH[hour] == MONTH]
        assert best.hourly["grid_kw"][hour] <= kw + 0.5 and np.abs(month - kw).min() <= 0.5


@pytest.mark.parametrize("name", ["coned_sc9", "peabody_commercial", "pge_a10", "unionelectric_3m_tod"])
def test_real_tariffs_are_proved_within_half_a_percent(boston, data, name):
    case = xlchp.with_tariff(boston, data / "tariffs" / f"{name}.json").replace(strategy="least_cost")
    for kw, rt in ((500, 100), (1250, 300))[: 1 if name.startswith("union") else 2]:
        result = xlchp.simulate(case, dg_capacity_kw=kw, ac_capacity_rt=rt)
        saving = result.annual_cost_baseline - result.annual_cost_chp
        assert saving - 0.01 <= result.annual_saving_bound <= saving * 1.005


def test_a_rough_year_that_would_overflow_the_bank_is_costed_near_the_full_plan(boston, data):
    """The full plan is the peer. The best of the rough trials alone is 3% under it."""
    case = xlchp.with_tariff(boston, data / "tariffs" / "coned_sc9.json").replace(strategy="least_cost")
    objective, sizes = objective_for(case), np.array([[1000.0, 320, 0]])
    assert 0.99 < objective.rough_npv(sizes)[0] / objective.npv(sizes)[0] <= 1


def test_the_minimum_import_is_kept_where_exports_would_earn_the_retail_price():
    """By hand: of a load of 100 kW, 15 must be bought, however cheap the other 85 are to make."""
    case = steady_case(**flat_tariff(0.2, export=0.2), **PLANT, dg_capacity_kw=150, min_import_kw=15)
    assert xlchp.simulate(case).dg_generation_kwh == pytest.approx(85 * 8760)
