"""Flows run in processes of their own here, because Prefect configures the process that imports it."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from evcs_core import InputError
from evcs_flows.services.prefect_server import PrefectServer

SCRIPT = """
import gc, os, sys, time
from pathlib import Path
from evcs_flows.services.prefect_server import PrefectServer

gc.set_threshold(200_000)
home, name = Path(sys.argv[1]), sys.argv[2]
try:
    with PrefectServer(home) as server:
        server.start()
        from prefect import flow, task
        server.wait()

        @task
        def stage(number):
            if name == "failing":
                raise ZeroDivisionError
            if name.startswith("hanging"):
                print(server._child.pid, os.environ["PREFECT_API_URL"], flush=True)
                time.sleep(300)

        @flow(flow_run_name=name)
        def study():
            for number in range(8):
                stage(number)

        study()
except (KeyboardInterrupt, ZeroDivisionError):
    pass
except ValueError as error:
    print(error)
"""


def launch(home, name, **variables):
    return subprocess.Popen(
        [sys.executable, "-c", SCRIPT, home, name],
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def output_of(process):
    try:
        return process.communicate(timeout=300)[0]
    finally:
        process.kill()


def states(home, name):
    """The state of a flow run and those of its tasks, as Prefect's store has them."""
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as store:
        run, state = store.execute("SELECT id, state_type FROM flow_run WHERE name = ?", [name]).fetchone()
        tasks = store.execute("SELECT state_type FROM task_run WHERE flow_run_id = ?", [run])
        return state, [task for (task,) in tasks]


def is_running(pid):
    try:
        os.kill(pid, 0)
        # An orphan stays a zombie where nothing reaps it, as in a container.
        return "\nState:\tZ" not in Path(f"/proc/{pid}/status").read_text()
    except ProcessLookupError:
        return False
    except FileNotFoundError:
        return True


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect") / "a home"


def test_runs_started_together_on_a_new_home_are_all_recorded_in_silence(tmp_path, dead_port):
    home, proxy = tmp_path / "100% new", f"http://127.0.0.1:{dead_port}"
    proxies = dict.fromkeys(["http_proxy", "https_proxy", "all_proxy"], proxy)
    runs = [launch(home, name, **proxies) for name in ("first", "second", "failing")]
    assert [output_of(run) for run in runs] == ["", "", ""]
    assert states(home, "first") == states(home, "second") == ("COMPLETED", ["COMPLETED"] * 8)
    assert states(home, "failing") == ("FAILED", ["FAILED"])
    assert (home / "prefect" / "server.log").read_text() == ""


def test_ctrl_c_is_recorded_and_leaves_no_server_and_no_traceback(home):
    run = launch(home, "hanging until interrupted")
    server = int(run.stdout.readline().split()[0])
    os.killpg(run.pid, signal.SIGINT)
    assert output_of(run) == ""
    assert not is_running(server)
    assert states(home, "hanging until interrupted") == ("CRASHED", ["CRASHED"])


def test_a_named_server_takes_the_runs_and_dies_with_its_killed_parent(home, tmp_path):
    owner = launch(home, "hanging until killed")
    try:
        server, address = owner.stdout.readline().split()
        assert output_of(launch(tmp_path, "guest", PREFECT_API_URL=address)) == ""
    finally:
        owner.kill()
        output_of(owner)
    for _ in range(600):
        if not is_running(int(server)):
            break
        time.sleep(0.1)
    assert not is_running(int(server))
    assert states(home, "guest") == ("COMPLETED", ["COMPLETED"] * 8)
    assert not (tmp_path / "prefect" / "prefect.db").exists()


def test_the_login_in_the_users_profile_opens_their_server(home, tmp_path):
    login = "ann:open-sesame"
    owner = launch(
        home, "hanging behind a login", PREFECT_SERVER_API_AUTH_STRING=login, PREFECT_API_AUTH_STRING=login
    )
    try:
        user = {"PREFECT_API_URL": owner.stdout.readline().split()[1], "HOME": str(tmp_path)}
        assert "HTTP status 401" in output_of(launch(tmp_path / "home", "stranger", **user))
        assert not (tmp_path / ".prefect").exists()
        (tmp_path / ".prefect").mkdir()
        (tmp_path / ".prefect" / "profiles.toml").write_text(
            f'active = "work"\n[profiles.work]\nPREFECT_API_AUTH_STRING = "{login}"\n'
        )
        assert output_of(launch(tmp_path / "home", "member", **user)) == ""
    finally:
        os.killpg(owner.pid, signal.SIGINT)
        output_of(owner)
    assert states(home, "member") == ("COMPLETED", ["COMPLETED"] * 8)


def test_an_unreachable_server_is_named_without_its_password(tmp_path, dead_port):
    said = output_of(launch(tmp_path, "lost", PREFECT_API_URL=f"http://ann:secret@127.0.0.1:{dead_port}/api"))
    assert said.startswith(f"PREFECT_API_URL: cannot use the Prefect server at http://127.0.0.1:{dead_port}/")
    assert "secret" not in said


def test_a_damaged_store_is_reported_with_the_log(tmp_path):
    (tmp_path / "prefect").mkdir()
    (tmp_path / "prefect" / "prefect.db").write_text("not a database")
    log = tmp_path / "prefect" / "server.log"
    assert str(log) in output_of(launch(tmp_path, "damaged"))
    assert "not a database" in log.read_text()


def test_nothing_is_written_or_left_running_without_start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.environ["HOME"] = str(tmp_path)
    before = dict(os.environ)
    with PrefectServer(tmp_path) as server:
        child = server._child
        time.sleep(2)  # Long enough, as a rule, for the import at which Prefect creates its home.
    assert child.poll() is not None
    assert not list(tmp_path.iterdir())
    assert dict(os.environ) == before


def test_a_home_that_cannot_be_written_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    with PrefectServer(tmp_path / "file" / "home") as server, pytest.raises(InputError, match="EVCS_HOME"):
        server.start()
