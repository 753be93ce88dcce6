"""Runs that are killed, crowded, cut off from MLflow or out of space."""

import json
import os
import shutil
import signal
import sqlite3
from contextlib import closing

import psutil
import pytest
from forked_commands import NO_MOUNTS, is_gone, mlflow_server, on_a_small_disk, wait_until, watched
from mlflow import MlflowClient

pytestmark = pytest.mark.xdist_group("lineage")

SMALL = ("study=dg_siting", "dg.count=1")


def record_of(folder):
    return json.loads((folder / "lineage.json").read_text())


def runs_into(client, folder):
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    return client.search_runs(experiments, f"tags.output_dir = '{folder}'")


def running(client):
    return client.search_runs([e.experiment_id for e in client.search_experiments()], "status = 'RUNNING'")


def flow_states(home, where="true"):
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as store:
        return [state for (state,) in store.execute(f"select state_type from flow_run where {where}")]


def test_a_run_killed_in_each_stage_in_turn_goes_on_from_there_to_the_same_numbers(
    first, start, client, desk
):
    words = ["-cd", "mine", *first["overrides"].replace("=first", "=killed/run").split()]
    stages, home = [stage["name"] for stage in first["stages"]], desk / "home"
    shutil.rmtree(home / "cache")
    for done, stage in enumerate([*stages, "result"]):
        start(*words, hold=stage).held().kill()
        (draft,) = (desk / "killed").iterdir()  # That of the run before has gone.
        assert draft.match(".evcs-*.partial")
        assert [path.parent.name for path in sorted(home.glob("cache/*/*.nc"))] == sorted(stages[:done])
        assert len([run for run in running(client) if "stage" not in run.data.tags]) == 1

    start(*words).done()
    assert [path.name for path in (desk / "killed").iterdir()] == ["run"]
    record = record_of(desk / "killed/run")
    assert record["result"] == first["result"] and all(stage["cached"] for stage in record["stages"])
    assert len({stage["made_by_run"] for stage in record["stages"]}) == len(stages)
    statuses = [run.info.status for run in runs_into(client, desk / "killed/run")]
    assert statuses == ["FINISHED"] + ["KILLED"] * (len(stages) + 1)
    assert running(client) == [] and "RUNNING" not in flow_states(home)
    assert list((home / "running").iterdir()) == []


def test_no_signal_leaves_a_server_a_draft_or_a_running_record(alone, start, client, desk):
    signals = [signal.SIGINT, signal.SIGTERM, signal.SIGKILL]
    commands = [alone(*SMALL, "cache=false", f"output_dir=signals/{s.name}", hold="sample") for s in signals]
    servers = [
        server for c in commands for server in psutil.Process(c.held().process.pid).children(recursive=True)
    ]
    assert {link.laddr.ip for server in servers for link in server.net_connections()} == {"127.0.0.1"}
    start("cache").done()
    assert len(list((desk / "signals").iterdir())) == 3  # A run that is alive is left alone.

    for command, number in zip(commands, signals, strict=True):
        os.kill(command.process.pid, number)
    assert [(c.status, c.err) for c in commands] == [(130, "interrupted\n")] * 2 + [(-signal.SIGKILL, "")]
    wait_until(lambda: all(map(is_gone, servers)))
    killed = runs_into(client, desk / "signals/SIGKILL")[0]
    assert killed.info.status == "RUNNING"
    look = start("lineage", killed.info.run_id)
    assert look.status == 2 and "its status is KILLED" in look.err
    assert [runs_into(client, desk / "signals" / s.name)[0].info.status for s in signals] == ["KILLED"] * 3
    assert list((desk / "signals").iterdir()) == []


def test_eight_runs_started_together_on_a_new_home_are_all_recorded(alone, desk):
    home = desk / "new home"
    commands = [alone(*SMALL, f"seed={seed}", EVCS_HOME=home) for seed in range(8)]
    assert [(command.status, command.err) for command in commands] == [(0, "")] * 8
    records, client = (
        [record_of(folder) for folder in (home / "runs").iterdir()],
        MlflowClient(f"sqlite:///{home}/mlflow.db"),
    )
    stored = [client.get_run(record["run_id"]) for record in records]
    assert sorted(run.data.params["seed"] for run in stored) == list("01234567")
    assert {(run.info.status, run.data.tags["record"]) for run in stored} == {("FINISHED", "complete")}
    assert set(flow_states(home)) == {"COMPLETED"}
    assert flow_states(home, "parent_task_run_id is null") == ["COMPLETED"] * 8


def test_of_two_runs_into_one_folder_the_later_is_refused_and_mixes_nothing_in(start, in_process, desk):
    (desk / "shared").mkdir()
    late, early = (start(*SMALL, f"seed={seed}", "output_dir=shared", hold="result") for seed in (1, 2))
    late.held(), early.held().release(), early.done(), late.release()
    assert late.status == 2 and "another run finished first" in late.err
    assert record_of(desk / "shared")["seed"] == 2 and not list((desk / "shared").glob(".*"))
    assert in_process("lineage", desk / "shared")[0] == 0


