"""The sizes within 5% of the best NPV, against closed forms and a dense grid."""

import numpy as np
import pytest

import xlchp
from xlchp.cli.reports import result_text
from xlchp.dispatch.strategies import objective_for
from xlchp.studies.sizing.near_best import near_best
from xlchp.studies.sizing.search import Box, maximize

BOX = Box(np.zeros(3), np.array([1000.0, 400, 0]), np.array([1, 1, 2]))


def ranges(function, error=0.0, slow=False):
    found = maximize(function, BOX, BOX.high / 2, 1e-6)
    best = found.peaks[0]
    return near_best(function, BOX, found, best.point, best.value - error, slow)


def hill(sizes, kw, top, width):
    """It is down by 5 at `width` kW from its top, along a ridge that rises by 0.5 RT a kW."""
    along = sizes[:, 0] - kw
    return top - 5 * (along / width) ** 2 - 5 * ((sizes[:, 1] - 200 - along / 2) / 30) ** 2


@pytest.mark.parametrize("width", [8, 120])
def test_a_slanting_ridge_is_followed_even_between_the_grids_lines(width):
    found, reach = ranges(lambda sizes: hill(sizes, 412, 100, width)), np.hypot(30, width / 2)
    assert found["dg_capacity_kw"] == (pytest.approx((412 - width, 412 + width), abs=1.5),)
    assert found["ac_capacity_rt"] == (pytest.approx((200 - reach, 200 + reach), abs=1.5),)


@pytest.mark.parametrize(("second", "more"), [(98.75, [(700 - 43.3, 700 + 43.3)]), (94, [])])
def test_a_second_peak_has_a_range_of_its_own_if_it_is_high_enough(second, more):
    found = ranges(lambda sizes: np.maximum(hill(sizes, 210, 100, 50), hill(sizes, 700, second, 50)))
    assert list(found["dg_capacity_kw"]) == [pytest.approx(ends, abs=1.5) for ends in [(160, 260), *more]]


def test_a_slow_functions_ends_are_interpolated_to_a_twentieth_of_the_grids_step():
    found = ranges(lambda sizes: hill(sizes, 412, 100, 120), slow=True)
    assert found["dg_capacity_kw"] == (pytest.approx((292, 532), abs=25 / 20),)


def test_a_rough_function_that_is_out_by_a_constant_gives_the_same_range():
    found = ranges(lambda sizes: hill(sizes, 412, 100, 120) + 60, error=60)
    assert found["dg_capacity_kw"] == (pytest.approx((292, 532), abs=1.5),)


def test_the_example_agrees_with_a_dense_grid_and_says_so():
    result = xlchp.optimize(xlchp.example())
    kw, rt = np.arange(900, 1450, 10.0), np.arange(170, 390, 5.0)
    npv = objective_for(result.case).npv(np.array([(x, y, 0) for x in kw for y in rt]))
    near = npv.reshape(len(kw), len(rt)) >= 0.95 * result.npv
    assert result.to_dict()["near_best"] == {
        "dg_capacity_kw": [pytest.approx(kw[near.any(axis=1)][[0, -1]], abs=10)],
        "ac_capacity_rt": [pytest.approx(rt[near.any(axis=0)][[0, -1]], abs=5)],
    }
    assert "Within 5% of the best NPV" in result_text(result)


def test_a_plant_that_does_not_pay_has_no_range():
    result = xlchp.optimize(xlchp.example().replace(dg_cost_per_kw=9000))
    assert (result.dg_capacity_kw, result.near_best) == (0, {})
    assert "Within" not in result_text(result)
