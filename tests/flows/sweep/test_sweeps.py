"""Whole sweeps, of plugins that are really installed: the tutorial's, the example package and faulty ones."""

import csv
import json
import os
import shlex
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from mlflow import MlflowClient
from plugin_packages import FAULTY, ROOT, lay_out, tutorial

pytestmark = pytest.mark.xdist_group("sweeps")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder for PYTHONPATH. The packages are built from copies, to keep litter out of the checkout."""
    root = tmp_path_factory.mktemp("plugins")
    shutil.copytree(ROOT / "examples", root / "example", ignore=shutil.ignore_patterns("build", "*.egg-info"))
    (root / "tutorial").mkdir()
    for name, text in tutorial()[0].items():
        (root / "tutorial" / name).write_text(text)
    uv = Path(sys.executable).with_name("uv")
    installer = (
        [uv, "pip", "install", "--python", sys.executable]
        if uv.exists()
        else [sys.executable, "-m", "pip", "install"]
    )
    subprocess.run(
        [*installer, "-q", "--no-deps", "--target", "site", "./example", "./tutorial"], cwd=root, check=True
    )
    lay_out(root / "site", "faulty", FAULTY)
    lay_out(root / "site", "broken", "import not_installed")
    return root / "site"


@pytest.fixture(scope="module")
def followed(evcs, site):
    """What each `evcs` command of the tutorial gave."""
    commands = [shlex.split(line)[1:] for line in tutorial()[1] if line.startswith("evcs ")]
    return {words[0]: evcs(*words, PYTHONPATH=str(site)) for words in commands}


@pytest.fixture(scope="module")
def mixed(evcs, site, home):
    """The example's three plugins, beside jobs that fail in three ways."""
    done = evcs(
        "--multirun",
        "study=dg_siting",
        "optimizer=crashing,quitting,de,cross_entropy",
        "network=village",
        "network.buses=12",
        "layers.upper.objectives=[loss_bill]",
        "objectives.loss_bill.price_per_kwh=0.2",
        "budget=-1,200",
        PYTHONPATH=str(site),
    )
    return done, home / done.stdout.split("results: ")[1].splitlines()[0]


def table_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_tutorials_and_the_examples_own_tests_pass(site):
    tests = [site.parent / "tutorial" / "test_random_search.py", site.parent / "example" / "tests"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *tests],
        env=os.environ | {"PYTHONPATH": str(site), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        cwd=site.parent,
        capture_output=True,
        text=True,
    )
    assert "3 passed" in done.stdout, done.stdout


def test_installed_plugins_are_listed_with_package_and_version_beside_a_broken_one(followed):
    done = followed["list"]
    listed = {words[0]: words[1:3] for words in map(str.split, done.stdout.splitlines()) if words}
    assert [listed[name] for name in ("cross_entropy", "village", "loss_bill")] == [
        ["evcs-example", "1.0.0"]
    ] * 3
    assert (done.returncode, listed["random_search"]) == (0, ["my-search", "0.1"])
    assert "of broken 2.0 is broken: ModuleNotFoundError" in done.stderr


def test_a_sweep_writes_numbered_folders_and_a_line_for_each_job_and_nothing_else(followed, home):
    done = followed["-m"]
    assert (done.returncode, done.stderr) == (0, "")
    assert {path.name for path in (home / "race").iterdir()} == {*"012345", "sweep.csv", "compare"}
    assert [*home.rglob("multirun*"), *home.rglob(".hydra")] == []
    assert [path.name for path in home.rglob("*.log")] == ["server.log"]
    lines = done.stdout.splitlines()
    assert len(lines) == 17 and lines[4].startswith("#4 optimizer=de seed=1: done, loss_kw ")
    assert lines[11].startswith("within_limits: ") and lines[12].startswith("not tested: thermal ratings")
    for row in table_of(home / "race" / "sweep.csv"):
        summary = json.loads((home / "race" / row["job"] / "summary.json").read_text())
        assert (float(row["loss_kw"]), row["run_id"]) == (summary["metrics"]["loss_kw"], summary["run_id"])


