"""The record of a run, and `evcs lineage`, `evcs replay` and `evcs ui` on it."""

import hashlib
import json
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path

import httpx
import psutil
import pytest
import xarray as xr
from forked_commands import plain_environment, wait_until

from evcs_flows.config.composition import compose_config, hydra_session
from evcs_flows.config.own_study import choices
from evcs_flows.config.settings import make_settings
from evcs_flows.lineage.software import checkout_state

pytestmark = pytest.mark.xdist_group("lineage")


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def children(client, run_id):
    experiment = client.get_run(run_id).info.experiment_id
    return {
        c.info.run_name: c for c in client.search_runs([experiment], f"tags.mlflow.parentRunId = '{run_id}'")
    }


@contextmanager
def altered(path, change):
    """`change` gives the file's new bytes, or None to remove it."""
    before = path.read_bytes()
    path.unlink() if change is None else path.write_bytes(change(before))
    try:
        yield
    finally:
        path.write_bytes(before)


def one_more_line(content):
    return content + b"\n"


def test_mlflow_holds_overrides_versions_inputs_curves_and_prefects_run(first, client, desk):
    run = client.get_run(first["run_id"])
    tags = run.data.tags
    assert (tags["seed"], run.data.params["limits.v_min"], tags["record"]) == ("3", "0.89", "complete")
    assert tags["overrides"].startswith("study=town sites.path=sites.csv dg.count=1")
    assert (tags["version.numpy"], tags["evcs_version"]) == (version("numpy"), version("evcs-planner"))
    datasets = {d.dataset.name: {t.key: t.value for t in d.tags}["sha256"] for d in run.inputs.dataset_inputs}
    assert datasets["sites.csv"] == sha256(desk / "sites.csv")
    curve = client.get_metric_history(first["run_id"], "convergence.upper")
    searched = xr.load_dataset(desk / "first/stages/optimize_upper.nc")
    assert sorted(point.step for point in curve) == searched.curve_rows.values.tolist()
    with closing(sqlite3.connect(desk / "home/prefect/prefect.db")) as store:
        flows = dict(store.execute("select id, name from flow_run"))
    assert flows[tags["prefect_run_id"]] == run.info.run_name


def test_each_stage_is_a_child_run_with_the_checksums_that_it_read_and_wrote(first, client, desk):
    stages, files = children(client, first["run_id"]), desk / "first" / "stages"
    assert set(stages) == {path.stem for path in files.iterdir()}
    for name, child in stages.items():
        assert (child.info.status, child.data.tags[f"wrote.{name}.nc"]) == (
            "FINISHED",
            sha256(files / f"{name}.nc"),
        )
    assert stages["ingest_sites"].data.tags["read.sites.csv"] == sha256(desk / "sites.csv")
    assert stages["optimize_upper"].data.tags["read.sample.nc"] == sha256(files / "sample.nc")
    own = xr.load_dataset(files / "optimize_upper.nc").attrs
    assert own["made_by_run"] == first["run_id"]
    assert json.loads(own["read_sha256"])["stages/sample.nc"] == sha256(files / "sample.nc")


def test_one_byte_of_an_input_renews_its_stages_and_the_others_point_to_their_maker(
    first, start, client, desk
):
    (desk / "other.csv").write_bytes(one_more_line((desk / "sites.csv").read_bytes()))
    words = first["overrides"].replace("sites.csv", "other.csv").replace("=first", "=second").split()
    start("-cd", "mine", *words).done()
    run_id = json.loads((desk / "second/summary.json").read_text())["run_id"]
    makers = {name: child.data.tags["made_by_run"] for name, child in children(client, run_id).items()}
    assert makers["ingest_solar"] == makers["sample"] == first["run_id"]
    assert makers["ingest_sites"] == makers["optimize_upper"] == run_id


def test_the_tree_leads_from_the_plan_to_the_raw_files(first, in_process, desk):
    status, output, errors = in_process("lineage", desk / "first")
    assert (status, errors) == (0, "")
    marks = [
        "plan.csv",
        "assess.nc",
        "optimize_lower.nc",
        "optimize_upper.nc",
        "ingest_sites.nc",
        "/sites.csv",
    ]
    depths = [
        next(len(re.match(r"[ │├└─]*", row)[0]) for row in output.splitlines() if m in row) for m in marks
    ]
    assert depths == sorted(set(depths))
    checked = {c["path"] for c in json.loads(in_process("lineage", "--json", desk / "first")[1])["checks"]}
    assert {str(path) for path in [*(desk / "first").rglob("*.*"), desk / "sites.csv"]} <= checked


@pytest.mark.parametrize(
    "file", ["sites.csv", "first/plan.csv", "first/stages/sample.nc", "first/lineage.json"]
)
@pytest.mark.parametrize(
    ("change", "word"),
    [(None, "is missing"), (lambda content: content.replace(b"1", b"2", 1), "has changed")],
)
def test_a_file_that_has_changed_or_gone_is_named(first, in_process, desk, file, change, word):
    with altered(desk / file, change):
        status, _, errors = in_process("lineage", desk / "first")
        report = json.loads(in_process("lineage", "--json", desk / "first")[1])
    assert (status, report["intact"], len(report["problems"])) == (1, False, 1)
    assert str(desk / file) in errors and word in errors


