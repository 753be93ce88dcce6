import sys

import pytest


@pytest.mark.parametrize(
    ("module", "words", "extra"),
    [
        ("prefect_dask", "runner=dask", "dask"),
        ("optuna", "-m hydra/sweeper=optuna budget=100,200", "tune"),
        ("submitit", "-m hydra/launcher=submitit_slurm seed=1,2", "slurm"),
    ],
)
def test_a_missing_extra_gives_its_install_command(in_process, monkeypatch, tmp_path, module, words, extra):
    monkeypatch.setitem(sys.modules, module, None)
    status, _, errors = in_process(*words.split())
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert f"pip install 'evcs-planner[{extra}]'" in errors
