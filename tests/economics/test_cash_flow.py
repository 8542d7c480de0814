import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import xlchp
from tests.cases import flat_tariff, steady_case
from xlchp.economics.appraisal import discounted_payback, internal_rate, rates_of_return
from xlchp.economics.capital import capital_cost
from xlchp.economics.cash_flow import Finance, depreciation, years_to_simulate
from xlchp.model.inputs import Inputs


def test_the_manuals_escalation_levelizes_to_its_figure_7():
    case = xlchp.example()
    ((growth, _),) = years_to_simulate(case.inputs, case.tables["escalation"])
    assert growth == pytest.approx((1.010125, 1.047144, 1.042355, 1, 1, 1), abs=5e-7)


def test_the_manuals_costs_and_sizes_give_the_npv_of_its_figure_3():
    inputs = xlchp.example().inputs
    (capital,) = capital_cost(xlchp.example(), np.array([[1130.1, 210.5, 0]]))
    assert Finance.of(inputs).npv(2_287_913 - 1_843_290, capital) == pytest.approx(954_175, abs=100)


def test_a_short_horizon_writes_off_the_rest_in_its_last_year():
    # 15-year MACRS begins 5%, 9.5%.
    assert depreciation(Inputs(horizon_years=3)) == pytest.approx([0.05, 0.095, 0.855])
    assert [depreciation(Inputs(horizon_years=years)).sum() for years in range(1, 41)] == pytest.approx(
        [1] * 40
    )
    assert not depreciation(Inputs(horizon_years=40))[16:].any()


def test_one_year_worked_by_hand():
    """50 kW all year: it saves $0.20 a kWh, burns 2 kWh of fuel at $10/MMBtu and costs $0.01 in O&M."""
    case = steady_case(
        **flat_tariff(0.2),
        prime_mover="constant",
        dg_efficiency=0.5,
        power_heat_ratio=2,
        fuel_price_per_mmbtu=10,
        om_cost_per_kwh=0.01,
        horizon_years=1,
        discount_rate=0.25,
        tax_rate=0.4,
        dg_cost_per_kw=1000,
        fixed_project_cost=10_000,
    )
    result = xlchp.simulate(case, dg_capacity_kw=50)
    saving = 438_000 * (0.2 - 2 * 0.0341214163 - 0.01)
    assert result.annual_saving_after_tax == pytest.approx(0.6 * saving)
    assert result.npv == pytest.approx((0.6 * saving + 0.4 * 60_000) / 1.25 - 60_000)
    assert result.payback_years == pytest.approx(60_000 / saving)
    assert (
        xlchp.simulate(
            case.replace(strategy="full_output", fuel_price_per_mmbtu=90), dg_capacity_kw=50
        ).payback_years
        is None
    )


def engine(**values):
    """100 kW that always runs, for $231,300. Electricity is $0.20/kWh; it burns 2 kWh of fuel for each."""
    plant = {
        "prime_mover": "constant",
        "dg_efficiency": 0.5,
        "power_heat_ratio": 2,
        "fuel_price_per_mmbtu": 10,
        "om_cost_per_kwh": 0.01,
        "dg_cost_per_kw": 2313,
        "dg_capacity_kw": 100,
        "strategy": "follow_electric",
    }
    return steady_case(**flat_tariff(0.2) | plant | values)


FUEL_PER_KWH = 0.0341214163
SAVING = 876_000 * (0.2 - 2 * FUEL_PER_KWH - 0.01)


def declining_balance(life):
    """The rule behind the IRS's table: half a year first, and straight line once that gives more."""
    rate, left, shares = (2 if life < 15 else 1.5) / life, 1.0, []
    for year in range(life + 1):
        shares.append(rate / 2 if year == 0 else left * min(max(rate, 1 / (life + 0.5 - year)), 1))
        left -= shares[-1]
    return shares


@pytest.mark.parametrize("life", [5, 7, 15, 20])
def test_macrs_is_the_declining_balance_rule(life):
    shares = depreciation(Inputs(depreciation=f"macrs_{life}", horizon_years=life + 1))
    assert shares == pytest.approx(declining_balance(life), abs=1e-4)
    assert shares.sum() == pytest.approx(1, abs=1e-12)


def test_bonus_depreciation_comes_first_and_the_rest_follows_the_schedule():
    inputs = Inputs(
        depreciation="straight_line", straight_line_years=4, bonus_depreciation=0.6, horizon_years=5
    )
    assert depreciation(inputs) == pytest.approx([0.7, 0.1, 0.1, 0.1, 0])


def test_the_loan_payment_is_alqaed_and_hallinans():
    study = xlchp.cash_flow(engine(loan_share=1, loan_rate=0.05, loan_years=20, horizon_years=20))
    assert study.financing["loan_payment"] == pytest.approx(18_560.11, abs=0.005)
    paid = study.years["loan_interest"] + study.years["loan_principal"]
    assert paid[1:] == pytest.approx([18_560.11] * 20, abs=0.005)


