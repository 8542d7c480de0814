"""Time and peak memory of a full year with five sizes: python -m tests.benchmarks.bench_hub [URDB TARIFF]"""

import resource
import sys
import time

import xlchp
from xlchp.model.inputs import SIZES


def timed(study, case):
    start = time.perf_counter()
    return study(case), time.perf_counter() - start


def main(tariff=None):
    # Stores this cheap are worth building, so all five sizes stay in play.
    case = xlchp.example().replace(
        strategy="hub",
        fuel_price_per_mmbtu=7,
        include_tank=True,
        tank_cost_per_kwh=10,
        tank_loss_per_hour=0.015,
        include_battery=True,
        battery_cost_per_kwh=150,
        boiler_existing_kw=0,
        ac_fixed_cost=20_000,
    )
    case = xlchp.with_tariff(case, tariff) if tariff else case
    xlchp.simulate(case, dg_capacity_kw=0)
    best, sizing = timed(xlchp.optimize, case)
    _, running = timed(xlchp.simulate, best.case)
    print(
        {
            name: round(getattr(best, name), 1)
            for name in (*SIZES, "battery_capacity_kwh", "new_boiler_kw", "npv")
        }
    )
    print(f"Sizing: {sizing:.1f} s, or {sizing / running:.1f} times a run at given sizes ({running:.1f} s)")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"Peak memory: {peak / 1024 ** (1 + (sys.platform == 'darwin')):,.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