def test_plans_are_written_while_the_tracking_server_is_down_and_uploaded_later(first, start, desk):
    store, secrets = desk / "server", ["open-sesame-1", "bearer-token-2"]
    store.mkdir()
    shutil.copy(desk / "home/mlflow.db", store)  # Quicker than making a new one.
    server = start(store, 0, function=mlflow_server)
    address = wait_until(lambda: server.out.strip())
    remote = {
        "MLFLOW_TRACKING_URI": address.replace("//", f"//ann:{secrets[0]}@"),
        "MLFLOW_TRACKING_TOKEN": secrets[1],
    }
    client = MlflowClient(f"sqlite:///{store}/mlflow.db")

    midway = start(*SMALL, "cache=false", "output_dir=midway", hold="assess", **remote).held()
    server.kill()
    midway.release()
    down = start(*SMALL, "output_dir=down", **remote)
    sweep = start("-m", *SMALL, "seed=1,2", "output_dir=swept", **remote)
    commands = {"midway": midway.done(), "down": down.done(), "swept": sweep.done()}
    for name, command in commands.items():
        assert (
            f"cannot use the MLflow store at {address}" in command.err
            and f"evcs upload {name}" in command.err
        )
    commands["too early"] = start("upload", "down", **remote)
    assert commands["too early"].status == 2

    server = start(store, address.rpartition(":")[2], function=mlflow_server)
    wait_until(lambda: server.out)
    commands["upload"] = start("upload", **remote).done()
    assert "is already" in start("upload", "down", **remote).done().out
    start("lineage", record_of(desk / "down")["run_id"], **remote).done()
    server.kill()

    (parent,) = runs_into(client, desk / "swept")
    assert parent.data.metrics["jobs"] == 2 and not list((desk / "home/unsent").iterdir())
    for name in ("midway", "down", "swept/0", "swept/1"):
        record, (run,) = record_of(desk / name), runs_into(client, desk / name)
        below = client.search_runs([run.info.experiment_id], f"tags.mlflow.parentRunId = '{run.info.run_id}'")
        assert (run.info.status, run.data.metrics["loss_kw"]) == (
            "FINISHED",
            record["result"]["metrics"]["loss_kw"],
        )
        assert sorted(child.info.run_name for child in below) == sorted(s["name"] for s in record["stages"])
        assert run.data.tags.get("mlflow.parentRunId") == (parent.info.run_id if "/" in name else None)
        assert (run.info.run_id == record["run_id"]) == (name == "midway")
    assert files_holding(desk, secrets) == []


def files_holding(folder, secrets):
    """What each command printed is in a file there too."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path for path in files if any(secret.encode() in path.read_bytes() for secret in secrets)]


def test_a_secret_in_the_config_is_stored_nowhere_and_nothing_calls_out_or_is_unpickled(first, start, desk):
    words = [*first["overrides"].split()[1:-1], "output_dir=private"]
    (desk / "vault" / "study").mkdir(parents=True)
    (desk / "vault/study/pal.yaml").write_text(
        "# @package _global_\ndefaults: [pal2023, _self_]\nstudy: 'a ${oc.env:GRID_TOKEN} ${oc.env:GRID_URL}'\n"
    )
    variables = {"GRID_TOKEN": "very-private-3", "GRID_URL": "tcp://ann:pw-4-x@127.0.0.1"}
    command = start("-cd", "vault", *words, "study=pal", function=watched, **variables).done()
    assert "a *** tcp://***@127.0.0.1" in (desk / "private/config.yaml").read_text()
    assert files_holding(desk, ["very-private-3", "pw-4-x"]) == []
    seen = json.loads(command.out.splitlines()[-1])
    assert any(stage["cached"] for stage in record_of(desk / "private")["stages"])
    assert seen["hosts"] == ["127.0.0.1"]
    # Numba keeps compiled code in that way. Dask, if xarray finds it, hashes objects by a round trip in memory.
    others = {name for name in seen["unpicklers"] if not name.startswith(("numba.", "dask.tokenize"))}
    assert others == {"forked_commands"}


@pytest.mark.parametrize(
    ("mount", "message"),
    [
        ("size=48k", "No space left on device"),
        ("ro", "is no folder that can be written to"),
    ],
)
def test_a_full_or_read_only_disk_gives_a_short_error_and_spoils_nothing(
    first, start, in_process, desk, mount, message
):
    (desk / "disk").mkdir(exist_ok=True)
    command = start(mount, *SMALL, "cache=false", "output_dir=disk/run", function=on_a_small_disk)
    if command.status == NO_MOUNTS:
        pytest.skip("this system lets no process mount a file system of its own")
    assert (command.status, json.loads(command.out), len(command.err.splitlines())) == (2, [], 2), command.err
    assert message in command.err
    assert in_process("lineage", desk / "first")[0] == 0
