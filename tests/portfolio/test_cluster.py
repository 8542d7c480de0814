"""--scheduler, on a cluster that the test starts on 127.0.0.1. Expected figures are those of a local run."""

import pickle
import socket
import sys

import pytest
from distributed import LocalCluster

import xlchp
from tests.portfolio.conftest import invoke, printed
from xlchp.portfolio import cluster
from xlchp.portfolio.listing import find_sites
from xlchp.portfolio.run import Run

ROWS = (
    "site,loads,tariff,building_type,dg_capacity_kw",
    "=1+1,files/bills.csv,files/flat.json,hotel,",
    "Lost,files/none.csv,,hotel,",
    "Wrong,files/bills.csv,files/bills.csv,hotel,",
    *(f"S{size},files/bills.csv,,office,{size}" for size in range(100, 400, 100)),
)


def start(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def address():
    with start(2) as local:
        yield local.scheduler_address


def refused(source, address):
    result = invoke("batch", source, "--scheduler", address, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr.splitlines()[-1]


def test_the_cluster_gives_the_same_rows_and_they_can_be_reused(table, address, solved):
    there = printed("batch", source := table(*ROWS), "--scheduler", address)
    assert (solved, there["failed"]) == ([], 2)
    assert printed("batch", source)["reused"] == 4
    assert there == printed("batch", source, "--fresh")


def test_a_worker_needs_none_of_our_files(table, folder):
    job = find_sites(table(*ROWS), None, {}).jobs[3]
    parcel = pickle.dumps((job, {path: cluster._read(folder / path) for path in job.files}))
    (folder / "files" / "bills.csv").unlink()
    figures, error = cluster.work(cluster.build(), parcel, "test")
    assert (figures["dg_capacity_kw"], error) == (100, "")
    assert "Install the same xlchp" in cluster.work("0.0.1", parcel, "test")[1]


def test_workers_with_another_xlchp_are_refused(table, address, monkeypatch):
    monkeypatch.setattr(cluster, "_remote", lambda: lambda name: "0.0.1")
    assert "runs xlchp 0.0.1" in refused(table(*ROWS), address)


def test_a_scheduler_that_does_not_answer_is_refused(table, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        assert "No Dask scheduler" in refused(table(*ROWS), f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask_the_remedy_is_named(table, address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "dask[distributed]" in refused(table(*ROWS), address)


def test_a_cluster_with_no_workers_is_given_up(table, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_FOR_WORKERS_SECONDS", 0)
    with start(0) as empty:
        assert "no workers" in refused(table(*ROWS), empty.scheduler_address)


def test_what_was_done_before_the_scheduler_was_lost_is_kept(table, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    listing = find_sites(table(ROWS[0], *(f"S,files/bills.csv,,office,{kw}" for kw in range(1, 9))), None, {})
    with start(1) as local, pytest.raises(xlchp.InputError, match="scheduler was lost"):
        Run(listing).finish(None, local.scheduler_address, lambda done, *_: done == 1 and local.close())
    assert 0 < len(Run(listing).waiting) < 8
