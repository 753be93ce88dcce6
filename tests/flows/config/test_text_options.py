"""Ids, names and paths that look like numbers, truth values or escapes."""

import csv
import json
from pathlib import Path

import pytest
import yaml

from evcs_flows.config.composition import compose_config, hydra_session
from evcs_flows.config.settings import make_settings
from evcs_flows.sweep.grid import compose_grid

IDS = [
    "1.10",
    "1_2",
    "007",
    "1e3",
    "12.0",
    "+5",
    "0x1F",
    "12:30",
    "true",
    "no",
    "nan",
    "null",
    "Süd",
    "T (2)",
]
LISTED = f"[{','.join(IDS)},12]"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def config(*overrides, config_dirs=()):
    return make_settings(compose_config(overrides, config_dirs)).config


def jobs(*overrides):
    """The config of each job, as a sweep composes it."""
    found = []

    def note(settings):
        found.append(settings.config)
        raise LookupError

    with hydra_session(), pytest.raises(LookupError):
        compose_grid(["study=dg_siting", *overrides]).first_viable(note)
    return found


@pytest.mark.parametrize("override", [f"dg.buses={LISTED}", f"dg={{buses:{LISTED},count:1}}"])
def test_ids_on_the_command_line_keep_their_text(override):
    assert config("study=dg_siting", override)["dg"]["buses"] == [*IDS, 12]


@pytest.mark.parametrize(
    "name", ["2024.10", "0", "1e3", "007", "true", r"\\server\share", r"C:\data\(old)\x", "D:\\", "Süd, Nord"]
)
def test_a_path_keeps_its_text(name):
    found = config("study=dg_siting", f"output_dir={name}", "network=file", f"network.path={name}")
    assert found["output_dir"] == found["network"]["path"] == str(Path(name).resolve())
    with hydra_session():
        assert compose_grid([f"output_dir={name}", "seed=1,2"]).output_dir == name


def test_names_keep_their_text_and_numbers_stay_numbers():
    found = config(
        "study=stations_and_pv", "load=file", r"load.path=[2024.10,\\nas\a.csv]", "load.sheet=2023.10",
        "+load.columns.time=#1", "+load.columns.load=1e3", r"load.delimiter=\,", "load.series=Zähler (1.10)",
        "budget=1e3", "limits.v_min=0.90", "cache=false", "output_dir=null",
    )  # fmt: skip
    load = found["load"]
    assert [Path(path).name for path in load["path"]] == ["2024.10", r"\\nas\a.csv"]
    assert (load["sheet"], load["delimiter"], load["series"]) == ("2023.10", ",", "Zähler (1.10)")
    assert load["columns"] == {"time": "#1", "load": "1e3"}
    assert (found["budget"], found["limits"]["v_min"], found["cache"], found["output_dir"]) == (
        1000,
        0.9,
        False,
        None,
    )


@pytest.mark.parametrize("values", ["[1.10],[1.1],[007,1_2]", "choice([1.10], ['1.1'], [007, 1_2])"])
def test_each_value_of_a_sweep_keeps_its_text(values):
    assert [job["dg"]["buses"] for job in jobs(f"dg.buses={values}")] == [["1.10"], ["1.1"], ["007", "1_2"]]


def test_files_with_accents_can_be_swept():
    for name in ("Süd.m", "Nord (1).m"):
        Path(name).touch()
    found = jobs("network=file", "network.path=Süd.m,Nord (1).m")
    assert [Path(job["network"]["path"]).name for job in found] == ["Süd.m", "Nord (1).m"]


def test_a_study_file_keeps_its_text_and_so_does_the_config_that_a_run_writes():
    Path("own").mkdir()
    Path("own/study.yaml").write_text(
        f"study: 1.10\noutput_dir: 2024\nbudget: 1e3\nnetwork: {{path: 2024.10, source: 007}}\n"
        f"dg: {{count: 1, buses: {LISTED.replace(',', ', ')}}}\nsites: {{time_zone: +5:30}}\n",
        encoding="utf-8",
    )
    found = config("study=own")
    assert (found["study"], found["network"]["source"], found["budget"]) == ("1.10", "007", 1000)
    assert (found["dg"]["buses"], found["sites"]["time_zone"]) == ([*IDS, 12], "+5:30")
    assert [found["output_dir"], found["network"]["path"]] == [
        str(Path("own", name).resolve()) for name in ("2024", "2024.10")
    ]
    Path("config.yaml").write_text(yaml.safe_dump(found))
    assert config("study=config.yaml") == found | {"output_dir": None}


def test_cases_and_folders_of_groups_keep_their_text():
    for group in ("study", "network"):
        Path(group).mkdir()
    Path("network/007.yaml").write_text("name: file\npath: grid\nsource: 1.10\n")
    Path("study/2024.10.yaml").write_text(
        "# @package _global_\ncase: 1.1\ndg: {count: 1, buses: '${this_case.at}'}\n"
        "cases: {1.1: {at: [1]}, 1.10: {at: [1.10, 2]}}\n"
    )
    found = config("study=2024.10", "case=1.10", "network=007", config_dirs=["."])
    assert (found["case"], found["dg"]["buses"], found["network"]["source"]) == ("1.10", ["1.10", 2], "1.10")


def test_a_plan_is_built_at_bus_1_10_and_replays_so(evcs, tmp_path):
    (grid := tmp_path / "grid").mkdir()
    (grid / "buses.csv").write_text(
        "bus,p_kw,q_kvar,base_kv,source\nSub,0,0,11,1\n1.1,300,100,11,0\n1.2,300,100,11,0\n1.10,900,300,11,0\n"
    )
    (grid / "branches.csv").write_text(
        "from_bus,to_bus,r_ohm,x_ohm\nSub,1.1,0.5,0.4\n1.1,1.2,0.9,0.6\n1.2,1.10,1.2,0.8\n"
    )
    folder = tmp_path / "2024.10"
    study = "study=dg_siting", "dg.count=1", "network=file", f"network.path={grid}"
    assert evcs(*study, "dg.buses=[1.10]", f"output_dir={folder}").returncode == 0
    assert json.loads((folder / "summary.json").read_text())["plan"][0]["bus"] == "1.10"
    assert (
        next(csv.DictReader((folder / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))["bus"]
        == "1.10"
    )
    assert "identical" in evcs("replay", str(folder)).stdout
