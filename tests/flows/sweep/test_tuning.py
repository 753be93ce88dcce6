"""Optuna as Hydra's sweeper: on made-up jobs whose best values are known, and on real ones."""

import csv
from statistics import fmean

import pytest
from hydra.core.hydra_config import HydraConfig
from mlflow import MlflowClient

from evcs_core import InputError
from evcs_flows.config.composition import hydra_session
from evcs_flows.sweep.grid import compose_grid
from evcs_flows.sweep.records import JobRecord

pytest.importorskip("optuna")

TUNE = "hydra/sweeper=optuna study=dg_siting dg.count=1 optimizer=de"


def table_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tuned(folder, words, loss_kw):
    """`loss_kw` gives a job's loss from its config, or else its status."""
    jobs = []

    def job(config):
        jobs.append(config)
        value, number = loss_kw(config), HydraConfig.get().job.num
        if isinstance(value, str):
            return JobRecord(number, {}, value)
        return JobRecord(number, {}, "done", metrics={"loss_kw": value})

    with hydra_session():
        grid = compose_grid(f"{TUNE} {words}".split())
        return grid.launch(job, folder, grid.first_viable(lambda _: None)), jobs


def test_later_trials_close_in_on_the_least_of_a_parabola(tmp_path):
    words = "optimizer.scale=interval(0.1,1) hydra.sweeper.n_trials=20 hydra.sweeper.seeds=1"
    trials, jobs = tuned(tmp_path, words, lambda config: (config.optimizer.scale - 0.3) ** 2)
    misses = [abs(job.optimizer.scale - 0.3) for job in jobs]
    assert float(trials.ranked()[0].overrides["optimizer.scale"]) == pytest.approx(0.3, abs=0.03)
    assert fmean(misses[8:]) < 0.6 * fmean(misses[:8])


def test_a_trial_is_the_mean_over_seeds_and_has_none_if_one_seed_is_infeasible(tmp_path):
    def loss_kw(config):
        return "infeasible" if (config.budget, config.seed) == (300, 7) else config.budget + config.seed

    words = "budget=range(100,400,100) seed=5,7 hydra.sweeper.n_trials=6 hydra.sweeper.n_jobs=4"
    trials, _ = tuned(tmp_path, f"{words} hydra.sweeper.direction=maximize", loss_kw)
    rows = table_of(tmp_path / "trials.csv")
    means = {(row["budget"], row["mean"]) for row in rows}
    assert means - {("100", "106.0")} == {("200", "206.0"), ("300", "")}
    assert [row["jobs"] for row in rows] == [f"{2 * n} {2 * n + 1}" for n in range(6)]
    assert trials.ranked()[0].overrides == {"budget": "200"}


def test_whole_and_logarithmic_intervals_and_groups_are_sampled_as_such(tmp_path):
    words = "budget=tag(log,int(interval(10,100000))) network=case69,case33mg seed=4 hydra.sweeper.n_trials=4"
    _, jobs = tuned(tmp_path, words, lambda config: 1.0)
    assert [job.seed for job in jobs] == [4, 5, 6] * 4
    assert {job.network.name for job in jobs} <= {"case69", "case33mg"}
    assert all(isinstance(job.budget, int) for job in jobs) and min(job.budget for job in jobs) < 2000


def test_a_metric_that_jobs_do_not_have_ends_the_tuning_after_one_trial(tmp_path):
    words = "budget=10,20 hydra.sweeper.metric=los_kw hydra.sweeper.direction=minimize"
    with pytest.raises(InputError, match="Did you mean 'loss_kw'"):
        tuned(tmp_path, words, lambda config: 1.0)
    assert len(table_of(tmp_path / "trials.csv")) == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("seed=1,2", "nothing to tune"),
        ("optimizer.scale=tag(log,interval(0,1))", "cannot be sampled"),
        ("budget=10,20 seed=interval(0,5)", "seeds are averaged over"),
        ("budget=10,20 hydra.sweeper.n_trials=0", "hydra.sweeper.n_trials: 0 is not allowed"),
        ("budget=10,20 hydra.sweeper.sampler.name=grid", "hydra.sweeper.sampler.name"),
        ("budget=10,20 hydra.sweeper.metric=evaluations", "set hydra.sweeper.direction"),
    ],
)
def test_what_cannot_be_tuned_is_refused_and_leaves_nothing(in_process, tmp_path, words, message):
    status, _, errors = in_process("-m", *TUNE.split(), *words.split())
    assert (status, list(tmp_path.iterdir())) == (2, []) and message in errors


def test_the_best_trial_is_shown_and_recorded(evcs, home):
    words = "budget=int(interval(2,60)) hydra.sweeper.n_trials=2 hydra.sweeper.seeds=2 output_dir=tuned"
    done = evcs("-m", *TUNE.split(), *words.split())
    assert (done.returncode, done.stderr) == (0, "")
    jobs = table_of(home / "tuned" / "sweep.csv")
    means = [fmean(float(job["loss_kw"]) for job in jobs[first : first + 2]) for first in (0, 2)]
    budget = jobs[2 * means.index(min(means))]["budget"]
    assert f"best values: budget={budget}\n" in done.stdout
    run = MlflowClient(f"sqlite:///{home}/mlflow.db").get_run(done.stdout.split("MLflow run: ")[1].strip())
    assert (run.data.tags["best.budget"], run.data.metrics["best.loss_kw"]) == (budget, min(means))
