"""Real schedulers and workers, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from spread_searches import assert_identical, searched
from studies import study_of

from evcs_core import InputError
from evcs_core.runner import IN_PROCESS, PIECE_WORK
from evcs_core.search import proof
from evcs_flows.runner.choices import Dask, runner_for, runners_kept

pytest.importorskip("prefect_dask")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.xdist_group("dask")


@pytest.fixture(scope="module")
def cluster():
    with Dask(workers=2).opened() as runner:
        yield runner


@pytest.fixture
def runner(cluster):
    """With no memory of an earlier test's failure."""
    cluster.client.wait_for_workers(2, timeout=120)
    return type(cluster)(cluster.client, cluster.wait_s, None)


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr("evcs_flows.runner.spreading.PIECE_WORK", 0)
    monkeypatch.setattr(proof, "_WORK_AT_ONCE", 1_000_000)


def spread(runner, function, shared, pieces):
    return list(runner.map(function, shared, pieces, PIECE_WORK))


def test_the_cluster_listens_on_loopback_only_and_refuses_a_client_without_its_key(runner):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *runner.client.run(os.getpid).values())]
    listening = [c.laddr for process in processes for c in process.net_connections() if c.status == "LISTEN"]
    assert {address.ip for address in listening} == {"127.0.0.1"}
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        Dask(address=runner.client.scheduler.address, wait_s=1).opened().__enter__()


def test_what_is_shared_is_unpacked_once_for_each_worker_and_small_batches_stay_here(runner):
    def count(seen, _):
        seen.append(None)
        return os.getpid(), len(seen), os.environ["NUMBA_NUM_THREADS"]

    seen = []
    results = [*spread(runner, count, seen, range(20)), *spread(runner, count, seen, range(20))]
    pids = {pid for pid, *_ in results}
    assert len(pids) == 2 and os.getpid() not in pids and {threads for *_, threads in results} == {"1"}
    assert sum(calls == 1 for _, calls, _ in results) == 2
    assert list(runner.map(lambda *_: os.getpid(), None, range(2), 1000)) == [os.getpid()] * 2


def test_weight_vectors_on_workers_give_the_front_of_a_local_run(runner, small_pieces):
    study = study_of("case=4 optimizer=de budget=1000 weight_step=0.25")
    assert_identical(searched(study, runner)[0], searched(study, IN_PROCESS)[0])
    assert not runner.given_up and runner._sent


def test_a_worker_killed_mid_search_changes_nothing(runner, small_pieces):
    victims, blocks = list(runner.client.run(os.getpid).values())[:1], []

    def kill_at_the_second_block(plans):
        blocks.append(plans)
        if len(blocks) == 2:
            os.kill(victims[0], signal.SIGKILL)

    study = study_of("case=1")
    assert_identical(searched(study, runner, kill_at_the_second_block), searched(study, IN_PROCESS))
    assert len(blocks) > 12 and not runner.given_up
    runner.client.wait_for_workers(2, timeout=120)
    assert victims[0] not in runner.client.run(os.getpid).values()


def test_an_error_in_a_piece_is_raised_here_and_the_cluster_stays_in_use(runner, capsys):
    with pytest.raises(ZeroDivisionError):
        spread(runner, lambda _, piece: 1 / piece, None, [1, 0, 2])
    assert not runner.given_up and capsys.readouterr().err == ""


def test_workers_with_other_code_compute_nothing(runner, capsys):
    runner.code = "another checksum"
    assert spread(runner, lambda *_: os.getpid(), None, range(3)) == [os.getpid()] * 3
    assert "other code" in capsys.readouterr().err


@pytest.fixture
def own_cluster(tmp_path):
    """A scheduler and a worker as a user starts them, in a folder that holds none of the run's files."""
    dask, file = Path(sys.executable).with_name("dask"), tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", file]
    commands = ["scheduler", "--port", "0"], ["worker", "--no-nanny", "--nthreads", "2"]
    environment = os.environ | {"NUMBA_NUM_THREADS": "1", "EVCS_HOME": os.devnull}
    with (tmp_path / "log").open("w") as log:
        processes = [
            subprocess.Popen([dask, *command, *common], cwd=tmp_path, env=environment, stderr=log)
            for command in commands
        ]
    from distributed import Client

    try:
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            yield client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_run_on_a_users_cluster_equals_a_local_one_and_outlasts_the_last_worker(
    own_cluster, evcs, home, capsys
):
    client, worker = own_cluster
    address, words = client.scheduler.address, ["case=1", "validation.days=5000", "fleet.penetration=0.3"]
    there = evcs(*words, "runner=dask", f"runner.address={address}", "runner.wait_s=120", "output_dir=there")
    assert there.returncode == 0 and "Dask" not in there.stderr, there.stderr
    assert client.run(lambda dask_worker: dask_worker.state.executed_count).popitem()[1] > 4
    assert evcs(*words, "cache=false", "output_dir=here").returncode == 0
    summaries = [json.loads((home / name / "summary.json").read_text()) for name in ("there", "here")]
    for key in ("plan", "metrics", "validation", "evaluations"):
        assert summaries[0][key] == summaries[1][key]
    assert (home / "there" / "front.csv").read_text() == (home / "here" / "front.csv").read_text()

    with Dask(address=address, wait_s=2).opened() as runner:
        worker.kill()
        assert spread(runner, lambda ten, piece: ten * piece, 10, range(3)) == [0, 10, 20]
    assert "The rest is computed in this process" in capsys.readouterr().err


def test_an_address_where_nothing_answers_is_refused():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        options = Dask(address=f"tcp://127.0.0.1:{closed.getsockname()[1]}", wait_s=0.5)
        with pytest.raises(InputError, match=r"runner\.address=tcp://127.*no Dask scheduler answers"):
            options.opened().__enter__()


def test_the_jobs_of_a_sweep_share_one_cluster():
    events = []

    @dataclass(frozen=True)
    class Noted:
        @contextmanager
        def opened(self):
            yield events.append("opened")
            events.append("closed")

    with runners_kept():
        for _ in range(2):
            with runners_kept():
                runner_for(Noted())
        assert events == ["opened"]
    assert events == ["opened", "closed"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("runner=dask runner.workers=0", "runner.workers: 0 is not allowed"),
        ("runner=dask runner.address=tcp://127.0.0.1:1 runner.workers=2", "left out beside runner.address"),
        ("runner.workers=2", "runner.workers: unknown key"),
        ("runner=dsak", "Did you mean 'dask'?"),
    ],
)
def test_options_that_make_no_sense_are_refused(in_process, words, message):
    status, _, errors = in_process("--cfg", *words.split())
    assert status == 2 and message in errors