def test_a_stage_that_jobs_share_is_computed_once(followed, home):
    stages = [json.loads((home / "race" / job / "summary.json").read_text())["stages"] for job in "345"]
    cached = [{stage["name"]: stage["cached"] for stage in job} for job in stages]
    assert [(job["sample"], job["optimize_upper"]) for job in cached] == [(True, False)] * 3


def test_compare_gives_each_optimizers_best_and_worst_of_the_sweep(followed, home):
    assert (followed["compare"].returncode, followed["compare"].stderr) == (0, "")
    jobs, groups = (table_of(home / "race" / name) for name in ("sweep.csv", "compare/summary.csv"))
    assert [(row["group"], row["rows_submitted"]) for row in groups] == [
        ("random_search", "1000"),
        ("de", "1000"),
    ]
    for group in groups:
        losses = sorted(float(job["loss_kw"]) for job in jobs if job["optimizer"] == group["group"])
        assert [float(group[name]) for name in ("best", "median", "worst")] == pytest.approx(losses)


def test_a_plugins_option_and_package_are_recorded_in_mlflow(followed, home):
    assert followed["study=dg_siting"].returncode == 0
    run_id = json.loads((home / "one" / "summary.json").read_text())["run_id"]
    data = MlflowClient(f"sqlite:///{home}/mlflow.db").get_run(run_id).data
    assert (data.params["optimizer.batch"], data.tags["plugin.optimizer.random_search"]) == (
        "50",
        "my-search 0.1",
    )


def test_failed_jobs_are_recorded_by_cause_and_the_others_finish(mixed):
    done, folder = mixed
    rows = table_of(folder / "sweep.csv")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert [row["job"] for row in rows if row["status"] == "done"] == ["5", "7"]
    assert rows[0]["error"].startswith("budget: -1 is not allowed")
    assert "job 1: optimizer 'crashing' of faulty 2.0: it raised ValueError" in done.stderr
    assert "job 3: optimizer 'quitting' of faulty 2.0: it raised SystemExit" in done.stderr
    assert float(rows[7]["loss_bill"]) == pytest.approx(0.2 * 8760 * float(rows[7]["loss_kw"]))


def test_mlflow_holds_one_parent_with_a_child_for_each_job_and_prefect_their_flows(mixed, home):
    client, rows = MlflowClient(f"sqlite:///{home}/mlflow.db"), table_of(mixed[1] / "sweep.csv")
    parent = client.get_run(mixed[0].stdout.split("MLflow run: ")[1].strip())
    children = [client.get_run(row["run_id"]) for row in rows]
    assert {child.data.tags["mlflow.parentRunId"] for child in children} == {parent.info.run_id}
    assert [child.info.status for child in children] == ["FAILED"] * 5 + ["FINISHED", "FAILED", "FINISHED"]
    assert (parent.info.status, parent.data.metrics["jobs.failed"]) == ("FAILED", 6)
    assert parent.data.tags["error"].startswith("6 of 8 jobs have no result: 0, 1, 2, 3, 4, 6.")
    for tag in ("mlflow.source.git.commit", "code_modified", "code_sha256", "code_sha256.evcs-example"):
        assert parent.data.tags.get(tag) == children[7].data.tags.get(tag)
    assert parent.data.tags["code_modified.evcs-example"] == "false"
    last = children[7].data
    for plugin in ("optimizer.cross_entropy", "network.village", "objective.loss_bill"):
        assert last.tags[f"plugin.{plugin}"] == "evcs-example 1.0.0"
    assert last.params["network.buses"] == "12"
    with sqlite3.connect(home / "prefect" / "prefect.db") as store:
        flows = dict(store.execute("select name, state_type from flow_run"))
    assert [flows[children[job].info.run_name] for job in (1, 7)] == ["FAILED", "COMPLETED"]


def test_an_exception_in_an_objective_ends_a_run_with_its_name_and_no_traceback(evcs, site):
    done = evcs(
        "study=dg_siting", "optimizer=diligent", "layers.upper.objectives=[priceless]", PYTHONPATH=str(site)
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 2)
    assert done.stderr.startswith("error: objective 'priceless' of faulty 2.0: it raised KeyError: 'price'")
