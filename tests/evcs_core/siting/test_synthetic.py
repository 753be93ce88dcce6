import numpy as np
from studies import study_of

from evcs_core.planner import load_inputs

MADE_UP = "sites.synthetic.land_cost=[10,20] sites.synthetic.weightage=[0,1]"


def test_synthetic_figures_follow_their_own_seed_and_are_labelled():
    first, other_run, other = (
        load_inputs(study_of(f"study=stations_and_pv {MADE_UP} {seed}"))
        for seed in ("", "seed=5", "sites.synthetic.seed=5")
    )
    cost = first.sites.land_cost
    assert np.array_equal(cost, other_run.sites.land_cost) and not np.array_equal(cost, other.sites.land_cost)
    assert 10 <= cost.min() < cost.max() <= 20
    assert sum("is synthetic" in note for note in first.notes) == 2


def test_real_figures_are_kept():
    real, asked = (load_inputs(study_of(words)) for words in ("", MADE_UP))
    assert np.array_equal(real.sites.land_cost, asked.sites.land_cost) and asked.notes == real.notes
