import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import xlchp
from tests import reference
from tests.cases import flat_tariff, random_case, steady_case
from xlchp.model.calendar import HOUR

# From the data folder's README: a separate numpy implementation of the method.
HOSPITAL = [
    ({}, 500, 0, (1_281_637, 1_166_104, 49_234, 4_010, 2_004_856, 0)),
    ({}, 600, 120, (1_281_637, 1_102_079, 190_068, 4_341, 2_599_941, 450_449)),
    ({"fuel_price_per_mmbtu": 5}, 1100, 400, (1_229_965, 643_194, 1_621_672, 8_736, 8_074_349, 1_854_126)),
    (
        {"fuel_price_per_mmbtu": 6, "dg_units": 2, "prime_mover": "gas_turbine", "standby_per_kw_month": 2},
        1400,
        300,
        (1_242_883, 778_947, 674_668, 8_758, 8_171_386, 1_833_027),
    ),
]


@pytest.mark.parametrize(("changes", "dg_kw", "ac_rt", "expected"), HOSPITAL)
def test_the_boston_hospital(changes, dg_kw, ac_rt, expected, boston):
    r = xlchp.simulate(boston.replace(**changes), dg_capacity_kw=dg_kw, ac_capacity_rt=ac_rt)
    found = (
        r.annual_cost_baseline,
        r.annual_cost_chp,
        r.npv,
        r.dg_hours,
        r.dg_generation_kwh,
        r.ac_cooling_rt_h,
    )
    assert found == pytest.approx(expected, abs=0.51)


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_agrees_with_plain_numpy(seed):
    rng = np.random.default_rng(seed)
    case = random_case(
        seed,
        include_chiller=True,
        escalation=rng.uniform(-0.02, 0.04, (39, 6)),
        escalation_method="yearly" if seed % 8 == 0 else "levelized",
        weekend_prices=rng.uniform(0.03, 0.1, (24, 2)) if seed % 3 == 0 else None,
    )
    dg_kw = case.loads.electric_kw.max() * rng.uniform(0.2, 1.5)
    ac_rt = case.loads.cooling_kw.max() / 3.5 * rng.uniform(0, 0.7)
    result = xlchp.simulate(case, dg_capacity_kw=dg_kw, ac_capacity_rt=ac_rt)
    year = reference.Year(case, np.ones(6)) if seed % 8 == 0 else reference.levelized_year(case)
    flows = year.run(dg_kw, ac_rt)
    columns = {
        "generation_kw": flows.g,
        "ac_cooling_kw": flows.a,
        "useful_heat_kw": flows.h,
        "generator_fuel_kw": flows.fuel,
        "grid_kw": flows.s,
    }
    for name, expected in columns.items():
        np.testing.assert_allclose(result.hourly[name], expected, atol=1e-6, err_msg=name)
    assert result.npv == pytest.approx(reference.npv(case, dg_kw, ac_rt), abs=0.01)


def test_one_fewer_unit_runs_when_sharing_would_be_under_the_minimum():
    # Two 100 kW units with an 80% minimum: 79 kW is too little for one, and 150 kW for two.
    case = steady_case(
        np.resize([79, 80, 150, 160, 250], 8760), dg_units=2, dg_min_output=0.8, strategy="follow_electric"
    )
    hourly = xlchp.simulate(case, dg_capacity_kw=200).hourly
    assert hourly["generation_kw"][:5].tolist() == [0, 80, 100, 160, 200]
    assert hourly["units_running"][:5].tolist() == [0, 1, 1, 2, 2]


def test_only_chiller_runs_of_four_hours_survive_at_either_end_of_the_year_too():
    cooling = np.zeros(8760)
    cooling[[0, 1, 2, 10, 11, 12, 13, -4, -3, -2, -1]] = 100
    hourly = xlchp.simulate(
        steady_case(cooling=cooling, **flat_tariff(1)), dg_capacity_kw=100, ac_capacity_rt=20
    ).hourly
    assert np.flatnonzero(hourly["ac_cooling_kw"]).tolist() == [10, 11, 12, 13, 8756, 8757, 8758, 8759]
    assert hourly["chiller_reason"][0] == "Off: run would be under four hours"


def test_the_reasons_on_a_winter_monday():
    # With no use for its heat a kWh costs $0.117, more than either winter rate, so it runs only against the peak.
    reasons = xlchp.simulate(steady_case(np.where(HOUR == 2, 40, 100)), dg_capacity_kw=100).hourly["reason"]
    assert reasons[[0, 1, 9]].tolist() == [
        "Off: buying is cheaper",
        "Off: load is under a unit's minimum",
        "Runs at a loss, to cut the demand charge",
    ]


@pytest.mark.parametrize("processor", ["haswell", "znver3", "skylake-avx512"])
def test_the_hourly_loops_vectorise(processor):
    """Each of the five copies of the year has two loops, and each loop chooses between vectors of floats.

    The first two processors have AVX2 alone.
    """
    script = Path(__file__).with_name("foreign_target.py")
    code = subprocess.run(
        [sys.executable, script, processor], capture_output=True, text=True, check=True
    ).stdout
    loops = re.findall(r"^vector\.body[\w.]*:.*?\n\n", code, re.S | re.M)
    assert sum(bool(re.search(r"fcmp [\w ]*<(vscale x )?\d+ x double>", loop)) for loop in loops) >= 10


def test_the_loops_over_a_batch_of_least_cost_hours_vectorise_with_avx2_alone():
    script = Path(__file__).with_name("foreign_target.py")
    code = subprocess.check_output([sys.executable, script, "haswell", "batch"], text=True)
    functions = re.findall(r"^define [^\n]*?least_cost\d+[a-z]+\d+([a-z_]+)B(.*?)^}", code, re.S | re.M)
    vectorised = {name for name, body in functions if re.search(r"fcmp [\w ]*<\d+ x double>", body)}
    assert vectorised >= {"begin", "draw_sides", "draw_crossings", "search_ends"}
