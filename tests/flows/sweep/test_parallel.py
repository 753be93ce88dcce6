"""Sweeps whose jobs run in other processes."""

import csv
import os

import pytest
from mlflow import MlflowClient
from omegaconf import OmegaConf
from plugin_packages import lay_out

from evcs_flows.sweep import launching

pytestmark = pytest.mark.xdist_group("parallel sweeps")

PROBES = """
import os, signal, time
from dataclasses import dataclass
import numpy as np
import evcs_core
from evcs_core.compiled import thread_count

@dataclass
class Slow:
    fatal: bool = False

    def minimize(self, problem, rng):
        if self.fatal:
            os.kill(os.getpid(), signal.SIGKILL)
        with open("searches.txt", "a") as log:
            print(os.getpid(), file=log)
        time.sleep(2)
        problem.evaluate(problem.lower)

@dataclass
class Threads:
    unit, sense = "1", "min"

    def __call__(self, assessment):
        return np.full(len(assessment.plans), thread_count())

@evcs_core.hookimpl
def evcs_optimizers():
    return {"slow": Slow}

@evcs_core.hookimpl
def evcs_objectives():
    return {"threads": Threads}
"""


def rows_of(folder):
    with (folder / "sweep.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def pooled(installed, home, tmp_path_factory):
    """Two jobs that differ only after their slow search, and then one that kills its process."""
    lay_out(site := tmp_path_factory.mktemp("site"), "probes", PROBES)
    (site / "study").mkdir()
    for name, lines in {"a": "", "b": "validation: {days: 3000}", "c": "optimizer: {fatal: true}"}.items():
        text = f"# @package _global_\ndefaults: [dg_siting, _self_]\nobjectives: {{threads: null}}\n{lines}"
        (site / "study" / f"{name}.yaml").write_text(text)
    words = (
        "study=a,b,c dg.count=1 optimizer=slow hydra/launcher=joblib hydra.launcher.n_jobs=2 output_dir=pool"
    )
    return installed(
        "-m", "-cd", site, *words.split(), PYTHONPATH=str(site), NUMBA_NUM_THREADS="6"
    ), home / "pool"


def test_a_job_that_kills_its_process_fails_alone(pooled):
    done, folder = pooled
    assert done.returncode == 1 and "job 2: its process died" in done.stderr, done.stderr
    assert [row["status"] for row in rows_of(folder)] == ["done", "done", "failed"]


def test_parallel_jobs_divide_the_threads(pooled):
    assert [float(row["threads"]) for row in rows_of(pooled[1])[:2]] == [3, 3]


def test_a_stage_that_parallel_jobs_share_is_computed_once(pooled, home):
    assert len((home / "searches.txt").read_text().split()) == 1


def test_submitit_runs_jobs_as_children_of_the_sweeps_run(evcs, home):
    pytest.importorskip("submitit")
    done = evcs("-m", "study=dg_siting", "dg.count=1", "hydra/launcher=submitit_local", "output_dir=queued")
    assert (done.returncode, done.stderr) == (0, "")
    (row,) = rows_of(home / "queued")
    assert float(row["loss_kw"]) == pytest.approx(
        103.97, abs=0.02
    )  # one DG at bus 6 of Baran and Wu's feeder
    tags = MlflowClient(f"sqlite:///{home}/mlflow.db").get_run(row["run_id"]).data.tags
    assert f"MLflow run: {tags['mlflow.parentRunId']}" in done.stdout


@pytest.mark.parametrize(
    ("launcher", "jobs", "threads"),
    [
        ({"_target_": "JoblibLauncher", "n_jobs": -1}, 100, "1"),
        ({"_target_": "JoblibLauncher", "n_jobs": -1}, 2, "4"),
        ({"_target_": "JoblibLauncher", "n_jobs": 3}, 100, "2"),
        ({"_target_": "LocalLauncher"}, 4, "2"),
        ({"_target_": "SlurmLauncher"}, 4, None),
    ],
)
def test_eight_cores_are_shared_among_the_jobs_that_run_at_once(monkeypatch, launcher, jobs, threads):
    monkeypatch.setattr(launching, "thread_count", lambda: 8)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    with launching.threads_shared(OmegaConf.create({"launcher": launcher, "sweeper": {}}), jobs):
        assert os.environ.get("NUMBA_NUM_THREADS") == threads
    assert "NUMBA_NUM_THREADS" not in os.environ


def test_slurm_is_refused_without_servers_that_other_nodes_can_reach(in_process, monkeypatch):
    pytest.importorskip("submitit")
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    status, _, errors = in_process("-m", "seed=1,2", "hydra/launcher=submitit_slurm")
    assert status == 2 and "Set PREFECT_API_URL" in errors
