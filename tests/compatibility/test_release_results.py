"""What release a89fb55 stored opens whole, here on another machine than the one that wrote it.

`record_release.py` says how the archive was made.
"""

import csv
import json
import sqlite3
import tarfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
import xarray as xr
from forked_commands import launcher, prefect_server, start_forkserver, wait_until
from run_folders import run_into

import evcs_core
from evcs_core.demand.charging_events import ChargingEvents
from evcs_core.demand.load_file import LoadFile
from evcs_core.demand.vehicle_days import VehicleDays
from evcs_core.reliability.charging_loss import Reliability
from evcs_core.results.explanation import Explanation
from evcs_core.results.outcome import Outcome
from evcs_core.results.validation import Validated
from evcs_core.roads.access import Access
from evcs_core.roads.graph import Roads
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import GivenPlan
from evcs_core.siting.plans import Plans
from evcs_core.siting.sites import Sites
from evcs_core.solar.irradiance import Irradiance
from evcs_core.uncertainty.scenarios import Scenarios
from evcs_flows.cli import main
from evcs_flows.lineage.differences import result_differences
from evcs_flows.lineage.record import read_record
from evcs_flows.run.stages import PROVENANCE
from evcs_flows.store import netcdf

WRITTEN_IN = "/srv/studies"
RUNS = ("search", "given", "roads", "sweep/0", "sweep/1")
STAGES = {
    "ingest_network": evcs_core.Feeder,
    "ingest_sites": Sites,
    "ingest_plan": GivenPlan,
    "ingest_solar": Irradiance,
    "ingest_load": LoadFile.record,
    "ingest_roads": Roads,
    "sample": Scenarios,
    "route": Access,
    "optimize": Front,
    "select": Plans,
    "assess": Outcome,
    "validate": Validated,
    "reliability": Reliability,
    "explain": Explanation,
}
FLEETS = {"given": ChargingEvents, "roads": VehicleDays}
# Figures that no correction has touched. With uncertainty, they agree as far as the release's 20 days allow.
KEPT = {"search": ("energy_loss_kwh", 0.01), "roads": ("coverage_pct", 1e-12), "sweep/0": ("loss_kw", 1e-9)}
KEPT["given"] = KEPT["search"]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(Path(__file__).with_name("a89fb55.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    # MLflow keeps absolute addresses of artifacts, so whoever moves a store must mend them.
    with closing(sqlite3.connect(folder / "home" / "mlflow.db")) as store, store:
        for table, column in (("runs", "artifact_uri"), ("experiments", "artifact_location")):
            moved = f"file://{WRITTEN_IN}", folder.as_uri()
            store.execute(f"UPDATE {table} SET {column} = replace({column}, ?, ?)", moved)
    return folder


@pytest.fixture(scope="module")
def start(desk):
    """Starts a command on the release's MLflow store."""
    start_forkserver(desk / "home")
    with launcher(desk, EVCS_HOME=desk / "home") as launch:
        server = launch(desk / "home", function=prefect_server)
        address = wait_until(lambda: server.out.strip())
        yield lambda *words: launch(*words, PREFECT_API_URL=address)


@pytest.fixture
def evcs(desk, monkeypatch, capsys):
    """Runs a command that needs no store; gives its status, output and errors."""
    monkeypatch.chdir(desk)
    monkeypatch.setenv("EVCS_HOME", str(desk / "home"))
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def moved_inputs(folder):
    """The overrides that say where a run's inputs are."""
    config = read_json(folder / "lineage.json")["config"]
    paths = {f"{key}.path": part.get("path") for key, part in config.items() if isinstance(part, dict)}
    desk = next(parent for parent in folder.parents if (parent / "town").is_dir())
    paths |= {"plan": config["plan"]}
    return [f"{key}={path.replace(WRITTEN_IN, str(desk))}" for key, path in paths.items() if path]


def places(summary):
    return [(unit["kind"], unit["bus"], unit["site"]) for unit in summary["plan"]]


@pytest.mark.parametrize("run", RUNS)
def test_every_stage_file_opens_into_its_dataclass_and_nothing_is_lost(desk, run):
    stages = desk / run / "stages"
    bus_ids = netcdf.from_dataset(evcs_core.Feeder, netcdf.read(stages / "ingest_network.nc")).bus_ids
    for path in stages.iterdir():
        cls = (
            FLEETS[run]
            if path.stem == "ingest_fleet"
            else STAGES.get(path.stem) or STAGES[path.stem.split("_")[0]]
        )
        stored = netcdf.read(path)
        again = netcdf.to_dataset(netcdf.from_dataset(cls, stored, bus_ids), bus_ids)
        for name, variable in stored.variables.items():
            assert again.variables[name].equals(variable), (path.name, name)
        for name in set(stored.attrs) - {*PROVENANCE, "format"}:
            assert again.attrs[name] == stored.attrs[name], (path.name, name)


@pytest.mark.parametrize("run", RUNS[:4])
def test_the_report_is_written_again(evcs, desk, run, tmp_path):
    status, _, errors = evcs("report", run, f"output_dir={tmp_path}")
    assert status == 0, errors
    assert read_json(desk / run / "summary.json")["run_id"] in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("run", RUNS)
def test_lineage_verifies_every_result_and_misses_only_the_inputs_that_moved(evcs, run):
    status, output, _ = evcs("lineage", "--json", run)
    checks = json.loads(output)["checks"]
    assert {check["status"] for check in checks if check["kind"] == "result"} == {"ok"}
    assert {check["status"] for check in checks if check["kind"] == "input"} <= {"missing"}
    assert status == evcs("lineage", run)[0] == (0 if run.startswith("sweep") else 1)


def test_the_exported_feeder_loses_what_the_release_said(evcs, desk, tmp_path):
    assert evcs("export", "sweep/0", tmp_path / "feeder.m")[0] == 0
    loss_kw = evcs_core.power_flow(evcs_core.load_network(tmp_path / "feeder.m")).loss_kw[0]
    assert loss_kw == pytest.approx(read_json(desk / "sweep/0/summary.json")["metrics"]["loss_kw"], rel=1e-6)
    assert evcs("export", "search", tmp_path / "town.m", "hour=12")[0] == 0
    assert evcs("export", "given", tmp_path / "given.json")[0] == 0


def test_the_sweep_is_compared(evcs, desk, tmp_path):
    assert evcs("compare", "sweep", f"output_dir={tmp_path}", "tolerance=0.001")[0] == 0
    with (tmp_path / "runs.csv").open() as compared, (desk / "sweep/sweep.csv").open() as swept:
        values = [float(row["value"]) for row in csv.DictReader(compared)]
        assert values == pytest.approx([float(row["loss_kw"]) for row in csv.DictReader(swept)])


@pytest.mark.parametrize("run", KEPT)
def test_its_config_is_a_study_and_its_plan_scores_the_same(desk, run, tmp_path):
    folder, (metric, within) = desk / run, KEPT[run]
    words = [f"study={folder / 'config.yaml'}", *moved_inputs(folder), f"plan={folder / 'plan.csv'}"]
    before, now = read_json(folder / "summary.json"), run_into(tmp_path / "run", " ".join(words)).summary
    assert places(now) == places(before)
    assert now["metrics"][metric] == pytest.approx(before["metrics"][metric], rel=within)
    assert set(before) <= set(now) and set(before["metrics"]) <= set(now["metrics"])


def test_the_starter_study_plans_as_it_did_and_its_files_keep_their_names(desk, tmp_path):
    words = f"study={desk / 'town'} uncertainty.days=20 uncertainty.stress_days=20"
    old, new = desk / "search", tmp_path / "run"
    assert places(run_into(new, words).summary) == places(read_json(old / "summary.json"))
    for name in ("plan.csv", "front.csv"):
        before, now = ((folder / name).read_text().splitlines()[0].split(",") for folder in (old, new))
        assert set(before) <= set(now)
    before, now = (xr.load_dataset(folder / "result.nc") for folder in (old, new))
    assert set(before.variables) <= set(now.variables)


@pytest.mark.parametrize("run", RUNS[:4])
def test_a_replay_runs_and_finds_the_same_places(start, desk, run, tmp_path):
    """Corrected figures may make it report a mismatch."""
    command = start("replay", run, *moved_inputs(desk / run), f"output_dir={tmp_path / 'again'}")
    assert command.status in (0, 1), command.err
    assert command.out.startswith(("identical", "different")[command.status]), command.err
    assert places(read_json(tmp_path / "again/summary.json")) == places(
        read_json(desk / run / "summary.json")
    )


def test_what_later_code_adds_to_a_result_is_no_difference_but_a_changed_number_is(desk):
    before = read_record(desk / "sweep/0")
    later = replace(before.software, code_sha256="0" * 64)
    added = before.result | {"new": 1, "plan": [unit | {"year": 2030} for unit in before.result["plan"]]}
    assert result_differences(before, replace(before, software=later, result=added)) == []
    assert "new: nothing → 1" in result_differences(before, replace(before, result=added))
    changed = added | {"evaluations": 0, "plan": added["plan"] * 2}
    assert len(result_differences(before, replace(before, software=later, result=changed))) == 4


def test_the_mlflow_store_gives_its_runs_by_id(start, desk, tmp_path):
    run_id = read_json(desk / "sweep/1/summary.json")["run_id"]
    traced = json.loads(start("lineage", "--json", run_id).done().out)
    assert traced["intact"] and {check["kind"] for check in traced["checks"]} == {"artifact"}
    assert start("upload", "sweep").done().out.count("is already MLflow run") == 2


def test_a_folder_is_uploaded_to_a_new_store(desk, tmp_path):
    from mlflow import MlflowClient

    start_forkserver(desk / "home")
    with launcher(desk, EVCS_HOME=tmp_path) as launch:
        run_id = launch("upload", "search").done().out.split()[-1]
    stored = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db").get_run(run_id)
    assert stored.info.status == "FINISHED"
    assert read_json(desk / "search/summary.json")["metrics"].items() <= stored.data.metrics.items()
