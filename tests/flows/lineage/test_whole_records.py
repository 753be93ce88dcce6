"""Runs whose record must tell the whole story: edited plugins, awkward names, verdicts and interrupted sweeps."""

import csv
import json
import os
import signal

import pytest
from forked_commands import signalled_between_jobs
from plugin_packages import commit_all, lay_out_editable

pytestmark = pytest.mark.xdist_group("lineage")

BILLING = """
import evcs_core

class Bill:
    unit, sense = "1", "min"

    def __call__(self, assessment):
        from billing_prices import PRICE
        return PRICE * assessment.mean(assessment.loss_kw)

@evcs_core.hookimpl
def evcs_objectives():
    return {"bill": Bill}
"""
COLLIDING = """
uncertainty: mean
budget: 20
stations: {count: 1}
fleet:
  model: home_charging
  vehicles: 200
  charger_level: 2
  charge_efficiency: 0.9
  soc_min: 0.2
  soc_max: 0.9
  daily_km: {log_mean: 3.247, log_sd: 1.179}
  arrival_hour: {mean: 16.60, sd: 3.87}
  types:
    "<50 kWh": {battery_kwh: 40, range_km: 240, share: 0.4}
    ">50 kWh": {battery_kwh: 75, range_km: 420, share: 0.6}
layers:
  upper: {assets: [stations], objectives: [energy_loss_kwh]}
"""


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def test_an_edit_to_a_module_that_a_plugin_imports_late_gives_a_new_result_and_shows(start, client, desk):
    project, site = desk / "billing", desk / "site"
    project.mkdir(), site.mkdir()
    (project / "billing.py").write_text(BILLING)
    (project / "billing_prices.py").write_text("PRICE = 1\n")
    lay_out_editable(site, project, "billing")
    commit = commit_all(project)

    def evcs(*words):
        return start(*words, PYTHONPATH=f"{site}{os.pathsep}{project}")

    words = "study=dg_siting", "dg.count=1", "optimizer=de", "budget=30", "layers.upper.objectives=[bill]"
    evcs(*words, "output_dir=cheap").done()
    traced = evcs("lineage", "cheap").done().out
    (project / "billing_prices.py").write_text("PRICE = 7.5\n")
    evcs(*words, "output_dir=dear").done()

    cheap, dear = (summary_of(desk / name) for name in ("cheap", "dear"))
    assert [run["metrics"]["bill"] / run["metrics"]["loss_kw"] for run in (cheap, dear)] == pytest.approx(
        [1, 7.5]
    )
    before, after = (client.get_run(run["run_id"]).data.tags for run in (cheap, dear))
    assert [(tags["version.billing"], tags["commit.billing"]) for tags in (before, after)] == [
        ("2.0", commit)
    ] * 2
    assert (before["code_modified.billing"], after["code_modified.billing"]) == ("false", "true")
    sha256 = before["code_sha256.billing"][:12]
    assert f"billing 2.0, SHA-256 {sha256}, commit {commit[:12]}, not modified  ok" in traced

    stale = evcs("lineage", "cheap")
    assert stale.status == 1 and "checksums match" not in stale.out
    assert f"the code of plugin billing 2.0 has changed: its SHA-256 was {sha256}" in stale.err
    assert f"commit {commit[:12]}, modified" in evcs("list").done().out
    assert "not verified" in start("lineage", "cheap").done().out


def test_names_that_would_share_a_key_in_mlflow_get_one_each(start, client, desk):
    (desk / "colliding.yaml").write_text(COLLIDING)
    assert "MLflow" not in start("study=colliding.yaml", "output_dir=colliding").done().err
    summary = summary_of(desk / "colliding")
    data = client.get_run(summary["run_id"]).data
    types = [key.removesuffix("battery_kwh") for key in data.params if key.endswith("battery_kwh")]
    cars = {(data.params[f"{name}battery_kwh"], data.params[f"{name}range_km"]) for name in types}
    assert cars == {("40.0", "240.0"), ("75.0", "420.0")}
    assert summary["metrics"].items() <= data.metrics.items() and data.tags["record"] == "complete"


def test_a_sweep_gives_each_verdict_in_its_table_its_terminal_and_mlflow(start, client, desk):
    """With nothing built, the feeder's lowest voltage is 0.913 p.u., and so small a generator cannot lift it far."""
    words = "study=dg_siting", "dg.count=1", "dg.max_kw=50", "limits.enforce=true", "limits.v_min=0.9,0.95"
    output = start("-m", *words, "output_dir=judged").done().out
    with (desk / "judged/sweep.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["status"], row["verdict"]) for row in rows] == [
        ("done", "within_limits"),
        ("done", "no_worse"),
    ]
    assert ["0.95", "no_worse", "1/1"] in [line.split()[:3] for line in output.splitlines()]
    assert "limits hold" not in output and "not tested: thermal ratings" in output
    for row in rows:
        tags = client.get_run(row["run_id"]).data.tags
        assert (tags["verdict"], tags["untested"]) == (row["verdict"], row["untested"])
    parent = client.get_run(tags["mlflow.parentRunId"])
    counts = [
        parent.data.metrics[f"verdict.{name}"] for name in ("broken", "no_worse", "dips", "within_limits")
    ]
    assert (parent.info.status, counts) == ("FINISHED", [0, 1, 0, 1])
    assert parent.data.tags["untested"].startswith("thermal ratings")


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_between_two_jobs_of_a_sweep_leaves_no_run_running(start, client, desk, sent):
    words = "-m", "study=dg_siting", "dg.count=1", "seed=1,2,3", f"output_dir=cut-{sent.name}"
    command = start(int(sent), *words, function=signalled_between_jobs)
    assert command.status == (130 if sent == signal.SIGINT else -sent), command.err
    if sent == signal.SIGKILL:
        start("cache").done()
    experiment = client.get_experiment_by_name("dg_siting").experiment_id
    runs = client.search_runs([experiment], f"tags.output_dir LIKE '{desk}/cut-{sent.name}%'")
    assert {run.info.run_name: run.info.status for run in runs} == {
        "sweep of seed": "KILLED",
        "#0 seed=1": "FINISHED",
        "#1 seed=2": "KILLED",
    }
