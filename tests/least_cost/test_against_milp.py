"""Least-cost operation against HiGHS, on two days across the end of a month. The MILP is tests/milp.py."""

import pytest

from tests.spans import TARIFFS, savings, span_case

CHORDS = 0.002
"""The MILP's straight pieces lie a little under the fuel curve where that is concave."""
WITHOUT_TANK = (11, 12, 13, 14, 48, 27, 39, 51, 52, 42, 43, 23, 24, 25, 26, 38)
WITH_TANK = (103, 105, 112, 113, 118, 120, 114, 121)


@pytest.mark.parametrize(
    ("seed", "tank"), [*((seed, False) for seed in WITHOUT_TANK), *((seed, True) for seed in WITH_TANK)]
)
def test_the_saving_is_near_the_optimum_and_the_bound_is_above_it(seed, tank):
    """These seeds are among those that HiGHS solves soonest; bench_least_cost takes them as they come."""
    case, hours = span_case(seed, TARIFFS[seed % len(TARIFFS)], tank, days=2)
    ours, bound, best, most = savings(case, hours, pieces=6, mip_rel_gap=1e-5)
    assert best > 0
    assert best * (0.98 if tank else 0.995) <= ours <= most * 1.005
    assert bound >= best * (1 - CHORDS)
