import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from evcs_core import InputError
from evcs_flows.services.home import library_settings

SCRIPT = """
import gc, sys
from pathlib import Path
from evcs_flows.services.home import configure_environment

gc.set_threshold(200_000)
configure_environment(Path(sys.argv[1]))
from evcs_flows.services.tracking import Tracker

with Tracker(Path(sys.argv[1])).run("together", "one of three", {}):
    pass
"""


def open_tracker(home):
    os.environ.update(library_settings(home))
    from evcs_flows.services.tracking import Tracker

    return Tracker(home)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("mlflow") / "100% home"


@pytest.fixture
def tracker(home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield open_tracker(home)
    assert not (tmp_path / "mlruns").exists()


def test_a_run_holds_its_params_metrics_inputs_and_artifacts(tracker, home, tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "plan.csv").write_text("kind,bus")
    config = {"limits": {"v_min": 0.9}, "sites": list(range(5000)), "many": dict.fromkeys(range(250), 1)}
    with tracker.run("study", "sweep", {}) as parent:
        with tracker.run("study", "job", {"seed": "1"}, parent.id) as run:
            curve = [(step, 1 / (step + 1)) for step in range(1200)]
            run.log(params=config, metrics={"loss_kw": 202.7}, tags={"a[0]": "b"}, histories={"cost": curve})
            run.log_inputs([("network", Path("case33bw.m"), "ab" * 32, "ingest")])
            run.log_file(tmp_path / "run" / "plan.csv")
        assert tracker.client.get_run(parent.id).info.status == "RUNNING"

    stored = tracker.client.get_run(run.id)
    assert (stored.info.status, stored.info.run_name) == ("FINISHED", "job")
    assert (len(stored.data.params), stored.data.params["limits.v_min"]) == (252, "0.9")
    assert stored.data.params["sites"].startswith("[0, 1, 2") and len(stored.data.params["sites"]) == 6000
    assert stored.data.metrics["loss_kw"] == 202.7
    assert sorted((m.step, m.value) for m in tracker.client.get_metric_history(run.id, "cost")) == curve
    assert {"seed": "1", "a_0_": "b", "mlflow.parentRunId": parent.id}.items() <= stored.data.tags.items()
    (read,) = stored.inputs.dataset_inputs
    assert (read.dataset.name, json.loads(read.dataset.source)) == ("network", {"uri": "case33bw.m"})
    assert {tag.key: tag.value for tag in read.tags} == {"mlflow.data.context": "ingest", "sha256": "ab" * 32}
    assert (home / "artifacts" / run.id / "artifacts" / "plan.csv").read_text() == "kind,bus"


@pytest.mark.parametrize(("error", "status"), [(ValueError, "FAILED"), (KeyboardInterrupt, "KILLED")])
def test_a_run_that_is_cut_short_says_how(tracker, error, status):
    with pytest.raises(error), tracker.run("study", "short", {}) as run:
        raise error
    assert tracker.client.get_run(run.id).info.status == status


def test_a_deleted_experiment_stays_deleted_and_later_runs_go_on(tracker):
    with tracker.run("deleted", "before", {}) as before:
        pass
    tracker.client.delete_experiment(tracker.client.get_run(before.id).info.experiment_id)
    with tracker.run("deleted", "after", {}) as after:
        pass
    experiment = tracker.client.get_experiment_by_name("deleted (2)")
    assert tracker.client.get_run(after.id).info.experiment_id == experiment.experiment_id
    assert tracker.client.get_run(before.id).info.lifecycle_stage == "deleted"


def test_the_users_store_wins(tracker, tmp_path):
    with mock.patch.dict(os.environ, MLFLOW_TRACKING_URI=tracker.client.tracking_uri):
        guest = open_tracker(tmp_path / "other")
    with guest.run("guest", "guest", {}) as run:
        pass
    assert tracker.client.get_run(run.id).info.status == "FINISHED"
    assert not (tmp_path / "other" / "mlflow.db").exists()


@pytest.mark.parametrize("scheme", ["http", "postgresql"])
def test_an_unreachable_store_is_named_without_its_password(tmp_path, dead_port, scheme):
    os.environ["MLFLOW_TRACKING_URI"] = f"{scheme}://ann:secret@127.0.0.1:{dead_port}"
    with pytest.raises(InputError, match=f"MLFLOW_TRACKING_URI: .* {scheme}://127.0.0.1:") as refusal:
        open_tracker(tmp_path).find("0" * 32)
    assert "secret" not in str(refusal.value)


def test_a_damaged_store_is_bad_input(tmp_path):
    (tmp_path / "mlflow.db").write_text("not a database")
    with pytest.raises(InputError, match=r"mlflow\.db: cannot open"):
        open_tracker(tmp_path)


def test_processes_that_create_one_store_together_are_all_recorded_in_silence(tmp_path):
    command = [sys.executable, "-c", SCRIPT, tmp_path]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) for _ in range(3)]
    assert [run.communicate(timeout=300)[0] for run in runs] == [b""] * 3
    client = open_tracker(tmp_path).client
    stored = client.search_runs([client.get_experiment_by_name("together").experiment_id])
    assert [run.info.status for run in stored] == ["FINISHED"] * 3