@given(
    st.fixed_dictionaries(
        {
            "grants": st.sampled_from([0, 50_000, 1e6]),
            "tax_credit": st.sampled_from([0, 0.3]),
            "tax_exempt": st.booleans(),
            "straight_line_years": st.integers(1, 30),
            "bonus_depreciation": st.sampled_from([0, 0.6]),
            "loan_share": st.sampled_from([0, 0.7, 1]),
            "loan_rate": st.sampled_from([0, 0.07]),
            "loan_years": st.integers(1, 30),
            "horizon_years": st.integers(1, 25),
            "discount_rate": st.sampled_from([0, 0.08]),
            "fixed_om_per_year": st.sampled_from([0, 9000]),
        }
    )
)
def test_the_flows_are_those_of_a_ledger_kept_year_by_year(values):
    case = engine(depreciation="straight_line", **values)
    i, study = case.inputs, xlchp.cash_flow(case)
    net = max(231_300 - i.grants, 0)
    credit = i.tax_credit * net
    basis = left = net - credit / 2
    owed = i.loan_share * (net - credit)
    payment = owed / sum((1 + i.loan_rate) ** -year for year in range(1, i.loan_years + 1))
    flows = [credit + owed - net]
    for year in range(1, i.horizon_years + 1):
        written_off = basis * (1 - i.bonus_depreciation) / i.straight_line_years
        written_off = min(left, written_off + basis * i.bonus_depreciation * (year == 1))
        interest = owed * i.loan_rate
        repaid = min(owed, payment - interest)
        if year == i.horizon_years:
            written_off, repaid = left, owed
        left, owed, saving = left - written_off, owed - repaid, SAVING - i.fixed_om_per_year
        tax = 0 if i.tax_exempt else 0.38 * (saving - written_off - interest)
        flows.append(saving - tax - interest - repaid)
    assert study.years["cash_flow"] == pytest.approx(flows, abs=0.01)
    npv = sum(flow / (1 + i.discount_rate) ** year for year, flow in enumerate(flows))
    assert study.featured.npv == pytest.approx(npv, abs=0.01)
    assert study.featured.payback_years == pytest.approx(net / (SAVING - i.fixed_om_per_year))


def test_levelized_costs_are_spread_into_the_flows_of_simulating_each_year():
    case = engine(heating=80, escalation=[[0.06, 0.01, 0.03, 0, 0, 0]] * 39, carbon_price_per_tonne=50)
    levelized, yearly = (
        xlchp.cash_flow(case.replace(escalation_method=way)) for way in ("levelized", "yearly")
    )
    assert levelized.years["cash_flow"] == pytest.approx(yearly.years["cash_flow"])
    assert levelized.years["cumulative_present_worth"][-1] == pytest.approx(levelized.featured.npv)
    flows = yearly.years["cash_flow"]
    assert levelized.featured.irr == pytest.approx(
        brentq(lambda r: flows @ (1 + r) ** -np.arange(17.0), 0, 2)
    )


def test_no_plant_gets_no_grant_and_has_no_measures():
    result = xlchp.simulate(engine(grants=1e5, tax_credit=0.3, loan_share=0.5), dg_capacity_kw=0)
    assert result.npv == 0
    assert {result.irr, result.payback_years, result.discounted_payback_years, result.net_cost_per_kwh} == {
        None
    }


def test_the_optimizer_follows_the_incentives():
    """At $12,000/kW the plant loses money. Half of that back makes all 100 kW pay."""
    case = engine(dg_cost_per_kw=12_000, dg_min_output=0)
    assert xlchp.optimize(case).dg_capacity_kw == 0
    assert xlchp.optimize(case.replace(tax_credit=0.5)).dg_capacity_kw == pytest.approx(100)


@pytest.mark.parametrize(
    ("flows", "rates", "words"),
    [
        ([-100, 110], [0.1], ""),
        ([-100, 0, 25, 0], [-0.5], ""),
        ([0, -100, 150], [0.5], ""),
        ([-100, 150, -100, 150], [0.5], ""),
        ([-100, 230, -132], [0.1, 0.2], "several"),
        ([-100, 200, -101], [], "no discount rate"),
        ([-100, -5], [], "no discount rate"),
        ([0, 10, 10], [], "no discount rate"),
        ([-100, 110, -1e-9], [0.1], ""),
        ([100, -110], [0.1], "cost of borrowing"),
    ],
)
def test_the_irr_is_given_only_where_there_is_just_one(flows, rates, words):
    """Each polynomial was made from its roots."""
    flows = np.array(flows, dtype=float)
    assert rates_of_return(flows) == pytest.approx(rates)
    irr, why = internal_rate(flows)
    assert irr == (None if words else pytest.approx(rates[0]))
    assert words in why


def test_a_balance_repaid_at_the_horizon_gives_two_irrs_and_says_so():
    result = xlchp.simulate(engine(loan_share=0.9, loan_years=30, horizon_years=8))
    assert result.irr is None
    assert any("several IRRs" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("cumulative", "years"),
    [
        ([-100, -40, 40], 1.5),
        ([-100, 20, -10, 30], 2.25),
        ([-100, 20, -10], None),
        ([0, 5, 9], 0),
        ([0, 0], None),
    ],
)
def test_discounted_payback_is_when_the_total_stays_above_zero(cumulative, years):
    assert discounted_payback(np.array(cumulative, dtype=float)) == years


@pytest.mark.parametrize(
    ("site", "value"),
    [
        ({"heating": 30, "boiler_efficiency": 0.75}, 30 / 0.75 * FUEL_PER_KWH),
        ({"heating": 30, "heat_source": "heat_pump", "heat_pump_cop": 3}, 30 / 3 * 0.2),
        (
            {"cooling": 35, "chiller_cop": 3.5, "ac_capacity_rt": 10, "ac_parasitic_kw_per_rt": 0.2},
            (10 - 2) * 0.2,
        ),
    ],
)
def test_the_net_cost_of_a_kwh_by_hand(site, value):
    """`value` is what an hour's heat or cooling would have cost."""
    case = engine(**site, ac_cost_per_rt=0, grants=31_300, tax_credit=0.1, discount_rate=0, horizon_years=10)
    expected = 2 * FUEL_PER_KWH + 0.01 + 18_000 / 876_000 - value / 100
    assert xlchp.simulate(case).net_cost_per_kwh == pytest.approx(expected)
