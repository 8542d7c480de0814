"""The speed of risk, as ratios within one run: python -m tests.benchmarks.bench_risk"""

import numpy as np

import xlchp
from tests import reference
from tests.benchmarks.bench_engine import CONED, HOSPITAL, best_times, repeated, show
from xlchp.model import uncertainty
from xlchp.studies.risk import sampling
from xlchp.studies.risk.draws import Engine

SIZES = np.array([600.0, 120, 0])
PLANT = [
    [name, "uniform", 0.9, None, 1.1, None, "multiples"]
    for name in ("dg_efficiency", "chiller_cop", "discount_rate", "fuel_price_per_mmbtu")
]


def draws(case):
    """From the tables to every draw's NPV: sampling, checks and set-up included."""

    def run():
        uncertain, _ = uncertainty.read(case)
        drawn = sampling.sample(uncertain, 1000, 1)
        sampling.check_extremes(case, uncertain, drawn)
        Engine(case, drawn.values).assess(drawn, SIZES)

    return run


def main():
    case = xlchp.with_loads(xlchp.example(), HOSPITAL)
    year = reference.levelized_year(case)
    jobs = {
        "1,000 draws of the default ranges": draws(case),
        "1,000 draws of plant inputs and the discount rate": draws(case.replace(risk_inputs=PLANT)),
        "1,000 draws under Con Edison SC-9": draws(xlchp.with_tariff(case, CONED)),
        "1,000 draws, each with 16 years of outages": draws(case.replace(forced_outage_rate=0.02)),
        "The whole default study": lambda: xlchp.risk(case),
    }
    numpy, *times = best_times(repeated(1000, lambda: year.run(600, 120)), *jobs.values(), rounds=3)
    for what, ours in zip(jobs, times, strict=True):
        show(what, ours, numpy, "1,000 numpy years")


if __name__ == "__main__":
    main()