def test_an_mlflow_id_verifies_both_the_stores_copy_and_the_folder(first, start, desk):
    assert "checksums match" in start("lineage", first["run_id"]).done().out
    stored = desk / "home/artifacts" / first["run_id"] / "artifacts"
    with altered(stored / "front.csv", one_more_line), altered(desk / "first/lineage.json", one_more_line):
        command = start("lineage", first["run_id"])
        assert command.status == 1
    assert "MLflow's copy of front.csv has changed" in command.err
    assert "first/lineage.json has changed" in command.err
    unknown = start("lineage", "0" * 32)
    assert (unknown.status, "has no such run" in unknown.err) == (2, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("lineage", "RUN"),
        ("lineage nowhere", "no such folder"),
        ("replay .", "holds no result"),
        ("upload nowhere", "no such folder"),
        ("ui mlflow_prot=1", "Did you mean 'mlflow_port'?"),
        ("ui mlflow_port=70000", "up to 65535"),
        ("cache prune max_mb=lots", "must be a number"),
    ],
)
def test_a_wrong_argument_is_refused(in_process, words, message):
    status, _, errors = in_process(*words.split())
    assert status == 2 and message in errors


def test_a_replay_by_id_needs_neither_folder_nor_config_files_and_is_identical(first, start, desk):
    (desk / "first").rename(desk / "aside")
    shutil.copy(desk / "sites.csv", desk / "moved.csv")
    try:
        with altered(desk / "mine/study/town.yaml", None), altered(desk / "sites.csv", None):
            command = start("replay", first["run_id"], "sites.path=moved.csv", "output_dir=again").done()
    finally:
        (desk / "aside").rename(desk / "first")
    assert command.out.startswith("identical") and f"{len(first['stages'])} stages" in command.out
    assert not any(
        stage["cached"] for stage in json.loads((desk / "again/summary.json").read_text())["stages"]
    )
    assert (desk / "again/front.csv").read_bytes() == (desk / "first/front.csv").read_bytes()


def test_a_replay_with_other_numbers_names_the_first_stage_and_the_metrics(first, start):
    command = start("replay", "first", "fleet.penetration=1.1")
    assert command.status == 1, command.err
    assert command.out.split("from the earliest:\n")[1].startswith("  stage sample: ")
    assert (
        command.out.startswith("different")
        and f"{first['result']['metrics']['energy_loss_kwh']} → " in command.out
    )


@pytest.mark.parametrize(("change", "word"), [(None, "is missing"), (one_more_line, "has changed")])
def test_a_replay_stops_at_an_input_that_has_changed_or_gone(first, in_process, desk, change, word):
    with altered(desk / "sites.csv", change):
        status, output, errors = in_process("replay", desk / "first")
    assert (status, output) == (1, "") and f"input {desk}/sites.csv {word}" in errors


def test_every_studys_recorded_config_gives_the_same_settings_again():
    with hydra_session():
        studies = choices("study")
    for study in studies:
        config = make_settings(compose_config([f"study={study}"])).config
        assert make_settings(json.loads(json.dumps(config, allow_nan=False))).config == config, study


def test_a_checkout_counts_as_modified_once_its_source_differs(tmp_path):
    def git(*words):
        identity = ["-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"]
        return subprocess.check_output(["git", *identity, *words], cwd=tmp_path, text=True).strip()

    (tmp_path / "flows").mkdir()
    (tmp_path / "flows" / "a.py").write_text("1")
    git("init", "-q"), git("add", "."), git("commit", "-qm", "First")
    (tmp_path / "notes.txt").write_text("no source")
    assert checkout_state(tmp_path) == (git("rev-parse", "HEAD"), False)
    (tmp_path / "flows" / "a.py").write_text("2")
    assert checkout_state(tmp_path) == (git("rev-parse", "HEAD"), True)


def test_both_interfaces_show_the_run_on_loopback_alone_and_stop_on_ctrl_c(first, desk):
    command = [Path(sys.executable).with_name("evcs"), "ui", "mlflow_port=0", "prefect_port=0"]
    environment = plain_environment() | {"EVCS_HOME": str(desk / "home")}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as ui:
        try:
            mlflow, prefect = (ui.stdout.readline().split()[1].partition("/#")[0] for _ in range(2))
            with httpx.Client(trust_env=False, follow_redirects=True, timeout=60) as web:
                for address in (mlflow, prefect):
                    assert "<html" in web.get(address, headers={"Accept": "text/html"}).text
                    assert web.get(address, headers={"Host": "other.example"}).status_code == 400
                assert web.get(f"{mlflow}/ajax-api/3.0/mlflow/assistant/config").status_code == 404
                plan = web.get(
                    f"{mlflow}/get-artifact", params={"run_id": first["run_id"], "path": "plan.csv"}
                )
                assert plan.content == (desk / "first/plan.csv").read_bytes()
                assert (
                    web.get(f"{prefect}/api/flow_runs/{first['prefect_run_id']}").json()["state_type"]
                    == "COMPLETED"
                )
            process = psutil.Process(ui.pid)
            assert {link.laddr.ip for link in process.net_connections()} == {"127.0.0.1"}
            assert process.children() == []
            ui.send_signal(signal.SIGINT)
            wait_until(lambda: ui.poll() is not None)
            assert (ui.returncode, ui.stderr.read()) == (0, "")
        finally:
            ui.kill()
