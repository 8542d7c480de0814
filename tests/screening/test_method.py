"""The steps and sweeps. Expected values are the paper's, or are worked out in the test."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlchp
from tests.screening import paper

ROUND = {
    "capacity_kw": 1000,
    "cost_per_kw": 2000,
    "operating_hours": 5000,
    "availability": 1,
    "electricity_price": 0.1,
    "horizon_years": 10,
    "discount_rate": 0,
}
"""5,000,000 kWh worth $500,000, for $2,000,000."""


def one(**values):
    return xlchp.screen(**values).options[1]


def sweep(screening, name, key):
    return {point.at[key]: point.assessment for point in screening.sweeps[name]}


@pytest.mark.parametrize("index", range(4))
@pytest.mark.parametrize("source", ["typed", "example"])
def test_table_2(index, source):
    found = one(**paper.CASES[index]) if source == "typed" else xlchp.screen().options[index + 1]
    printed = {name: row[index] for name, row in paper.STEPS.items() if row[index] is not None}
    assert {name: getattr(found, name) for name in printed} == pytest.approx(printed, rel=2e-4)
    assert found.payback_years == pytest.approx(paper.PAYBACKS[index], abs=0.005)
    if paper.IRRS[index]:
        assert found.irr == pytest.approx(paper.IRRS[index], abs=5e-5)


def test_where_table_2_prints_no_irr_there_is_a_negative_one_or_none():
    options = xlchp.screen().options
    assert sum(149_929 / (1 + options[2].irr) ** n for n in range(1, 11)) == pytest.approx(
        2_661_820 * 0.9, rel=1e-4
    )
    assert options[3].irr is None


def test_the_indicators():
    options = xlchp.screen().options
    ratios = [option.power_heat_ratio for option in options.values()]
    assert ratios == pytest.approx(paper.POWER_HEAT_RATIOS, abs=0.003)
    assert options[4].spark_spread == pytest.approx(0.061793 * 293.0711 - 4.421)
    assert options[2].spark_spread == pytest.approx(0.05497 * 293.0711 - 12 / 10.5)
    therms = ROUND | {"fuel_per_hour": 100, "fuel_mmbtu_per_unit": 0.1}
    assert [one(**therms, fuel_price=price).spark_spread_passes for price in (1.73, 1.74)] == [True, False]


def test_the_fuel_sweep_gives_the_paybacks_of_section_3_2_4():
    fuels = [point.assessment for point in xlchp.screen().sweeps["fuel"]]
    assert [fuel.payback_years for fuel in fuels] == pytest.approx([3.69, None, None, 2.81], abs=0.005)
    assert [fuel.fuel_mmbtu / fuel.running_hours for fuel in fuels] == pytest.approx([271] * 4, abs=0.5)


def test_case_3_behaves_as_section_3_2_says():
    screening = xlchp.screen(option=3)
    prices = sweep(screening, "electricity_price", "electricity_price")
    assert [prices[price].annual_saving > 0 for price in (0.05, 0.075, 0.1, 0.125)] == [
        False,
        False,
        True,
        True,
    ]
    hours = sweep(screening, "hours", "operating_hours")
    assert 0 > hours[2190].annual_saving > hours[4380].annual_saving > hours[8760].annual_saving
    shares = sweep(screening, "thermal_load", "thermal_load_share")
    assert shares[1.25].annual_saving == pytest.approx(-1_693_935 + 556_835 / 4, rel=2e-4)
    assert shares[0.5].power_heat_ratio == pytest.approx(2 * 1.717, abs=0.002)


@pytest.mark.parametrize("arguments", [{"option": 2}, paper.CASES[1] | {"fuel_mmbtu_per_unit": 10.5}])
def test_waste_revenue_follows_the_sweeps(arguments):
    screening = xlchp.screen(**arguments)
    found = [
        sweep(screening, "hours", "operating_hours")[8760],
        sweep(screening, "thermal_load", "thermal_load_share")[0.5],
        sweep(screening, "fuel", "fuel_price")[21],
    ]
    expected = [149_929 * 8760 / 2750, 149_929 - (106_531 + 97_092) / 2, 149_929 + 118_800 - 9900 * 21]
    assert [option.annual_saving for option in found] == pytest.approx(expected, rel=2e-4)


def test_what_is_not_given_is_neutral_and_is_said():
    screening = xlchp.screen(**ROUND)
    found = screening.options[1]
    assert (found.annual_saving, found.payback_years, found.npv) == pytest.approx((500_000, 4, 3e6))
    assert (list(screening.options), found.spark_spread, screening.sweeps["fuel"]) == ([1], None, ())
    assert all(
        words in str(screening.warnings) for words in ("O&M rate is blank", "no heat", "burns no fuel")
    )


def test_blanks_that_stand_for_something():
    site = {"base_load_kw": 1000, "cost_per_kw": 2000, "operating_hours": 5000, "electricity_price": 0.1}
    screening = xlchp.screen(**site, prime_mover="Steam turbine")
    found = screening.options[1]
    assert (found.capacity_kw, found.om_cost) == pytest.approx((1000, 1000 * 5000 * 0.8 * 0.008))
    assert sum("so it is the paper's" in text for text in screening.warnings) == 3


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"installed_cost": 5}, '"Cost per kW" is not used'),
        ({"waste_price": 5}, "sale price is not used"),
        ({"base_load_kw": 900}, "exceed the base load"),
        ({"fuel_per_hour": 10, "fuel_price": 5}, "need the fuel's heat content"),
        ({"fuel_per_hour": 3, "fuel_price": 5, "fuel_mmbtu_per_unit": 1}, "are 114% of the heat"),
        (paper.CASES[3] | {"fuel_mmbtu_per_unit": 1, "prime_mover": "combustion turbine"}, "solid fuel"),
        (paper.CASES[3] | {"thermal_load_mmbtu_per_h": 10}, "more than the site's thermal load"),
        (paper.CASES[1], "counted twice"),
    ],
)
def test_cautions(values, words):
    assert words in " ".join(xlchp.screen(**ROUND | values).warnings)
    assert words not in " ".join(xlchp.screen(**ROUND).warnings)


def test_nothing_made_and_nothing_spent():
    idle, free = one(**ROUND | {"availability": 0}), one(**ROUND, tax_credit=1)
    assert (idle.chp_cost_per_kwh, idle.payback_years, idle.irr, idle.npv) == (None, None, None, -2e6)
    assert (free.payback_years, free.irr, free.npv) == (0, None, 5e6)


@given(st.floats(1e4, 4e7), st.integers(1, 40))
def test_the_npv_at_the_irr_is_zero(cost, years):
    irr = one(**ROUND | {"installed_cost": cost, "horizon_years": years}).irr
    assert sum(500_000 / (1 + irr) ** n for n in range(1, years + 1)) == pytest.approx(cost)


def test_a_half_filled_option_stops_only_the_screening():
    case = xlchp.example().replace(screen_name=[[*"abcde", None, None, None]])
    with pytest.raises(xlchp.InputError, match="screen_capacity_kw: Capacity is blank"):
        xlchp.screen(case)
