"""Ranking a full list against one optimization, and what its quick search of chiller and tank leaves behind.

python -m tests.benchmarks.bench_ranking
"""

from time import process_time

import numpy as np

import xlchp
from xlchp.model.inputs.equipment import MOST_MACHINES

CHECKED = 12


def timed(study, case):
    start = process_time()
    return study(case), process_time() - start


def shortfall(case, machine, option):
    """What the optimizer, held to this generator, gains on the ranking's NPV, as a share of the capital."""
    _, _, electric, heat, _, cost, *_ = machine
    best = xlchp.optimize(
        case.replace(
            dg_efficiency=electric,
            power_heat_ratio=electric / heat,
            dg_cost_per_kw=cost,
            dg_units=option.dg_units,
            dg_min_kw=option.dg_capacity_kw,
            dg_max_kw=option.dg_capacity_kw,
        )
    )
    return (best.npv - option.npv) / option.capital_cost


def main():
    machines = {
        f"{kw} kW": [f"{kw} kW", kw, 0.3 + kw / 25_000, 0.45, "LHV", 2200 - kw / 5, *[None] * 4]
        for kw in np.geomspace(100, 3000, MOST_MACHINES).round().tolist()
    }
    base = xlchp.example().replace(machines=list(machines.values()), fuel_price_per_mmbtu=6)
    xlchp.optimize(base)
    for name, case in (("chiller", base), ("chiller and tank", base.replace(include_tank=True))):
        _, one = timed(xlchp.optimize, case)
        ranking, seconds = timed(xlchp.rank_equipment, case)
        paying = [option for option in ranking.options if option.npv > 0]
        worst = max(shortfall(case, machines[o.model], o) for o in paying[:: len(paying) // CHECKED])
        print(
            f"{name}: {len(ranking.options)} plants in {seconds:.1f} s of CPU, {seconds / one:.0f} times an "
            f"optimization; worst shortfall in a sample, {worst:.3%} of capital"
        )


if __name__ == "__main__":
    main()
