"""`evcs compare` on sweeps whose results are made up, so that the right answers are known."""

import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
import yaml

from evcs_core.planner import build_model, search_layers
from evcs_flows.compare import figures
from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings
from evcs_flows.store import netcdf
from evcs_flows.sweep.records import JobRecord

FAILED, INFEASIBLE = "failed", "infeasible"
pytestmark = pytest.mark.xdist_group("compare")


@pytest.fixture(scope="module")
def real():
    settings = make_settings(compose_config(["study=dg_siting", "optimizer=de", "budget=30"]))
    return settings.config, search_layers(settings.study, build_model(settings.study))[1]["upper"]


@pytest.fixture
def job(real, tmp_path):
    """Adds a job whose front has these values, as (plans, objectives)."""

    def add(values, sweep="sweep", sign=1.0, rows=30, judged=None, **overrides):
        number = len(list(tmp_path.glob(f"{sweep}/*")))
        (folder := tmp_path / sweep / str(number) / "stages").mkdir(parents=True)
        status = values if isinstance(values, str) else "done"
        given = {key: str(value) for key, value in overrides.items()}
        JobRecord(number, given, status, **(judged or {})).write(folder.parent)
        if status == FAILED:
            return
        config = real[0] | {key: overrides[key] for key in ("seed", "budget") if key in overrides}
        config["optimizer"] = {"name": overrides.get("optimizer", "de")}
        (folder.parent / "config.yaml").write_text(yaml.safe_dump(config))
        value = np.array(0.0 if status == INFEASIBLE else values, float, ndmin=2)
        summary = {"stages": [{"name": "optimize_upper"}], "metrics": {"loss_kw": value[0, 0]}}
        (folder.parent / "summary.json").write_text(json.dumps(summary))
        names, found = np.array(["loss_kw", "land_cost"][: value.shape[1]]), int(status == "done")
        front = replace(
            real[1],
            submitted=rows,
            plans=real[1].plans[[0] * len(value)],
            objective=names,
            objective_unit=np.full(names.size, "kW"),
            sign=np.full(names.size, sign),
            value=value,
            violation=np.full(len(value), 1.0 - found),
            best=value[0],
            worst=value[-1],
            curve_rows=np.array([5][:found], int),
            curve_cost=value[0, :found],
        )
        netcdf.write(
            netcdf.to_dataset(front, np.arange(33)).assign_attrs(seconds="0.25"), folder / "optimize_upper.nc"
        )
        netcdf.write(xr.Dataset({"points": 1.0}), folder / "sample.nc")

    return add


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(figures, "write_figures", lambda *_: None)


def rows_of(path, *columns):
    with path.open(encoding="utf-8") as file:
        return [tuple(row[name] for name in columns) for row in csv.DictReader(file)]


def test_failed_infeasible_and_missing_jobs_are_counted_and_the_rest_compared(job, in_process, tmp_path):
    results = {"de": [1, 2, 6], "hho": [1, INFEASIBLE, 9], "a_$b&$": [3, 4, 5], "sa": [FAILED] * 3}
    for name, values in results.items():
        for seed, value in enumerate(values):
            job(value, optimizer=name, seed=seed)
    (tmp_path / "sweep" / "8" / "stages" / "optimize_upper.nc").write_text("damaged")
    status, output, errors = in_process("compare", "sweep")
    folder = tmp_path / "sweep" / "compare"
    assert status == 0 and "nan" not in output and not (tmp_path / "home").exists()
    assert rows_of(folder / "summary.csv", "group", "runs", "infeasible", "failed", "median", "seconds") == [
        ("de", "3", "0", "0", "2.0", "0.25"),
        ("hho", "2", "1", "0", "5.0", "0.25"),
        ("a_$b&$", "2", "0", "1", "3.5", "0.25"),
        ("sa", "0", "0", "3", "", ""),
    ]
    assert rows_of(folder / "tests.csv", "test", "seeds", "wins")[:2] == [
        ("friedman", "2", ""),
        ("wilcoxon", "3", "2"),
    ]
    assert "damaged files: sweep/8" in errors and "failed: sweep/9, sweep/10, sweep/11" in errors
    latex = (folder / "tables.tex").read_text()
    assert r"a\_\$b\&\$ & 2 &" in latex and r"33\% &" in latex and r"loss\_kw" in latex
    for name in ("convergence", "boxes"):
        assert (folder / f"{name}_upper.png").read_bytes().startswith(b"\x89PNG")
        assert (folder / f"{name}_upper.pdf").read_bytes().startswith(b"%PDF")


