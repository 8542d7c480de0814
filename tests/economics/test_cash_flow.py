import numpy as np
import pytest

import xlchp
from tests.cases import flat_tariff, steady_case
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
