"""What is reused, what is redone, and what happens when a process is killed."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import xlchp
from tests.portfolio.conftest import BILLS
from xlchp.portfolio import journal, pool, solving
from xlchp.portfolio.listing import find_sites
from xlchp.portfolio.run import Run, batch

HEADINGS = "site,loads,building_type,dg_capacity_kw"
A, B = "A,files/bills.csv,hotel,100", "B,files/b.csv,hotel,200"


def sizes(count):
    return ["site,dg_capacity_kw", *(f"S{index},{100 + index}" for index in range(count))]


def test_only_what_changed_or_failed_is_redone(table, folder, solved, monkeypatch):
    def redone(*rows, **options):
        solved.clear()
        found = batch(table(HEADINGS, *rows), **options)
        assert found.reused == len(rows) - len(solved)
        return "".join(solved)

    assert [redone(A, B), redone(A, B)] == ["AB", "B"]
    (own := folder / "files" / "b.csv").write_text(BILLS)
    assert [redone(A, B), redone(B, A)] == ["B", ""]
    before = own.stat()
    own.write_text(BILLS.replace("309000", "319000"))
    os.utime(own, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [redone(A, B), redone(A + "1", B)] == ["B", "A"]
    assert [redone(B, tax_rate=0.1), redone(B), redone(B, fresh=True)] == ["B", "", "B"]
    bases = [xlchp.example().replace(escalation=[[rate] * 6] * 15) for rate in (0, 0, 0.01)]
    assert [redone(B, base=base) for base in bases] == ["B", "", "B"]
    monkeypatch.setattr(journal, "build", lambda: "a later one")
    assert redone(B) == "B"


def test_torn_and_garbled_records_are_redone(table, solved, cache):
    first = batch(source := table(*sizes(3)))
    (path,) = cache.glob("*.sites")
    path.write_bytes(path.read_bytes().replace(b'"dg_capacity_kw":100', b'"dg_capacity_kw":900')[:-40])
    assert batch(source).sites == first.sites
    assert (solved[3:], batch(source).reused) == (["S0", "S2"], 3)


def test_figures_are_not_kept_if_a_file_changed_under_them(table, folder, solved):
    run = Run(find_sites(source := table(HEADINGS, A), None, {}))
    (folder / "files" / "bills.csv").write_text(BILLS.replace("309000", "9000"))
    run.finish()
    (folder / "files" / "bills.csv").write_text(BILLS)
    assert batch(source).reused == 0


def test_a_cache_that_cannot_be_written_costs_only_the_resuming(table, solved, cache):
    cache.rmdir()
    cache.write_text("in the way")
    found = batch(table(*sizes(1)))
    assert (found.failed, "cannot be resumed" in found.warnings[-1]) == (0, True)


@pytest.mark.skipif(sys.platform != "linux", reason="the child's cache folder is set by XDG_CACHE_HOME")
def test_a_killed_run_takes_its_workers_with_it_and_resumes(table, solved):
    """Started as a button starts it, with `python -c`. It waits to be killed once three sites are done."""
    source = table(*sizes(8))
    program = (
        "import sys; from pathlib import Path; from xlchp.portfolio.run import Run, find_sites\n"
        "Run(find_sites(Path(sys.argv[1]), None, {})).finish(progress=lambda done, *_: done == 3 and input('3\\n'))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program, source], **pipes) as parent:
        assert parent.stdout.readline() == b"3\n"
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    assert len(workers) == min(len(os.sched_getaffinity(0)), 8)
    for _ in range(200):
        if not (
            alive := [w for w in psutil.wait_procs(workers, 0.05)[1] if w.status() != psutil.STATUS_ZOMBIE]
        ):
            break
    assert alive == []
    found = batch(source)
    assert (found.reused, len(solved), found.failed) == (3, 5, 0)


def test_a_worker_that_dies_costs_one_row(table, monkeypatch):
    give = pool._Worker.give

    def give_or_kill(worker, job, *rest):
        if job.name == "S1":
            worker._process.kill()
        give(worker, job, *rest)

    monkeypatch.setattr(pool._Worker, "give", give_or_kill)
    found = batch(table(*sizes(3)), workers=1)
    assert {site.name: site.error for site in found.sites} == {"S0": None, "S1": pool.DIED, "S2": None}


def test_one_worker_compiles_while_the_rest_wait(monkeypatch):
    events = []

    def compile_slowly(case, **sizes):
        time.sleep(0.1)
        events.append("compiled")

    def worker(_):
        solving._compile_once.__wrapped__("run", "hourly_cost")
        events.append("free")

    monkeypatch.setattr(solving, "simulate", compile_slowly)
    with ThreadPoolExecutor(3) as workers:
        list(workers.map(worker, range(3)))
    assert events == ["compiled", "free", "free", "free"]


def test_workers_that_cannot_start_give_one_error(table, monkeypatch):
    monkeypatch.setattr(pool, "_PROGRAM", "pass")
    with pytest.raises(xlchp.InputError, match="keep stopping"):
        batch(table(*sizes(3)))
