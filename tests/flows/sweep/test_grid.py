"""What is settled before a sweep starts any server."""

import pickle

import pytest

from evcs_core import InputError
from evcs_flows.config.composition import hydra_session
from evcs_flows.store.run_folder import claim_for_sweep
from evcs_flows.sweep.grid import compose_grid
from evcs_flows.sweep.job import JobFunction


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("seed=range(3)", "Add -m"),
        ("-m seed=range(1000) budgte=5,6", "Did you mean 'budget'?"),
        ("-m optimizer=de,hoh", "Did you mean 'hho'?"),
        ("-m optimizer=de,hho optimizer.popsize=5", "optimizer.popsize: unknown key"),
        ("-m network=file network.path=a.m,b.m", "a.m: no such file"),
        ("-m seed=range(0)", "sweeps over no value"),
        ("-m optimizer=glob(zz*)", "sweeps over no value"),
        ("-m limits.risk=interval(0,1)", "a grid cannot cover an interval"),
        ("-m output_dir=a,b", "a sweep has one folder"),
        ("-m seed=1,2 hydra/launcher=nowhere", "not installed"),
        ("-m evaluate seed=1,2", "plan=FILE"),
        ("-m check seed=1,2", "Leave -m out"),
    ],
)
def test_what_dooms_every_job_is_refused_and_leaves_nothing(in_process, tmp_path, words, message):
    status, output, errors = in_process(*words.split())
    assert (status, output, list(tmp_path.iterdir())) == (2, "", [])
    assert message in errors


@pytest.mark.parametrize("held", ["sweep.csv", "summary.json", "3/summary.json"])
def test_a_folder_that_holds_a_result_is_refused(in_process, tmp_path, held):
    (tmp_path / "3").mkdir()
    (tmp_path / held).write_text("mine")
    status, _, errors = in_process("-m", "study=dg_siting", "seed=1,2", "output_dir=.")
    assert (status, (tmp_path / held).read_text()) == (2, "mine")
    assert "already holds a result" in errors


def test_only_one_sweep_can_claim_a_folder(tmp_path):
    claim_for_sweep(tmp_path)
    with pytest.raises(InputError, match="another sweep started first"):
        claim_for_sweep(tmp_path)


def test_one_faulty_study_file_is_found_before_any_job_runs(in_process, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "mine.yaml").write_text("defaults: [no_such_study]")
    status, _, errors = in_process("-m", "-cd", ".", "study=dg_siting,mine")
    assert status == 2 and "no_such_study" in errors


def test_hydras_sweeper_expands_globs_choices_and_a_studys_own_params(tmp_path):
    (tmp_path / "study").mkdir()
    params = "hydra: {sweeper: {params: {optimizer.population: 'choice(10,20)', seed: range(30)}}}"
    (tmp_path / "study" / "mine.yaml").write_text(f"# @package _global_\ndefaults: [dg_siting]\n{params}")
    jobs = []
    with hydra_session([tmp_path]):
        grid = compose_grid(["study=mine", "network=glob(case33*)", "seed=4", "optimizer=de"])
        grid.launch(
            lambda job: jobs.append((job.optimizer.population, job.network.name, job.seed)), tmp_path / "(é)"
        )
    assert jobs == [(size, name, 4) for size in (10, 20) for name in ("case33bw", "case33mg")]
    assert list((tmp_path / "(é)").iterdir()) == []


def test_the_job_function_survives_pickling(tmp_path):
    function = JobFunction(tmp_path, tmp_path / "sweep", "study", "abc", ("seed",))
    assert pickle.loads(pickle.dumps(function)) == function
