"""The commands that start no server."""

import json
import subprocess
import sys

import pytest
import yaml
from shared_files import matpower_case

from evcs_flows.config.settings import CHOICES


def test_check_prints_one_object_and_writes_nothing(in_process, tmp_path):
    status, output, _ = in_process("check", "--json", "network=case69")
    found = json.loads(output)
    assert (status, list(tmp_path.iterdir())) == (0, [])
    expected = {"buses": 69, "load_kw": 3802.1, "loss_kw": 224.9917, "v_min_pu": 0.909188, "v_min_bus": 65}
    assert {name: found["network"][name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert found["fleet"]["kwh_per_day"] == pytest.approx(790, abs=5)
    assert found["solar"]["peak_hour"] == 12


def test_check_leaves_out_what_the_study_does_not_use(in_process):
    assert list(json.loads(in_process("check", "--json", "case=6")[1])) == ["network", "fleet"]


def test_check_suggests_per_phase_only_until_it_is_set(in_process):
    overrides = "study=stations_and_pv", "network=file", f"network.path={matpower_case('case533mt_hi')}"
    assert "network.per_phase=true" in in_process("check", *overrides)[2]
    _, output, errors = in_process("check", "--json", *overrides, "network.per_phase=true")
    assert "per_phase" not in errors
    assert json.loads(output)["network"]["loss_kw"] == pytest.approx(3 * 175.1235, abs=0.001)


def test_list_names_studies_and_plugins_with_their_package_and_options(in_process):
    status, output, _ = in_process("list")
    assert status == 0
    for word in (
        "stations_and_pv",
        "monte_carlo",
        "case1197",
        "matpower",
        "land_cost",
        "evcs-planner",
        "population=30",
    ):
        assert word in output


def test_a_users_own_study_extends_a_bundled_one(in_process, tmp_path):
    (tmp_path / "study").mkdir()
    text = "# @package _global_\ndefaults: [stations_and_pv, _self_]\nstudy: mine\nstations: {count: 5}\n"
    (tmp_path / "study" / "mine.yaml").write_text(text)
    config = yaml.safe_load(in_process("--config-dir", ".", "study=mine", "--cfg", "optimizer=de")[1])
    assert (config["study"], config["stations"]["count"], config["dg"]["count"]) == ("mine", 5, 3)
    assert config["optimizer"]["population"] == 30


def test_help_imports_no_heavy_library():
    script = (
        "import sys, atexit; from evcs_flows.cli import main;"
        "atexit.register(lambda: print(*{'numpy', 'hydra', 'prefect', 'mlflow'} & set(sys.modules), file=sys.stderr));"
        "main(['--help'])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    for words in ("evcs evaluate plan=FILE", "evcs -m", "evcs compare DIR", "evcs check", "evcs list"):
        assert words in done.stdout
    assert "uncertainty=" + "|".join(CHOICES["uncertainty"][1]) in done.stdout
    assert done.stderr.strip() == ""


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("load.scale=1.5", "With nothing built, the feeder breaks the lower voltage limit"),
        (f"load=generic load.hourly=[[{'1,' * 23}-1]]", "load.hourly has negative factors"),
        ("fleet=none stations.total_kw=900 stations.max_kw=100", "Ignored stations.max_kw"),
        ("stations.kw=500", "Ignored stations.kw: with a fleet"),
    ],
)
def test_check_warns_of_options_that_do_not_do_what_they_seem_to(in_process, words, warning):
    status, _, errors = in_process("check", "study=stations_and_pv", *words.split())
    assert status == 0 and warning in errors


def test_both_tables_of_a_feeder_are_recorded_inputs_when_one_is_named(in_process, tmp_path):
    from evcs_flows.config.composition import compose_config
    from evcs_flows.config.settings import make_settings
    from evcs_flows.run.ingest import read_inputs

    assert in_process("init", "town")[0] == 0
    words = ["study=dg_siting", "network=file", "network.path=town/feeder/buses.csv"]
    files = read_inputs(make_settings(compose_config(words)), None).sources["network"].files
    assert set(files) == {str(tmp_path / "town/feeder" / name) for name in ("buses.csv", "branches.csv")}
