"""Least-cost operation beside HiGHS.

python -m tests.benchmarks.bench_least_cost [speed] [gaps] [search] [proofs] [milp]
"""

import multiprocessing
import sys
import time
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import xlchp
from tests import milp
from tests.benchmarks.bench_engine import HOSPITAL, best_times, show
from tests.cases import dense_search, random_case
from tests.conftest import DATA
from tests.spans import STANDBY, TARIFFS, savings, span_case
from xlchp.dispatch.prepared import Prepared
from xlchp.model.calendar import HOURS, MONTH
from xlchp.model.results.simulation import sizes_text
from xlchp.model.units import KW_PER_RT

MILP_SECONDS = 600


def plain_lp(case):
    """The sizing problem with constant efficiencies and no minimum outputs, as a call that gives kW and RT."""
    prepared, inputs = Prepared(case), case.inputs
    site, one, down = prepared.years[0].site, sparse.eye(HOURS), -np.ones((HOURS, 1))
    charged = np.flatnonzero(site["demand_price"])
    windows, window = np.unique([MONTH[charged], site["demand_price"][charged]], axis=1, return_inverse=True)
    peaks = sparse.csr_array((-np.ones(len(charged)), (np.arange(len(charged)), window.ravel())))
    # Columns: generation, absorption cooling, useful heat, purchases; the peaks; the two sizes.
    rows = sparse.bmat(
        [
            [one, None, None, None, None, down, None],
            [None, one, None, None, None, None, down],
            [-one / inputs.power_heat_ratio, one / inputs.ac_cop, one, None, None, None, None],
            [-one, -one / inputs.chiller_cop, None, -one, None, None, None],
            [None, None, None, one.tocsr()[charged], peaks, None, None],
        ]
    )
    ends = np.concatenate([np.zeros(3 * HOURS), -site["total_electric"], np.zeros(len(charged))])
    per_capital = -prepared.finance.npv(0.0, 1.0) / prepared.finance.npv(1.0, 0.0)
    costs = np.concatenate(
        [
            site["fuel_price"] / inputs.dg_efficiency + site["om_price"],
            np.zeros(HOURS),
            -site["fuel_price"] / inputs.boiler_efficiency,
            site["energy_price"],
            windows[1],
            [per_capital * inputs.dg_cost_per_kw, per_capital * inputs.ac_cost_per_rt / KW_PER_RT],
        ]
    )
    highs = np.full(len(costs), np.inf)
    highs[HOURS : 3 * HOURS] = np.concatenate([site["cooling"], site["heating"]])
    bounds = np.column_stack([0 * costs, highs])
    return lambda: linprog(costs, rows, ends, bounds=bounds).x[-2:] / (1, KW_PER_RT)


def speed(case):
    best, solve = xlchp.optimize(case), plain_lp(case)
    print(f"{sizes_text(best)}, NPV ${best.npv:,.0f}, gap {best.saving_gap:.3%}; the LP's sizes: {solve()}")
    coned = xlchp.with_tariff(case, DATA / "tariffs" / "coned_sc9.json")
    cases = {"the example's tariff": case, "with a tank": case.replace(include_tank=True), "SC-9": coned}
    for name, each in cases.items():
        xlchp.simulate(each, dg_capacity_kw=500, tank_capacity_kwh=500)
        times = best_times(lambda each=each: xlchp.optimize(each), solve, rounds=4)
        show(f"Sizing, {name}", *times, "the plain LP")


def gaps(_):
    """Against the best that the MILP finds in ten seconds. Half of the cases have the Site sheet's limits."""
    kinds = TARIFFS + STANDBY
    for tank, seeds in ((False, range(112)), (True, range(100, 156))):
        found, stopped = defaultdict(list), 0
        for seed in seeds:
            kind = kinds[seed % len(kinds)]
            ours, bound, best, most = savings(
                *span_case(seed, kind, tank, 2, seed // len(kinds) % 2),
                pieces=10,
                mip_rel_gap=1e-5,
                time_limit=10,
            )
            if best > 1:
                stopped += most > best * 1.002
                found[kind].append(((best - ours) / best, (bound - best) / best))
        for kind, pairs in found.items():
            short, over = np.transpose(pairs)
            print(f"tank {tank}, {kind}: {len(short)} cases, short by {np.median(short):.2%} to {short.max():.2%}; "
                  f"bound over by {over.min():.2%}, {np.median(over):.2%}, {over.max():.2%}")  # fmt: skip
        print(f"{stopped} stopped with a gap over 0.2%")


def search(_):
    for seed in range(12):
        case = random_case(seed, strategy="least_cost")
        found, dense = xlchp.optimize(case), dense_search(case, (36, 36, 1), 2)
        print(
            f"seed {seed}: ${found.npv:,.0f} against ${dense:,.0f}, capital ${found.capital_cost:,.0f}",
            flush=True,
        )


def proofs(case):
    for path in sorted((DATA / "tariffs").glob("*.json")):
        each = xlchp.with_tariff(case, path).replace(include_tank=True)
        results = [
            xlchp.simulate(each, dg_capacity_kw=kw, ac_capacity_rt=rt, tank_capacity_kwh=kwh)
            for kw, rt, kwh in ((500, 100, 0), (1250, 300, 0), (500, 100, 2000))
        ]
        print(path.stem, *(f"{r.saving_gap:.2%} of ${r.annual_saving_bound:,.0f};" for r in results))


def hospital():
    return xlchp.with_loads(xlchp.example(), HOSPITAL).replace(strategy="least_cost")


def _fixed(case):
    return case.replace(escalation=np.zeros((39, 6)), dg_capacity_kw=1000, ac_capacity_rt=250)


def _whole_year(answers):
    answers.put(milp.least_cost(_fixed(hospital()), range(HOURS), pieces=4, time_limit=MILP_SECONDS - 30))


def whole_year_milp(case):
    """At fixed sizes and year-1 prices. HiGHS can overrun its own limit, so it has a process that can be stopped."""
    case = _fixed(case)
    result = xlchp.simulate(case)
    (ours,) = best_times(lambda: xlchp.simulate(case), rounds=3)
    print(f"Ours: saves ${result.annual_cost_baseline - result.annual_cost_chp:,.0f}, at most "
          f"${result.annual_saving_bound:,.0f}, in {ours:.3f} s")  # fmt: skip
    context, start = multiprocessing.get_context("spawn"), time.perf_counter()
    answers = context.SimpleQueue()
    solver = context.Process(target=_whole_year, args=(answers,))
    solver.start()
    solver.join(MILP_SECONDS)
    solver.kill()
    found = "no answer" if answers.empty() else result.annual_cost_baseline - np.array(answers.get())
    print(f"MILP, saving and its bound: {found} after {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    parts = {"speed": speed, "gaps": gaps, "search": search, "proofs": proofs, "milp": whole_year_milp}
    for name in sys.argv[1:] or parts:
        parts[name](hospital())