def test_two_sweeps_are_joined_and_more_is_better_for_a_gain(job, in_process, tmp_path, no_figures):
    for seed in range(6):
        job(10 + seed, "one", -1.0, optimizer="de", seed=seed)
        job(20 + 2 * seed, "two", -1.0, optimizer="hho", seed=seed)
    assert in_process("compare", "one", "two", "output_dir=both")[::2] == (0, "")
    assert rows_of(tmp_path / "both" / "summary.csv", "best", "worst") == [("15.0", "10.0"), ("30.0", "20.0")]
    assert rows_of(tmp_path / "both" / "tests.csv", "p_holm", "better") == [(str(2 / 2**6), "hho")]


def test_several_objectives_are_scored_on_a_common_scale(job, in_process, tmp_path, no_figures):
    job([[10, 300], [20, 100]], optimizer="de")
    job([[12, 200]], optimizer="hho")
    assert "No tests" in in_process("compare", "sweep")[1]
    runs = rows_of(tmp_path / "sweep" / "compare" / "runs.csv", "measure", "value")
    assert [measure for measure, _ in runs] == ["compromise"] * 2 + ["hypervolume"] * 2
    assert [float(value) for _, value in runs] == pytest.approx([0.5, 0.35, 0.21 / 1.21, 0.54 / 1.21])


def test_unequal_budgets_and_absent_jobs_get_a_warning(job, in_process, tmp_path, no_figures):
    for budget, seed in ((100, 0), (100, 1), (200, 0), (200, 1)):
        job(5, budget=budget, seed=seed)
    shutil.rmtree(tmp_path / "sweep" / "3")
    errors = in_process("compare", "sweep")[2]
    assert "The budgets differ: 100, 200." in errors and "no job for budget=200" in errors


@pytest.mark.parametrize(("name", "warned"), [("auto", False), ("exhaustive", False), ("hho", True)])
def test_only_optimizers_that_have_a_budget_can_have_unequal_ones(
    job, in_process, tmp_path, no_figures, name, warned
):
    job(5, optimizer="de")
    job(5, optimizer=name, rows=5000)
    assert ("budgets" in in_process("compare", "sweep")[2]) == warned


def test_curves_give_each_groups_median_against_the_swept_number(job, in_process, tmp_path, no_figures):
    for name, count, losses in (("de", 10, [1, 2, 9]), ("de", 2, [5, 7, FAILED]), ("hho", 2, [8, 8, 3])):
        for seed, loss in enumerate(losses):
            job(loss, optimizer=name, seed=seed, **{"dg.count": count})
    assert in_process("compare", "sweep")[0] == 0
    folder = tmp_path / "sweep" / "compare"
    assert rows_of(folder / "curves.csv", "group", "dg.count", "loss_kw") == [
        ("optimizer=de", "2.0", "6.0"),
        ("optimizer=de", "10.0", "2.0"),
        ("optimizer=hho", "2.0", "8.0"),
    ]
    assert (folder / "curves.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "curves.pdf").read_bytes().startswith(b"%PDF")


def test_feasible_runs_that_do_not_keep_the_limits_are_counted_by_verdict(
    job, in_process, tmp_path, no_figures
):
    for seed, verdict in enumerate(("no_worse", "no_worse", "dips", "within_limits")):
        job(5, optimizer="de", seed=seed, judged={"verdict": verdict, "untested": ["thermal ratings"]})
        job(5, optimizer="hho", seed=seed)
    output, folder = in_process("compare", "sweep")[1], tmp_path / "sweep" / "compare"
    assert output.splitlines()[1].split()[:4] == ["group", "runs", "no_worse", "dips"]
    assert "no_worse: a limit is broken" in output and "not tested: thermal ratings" in output
    counts = rows_of(folder / "summary.csv", "runs", "broken", "no_worse", "dips", "within_limits")
    assert counts == [("4", "0", "2", "1", "1"), ("4", "", "", "", "")]
    assert rows_of(folder / "runs.csv", "verdict")[3:5] == [("",), ("dips",)]


def test_a_sweep_with_nothing_feasible_still_gets_its_table_and_figures(job, in_process, tmp_path):
    job(INFEASIBLE, seed=0)
    assert in_process("compare", "sweep")[0] == 0
    assert rows_of(tmp_path / "sweep" / "compare" / "summary.csv", "group", "infeasible") == [("de", "1")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "no folder is given"),
        ("gone", "gone: no such folder"),
        (".", "holds no sweep"),
        ("sweep", "no job has the result of a search"),
        ("sweep tolerence=0.1", "Did you mean 'tolerance'?"),
    ],
)
def test_what_cannot_be_compared_is_refused(job, in_process, words, message):
    job(FAILED)
    status, _, errors = in_process("compare", *words.split())
    assert status == 2 and message in errors
