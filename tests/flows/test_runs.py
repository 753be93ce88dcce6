"""Whole runs of the installed command, with the real Prefect server and MLflow store."""

import csv
import json
import sqlite3

import pytest
import xarray as xr
import yaml
from mlflow import MlflowClient
from shared_files import matpower_case

pytestmark = pytest.mark.xdist_group("runs")


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def cached(folder):
    return {stage["name"]: stage["cached"] for stage in summary_of(folder)["stages"]}


@pytest.fixture(scope="module")
def default_run(installed, home):
    done = installed("seed=7", NUMBA_NUM_THREADS="2")
    assert done.returncode == 0, done.stderr
    return done, home / done.stdout.split("results: ")[1].splitlines()[0]


def test_the_default_run_writes_the_papers_plan_and_shows_it_without_chatter(default_run):
    done, folder = default_run
    summary = summary_of(folder)
    assert [unit["bus"] for unit in summary["plan"]] == [10, 23, 28, 16, 17, 18]
    assert summary["plan"][0] == {
        "kind": "station",
        "bus": 10,
        "site": None,
        "kw": 133.0,
        "kvar": 0.0,
        "ports": 7,
    }
    assert (summary["format"], summary["optimality"], summary["evaluations"]) == (1, "exhaustive", 5296)
    assert (folder / "plan.csv").read_text(encoding="utf-8-sig").startswith("kind,bus,site,kw,kvar,ports")
    with (folder / "front.csv").open(encoding="utf-8-sig") as file:
        assert [row["dg_buses"] for row in csv.DictReader(file) if row["chosen"] == "1"] == ["", "16 17 18"]
    assert yaml.safe_load((folder / "config.yaml").read_text())["limits"]["risk"] == 0.05
    assert "5,063.96" in done.stdout
    assert all(line.startswith(("warning: ", "optimize ")) for line in done.stderr.splitlines())


def test_every_netcdf_variable_has_units_and_a_name_and_buses_have_their_own_ids(default_run):
    _, folder = default_run
    for path in folder.rglob("*.nc"):
        dataset = xr.load_dataset(path, decode_times=False)  # decoding takes the units of dates away
        assert dataset.attrs["format"] == 1
        assert all({"units", "long_name"} <= set(array.attrs) for array in dataset.variables.values()), path
    result = xr.load_dataset(folder / "result.nc")
    assert result.vm_pu.sel(bus=18).min() == summary_of(folder)["metrics"]["v_min_pu"] == result.v_min_pu
    assert result.plan_bus.values.tolist() == [[10, 23, 28, 16, 17, 18]]


def test_mlflow_and_prefect_hold_the_run(default_run, home):
    summary = summary_of(default_run[1])
    client = MlflowClient(f"sqlite:///{home}/mlflow.db")
    run = client.get_run(summary["run_id"])
    assert (run.info.status, run.data.params["seed"], run.data.params["network.name"]) == (
        "FINISHED",
        "7",
        "case33mg",
    )
    assert summary["metrics"].items() <= run.data.metrics.items()
    assert {"plan.csv", "result.nc", "config.yaml", "report.html"} <= {
        file.path for file in client.list_artifacts(run.info.run_id)
    }
    with sqlite3.connect(home / "prefect" / "prefect.db") as store:
        tasks = dict(store.execute("select name, state_type from task_run"))
    assert {tasks[stage["name"]] for stage in summary["stages"]} == {"COMPLETED"}


def test_another_optimizer_reuses_the_sample_and_a_damaged_entry_is_computed_again(
    default_run, evcs, home, tmp_path
):
    for entry in (home / "cache" / "ingest_solar").iterdir():
        entry.write_bytes(entry.read_bytes()[:-100])
    assert evcs("seed=7", "optimizer=de", "budget=2000", f"output_dir={tmp_path}").returncode == 0
    stages = cached(tmp_path)
    assert [stages[name] for name in ("ingest_network", "ingest_solar", "sample", "optimize_upper")] == [
        True, False, True, False,
    ]  # fmt: skip
    assert summary_of(tmp_path)["optimality"] == "heuristic"


def test_one_thread_and_no_cache_give_the_same_numbers(default_run, evcs, tmp_path):
    threads = dict.fromkeys(["NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    assert evcs("seed=7", "cache=false", f"output_dir={tmp_path}", **threads).returncode == 0
    assert not any(cached(tmp_path).values())
    assert summary_of(tmp_path)["metrics"] == summary_of(default_run[1])["metrics"]
    assert (tmp_path / "front.csv").read_text() == (default_run[1] / "front.csv").read_text()


def test_evaluating_a_runs_plan_in_any_order_gives_its_numbers(default_run, evcs, tmp_path):
    header, *rows = (default_run[1] / "plan.csv").read_text().splitlines()
    (tmp_path / "mine.csv").write_text("\n".join([header, *rows[::-1]]))
    assert evcs("evaluate", "seed=7", f"plan={tmp_path}/mine.csv", f"output_dir={tmp_path}").returncode == 0
    for part in ("plan", "metrics", "baseline", "feasible"):
        assert summary_of(tmp_path)[part] == summary_of(default_run[1])[part]


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ("fleet=block", "lower voltage limit (limits.v_min) binds at bus"),
        ("fleet=block fleet.penetration=50", "no solution"),
    ],
)
def test_with_no_feasible_plan_the_least_violating_is_written_and_the_cause_named(
    evcs, tmp_path, load, message
):
    done = evcs("case=2", *load.split(), f"output_dir={tmp_path}")
    assert (done.returncode, summary_of(tmp_path)["feasible"], len(summary_of(tmp_path)["plan"])) == (
        3,
        False,
        3,
    )
    assert message in done.stderr


def test_a_run_that_fails_midway_leaves_no_folder(evcs, tmp_path):
    done = evcs("optimizer=exhaustive", "optimizer.max_work=10", f"output_dir={tmp_path}/run")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert done.stderr.startswith("error: optimizer=exhaustive: 336 choices")


def test_a_real_utility_feeder_is_planned_from_its_file(evcs, tmp_path):
    network = "network=file", f"network.path={matpower_case('case533mt_hi')}", "network.per_phase=true"
    assert evcs("study=stations_and_pv", *network, f"output_dir={tmp_path}").returncode == 0
    summary = summary_of(tmp_path)
    assert summary["baseline"]["loss_kw"] == pytest.approx(3 * 175.1235, abs=0.001)
    assert summary["feasible"] and summary["metrics"]["loss_kw"] < 0.95 * summary["baseline"]["loss_kw"]


def test_the_large_feeder_is_planned_and_validated_and_what_is_made_up_is_said(evcs, tmp_path):
    done = evcs(
        "study=large_feeder",
        "finalists=8",
        "optimizer.max_work=6e8",
        "uncertainty.stress_days=200",
        f"output_dir={tmp_path}",
    )
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert [unit["kind"] for unit in summary["plan"]] == ["station"] * 90 + ["dg"] * 90
    metrics, fresh = summary["metrics"], summary["validation"]["metrics"]["energy_loss_kwh"]
    assert metrics["energy_loss_kwh"] == pytest.approx(fresh["mean"], rel=0.01)
    assert metrics["energy_loss_kwh_sd"] == pytest.approx(fresh["sd"], rel=0.1)
    assert len(summary["reliability"]["stations"]) == 90 and metrics["charging_cost_loss"] > 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("land_cost is synthetic", "weightage is synthetic"):
        assert text in done.stderr and text in report
    assert "up to 8 finalists" in report and "The limits hold after" not in report
