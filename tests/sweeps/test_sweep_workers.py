"""Sweeps on processes and on Dask, and what becomes of them when something is killed."""

import multiprocessing
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import psutil
import pytest
from sweep_helpers import (
    ENDLESS,
    QUICK,
    Serial,
    cluster_of,
    is_gone,
    quick_cases,
    rows_in,
    started,
    wait_for,
    write_cases,
)

import rebound_pebbles as rp
from rebound_pebbles._sweep.processes import LocalProcesses
from rebound_pebbles.cli import main

CASES = [case | {"n": 600} for case in quick_cases(10)]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The file that a serial sweep of CASES writes."""
    path = tmp_path_factory.mktemp("serial") / "results.csv"
    rp.sweep(CASES, executor=Serial(), output=path)
    return path.read_bytes()


@pytest.fixture
def cases(tmp_path):
    return write_cases(tmp_path / "cases.csv", CASES)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "cases-results.csv"


def test_a_script_without_a_main_guard_after_threads(tmp_path, cases, output, expected):
    (tmp_path / "script.py").write_text(
        "import rebound_pebbles as rp\n"
        f"print('once', rp.measure_efficiency(**{QUICK}, threads=2).n)\n"
        f"rp.sweep({cases.name!r}, output={output.name!r}, workers=2)\n"
    )
    command = [sys.executable, "-W", "error", "script.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (result.stdout, result.stderr) == ("once 100\n", "")
    assert output.read_bytes() == expected


@pytest.mark.slow
def test_a_notebook(tmp_path, cases, output, expected):
    import nbclient
    import nbformat

    cell = f"import rebound_pebbles as rp\nrp.sweep({str(cases)!r}, output={str(output)!r})"
    nbclient.execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]), cwd=tmp_path)
    assert output.read_bytes() == expected


def process_pool():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("make", [lambda: ThreadPoolExecutor(3), process_pool])
def test_the_standard_executors(output, expected, make):
    with make() as executor:
        rp.sweep(CASES, executor=executor, output=output)
        assert executor.submit(abs, -1).result() == 1
    assert output.read_bytes() == expected


def test_a_broken_executor_fails_only_the_rest(output, expected):
    def before(inputs):
        if inputs["e"] > 0.025:
            raise RuntimeError("the pool is broken")

    with pytest.warns(RuntimeWarning, match="7 of 10 cases failed.*the pool is broken"):
        rp.sweep(CASES, executor=Serial(before), output=output)
    rp.sweep(CASES, executor=(executor := Serial()), output=output)
    assert (len(executor.seen), output.read_bytes()) == (7, expected)


def test_losing_a_worker(cases, output, expected):
    with started("sweep", cases, "--workers", 1) as process:
        # A worker is started only for a case, so it has one in hand.
        (worker,) = wait_for(process.children)
        worker.kill()
        assert process.wait(120) == 0
    assert output.read_bytes() == expected


def test_a_task_that_kills_every_worker_fails_alone():
    with LocalProcesses(1) as executor:
        with pytest.raises(RuntimeError, match="died 3 times, the last by signal 9"):
            executor.submit(signal.raise_signal, signal.SIGKILL).result()
        assert executor.submit(abs, -1).result() == 1


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_stopped_midway_and_resumed(tmp_path, output, expected, how):
    cases = write_cases(tmp_path / "cases.csv", [*CASES[:3], CASES[3] | ENDLESS, *CASES[4:]])
    with started("sweep", cases, "--workers", 1) as process:
        wait_for(lambda: rows_in(output) == 3)
        with pytest.raises(RuntimeError, match="another sweep is writing"):
            rp.sweep(CASES, output=output)
        (worker,) = process.children()
        sent = time.monotonic()
        process.send_signal(how)
        status = process.wait(60)
        if how == signal.SIGINT:
            assert time.monotonic() - sent < 1
            assert (status, process.stderr.readlines()[-1]) == (130, "rebound-pebbles: error: interrupted\n")
        wait_for(lambda: is_gone(worker))
    rp.sweep(CASES, executor=(executor := Serial()), output=output)
    assert (len(executor.seen), output.read_bytes()) == (7, expected)
    assert sorted(tmp_path.iterdir()) == [output, cases]


def test_dask_gives_the_same_table_though_it_loses_a_worker(cases, output, expected):
    with cluster_of(1) as cluster, cluster.get_client() as client:
        (pid,) = (nanny.pid for nanny in cluster.workers.values())
        # Frozen, the worker is sure to have cases in hand when it is killed.
        (worker := psutil.Process(pid)).suspend()
        with ThreadPoolExecutor(1) as background:
            sweep = background.submit(rp.sweep, CASES, executor=client, output=output)
            try:
                wait_for(lambda: len(cluster.scheduler.tasks) == len(CASES))
            finally:
                worker.kill()
            sweep.result(120)
        assert output.read_bytes() == expected
        output.unlink()
        assert main(["sweep", str(cases), "--scheduler", cluster.scheduler_address]) == 0
        assert output.read_bytes() == expected


@pytest.mark.slow
def test_ctrl_c_withdraws_the_cases_from_the_cluster(tmp_path):
    cases = write_cases(tmp_path / "cases.csv", [QUICK] * 1000)
    with cluster_of(0) as cluster, started("sweep", cases, "--scheduler", cluster.scheduler_address) as process:
        wait_for(lambda: len(cluster.scheduler.tasks) == 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
        assert "Traceback" not in process.stderr.read()
        wait_for(lambda: not cluster.scheduler.tasks)


@pytest.mark.slow
def test_losing_the_scheduler_ends_the_sweep(tmp_path, output):
    cases = write_cases(tmp_path / "cases.csv", [QUICK])
    with cluster_of(0) as cluster, started("sweep", cases, "--scheduler", cluster.scheduler_address) as process:
        assert "no workers yet" in process.stderr.readline()
        wait_for(lambda: cluster.scheduler.tasks)
        cluster.close()
        assert process.wait(120) == 1
        assert "Traceback" not in process.stderr.read()
    assert pd.read_csv(output)["status"].tolist() == ["failed"]
