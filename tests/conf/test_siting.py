import moocore
import numpy as np
import pytest
from studies import impedance_matrix_flow, model_of, solved, study_of

from evcs_core import InputError
from evcs_core.planner import build_model, search_layers

BEST_KNOWN_KW = {
    "study=dg_siting network=case33bw dg.count=1": 103.966,
    "study=dg_siting network=case33bw": 71.457,
    "study=dg_siting network=case33mg": 72.787,
    "study=dg_siting network=case69 dg.count=1": 83.221,
    "study=dg_siting network=case69": 69.426,
    "study=dg_siting network=case118zh dg.count=7": 515.876,
    "study=capacitor_siting network=case33bw": 132.173,
    "study=capacitor_siting network=case69": 145.111,
}


def independent_loss_kw(feeder, plan):
    p_kw, q_kvar = feeder.p_kw.copy(), feeder.q_kvar.copy()
    p_kw[plan.bus[0]] -= plan.kw[0]
    q_kvar[plan.bus[0]] -= plan.kvar[0]
    return impedance_matrix_flow(feeder, p_kw, q_kvar)[1][0]


@pytest.mark.parametrize(("overrides", "loss_kw"), BEST_KNOWN_KW.items())
def test_auto_reaches_the_best_known_loss_and_another_solver_agrees(overrides, loss_kw):
    outcome, fronts = solved(overrides)
    assert outcome.metrics["loss_kw"] == pytest.approx(loss_kw, abs=1e-3)
    assert independent_loss_kw(model_of(overrides).feeder, outcome.plan) == pytest.approx(loss_kw, abs=1e-3)
    assert fronts["upper"].exhaustive == ("case118zh" not in overrides)


@pytest.mark.parametrize(("overrides", "loss_kw"), BEST_KNOWN_KW.items())
def test_the_search_alone_reaches_it_with_each_of_ten_seeds(overrides, loss_kw):
    for seed in range(10):
        study = study_of(f"{overrides} optimizer.prove=false seed={seed}")
        assert search_layers(study, model_of(overrides))[1]["upper"].value[0, 0] <= loss_kw * 1.0001


def test_a_power_factor_gives_kvar_that_lowers_the_loss():
    overrides = "study=dg_siting dg.count=1 dg.power_factor=0.8"
    outcome = solved(overrides)[0]
    assert outcome.plan.kvar == pytest.approx(0.75 * outcome.plan.kw)
    expected = independent_loss_kw(model_of(overrides).feeder, outcome.plan)
    assert outcome.metrics["loss_kw"] == pytest.approx(expected) and expected < 70


@pytest.mark.parametrize("optimizer", ["auto", "auto optimizer.prove=false", "de budget=600"])
def test_sizes_keep_their_range_steps_and_total(optimizer):
    sizes = "dg.min_kw=150 dg.max_kw=900 dg.step_kw=100 dg.total_kw=2000"
    plan = solved(f"study=dg_siting {sizes} optimizer={optimizer}")[0].plan
    assert set(plan.kw[0]) <= set(range(200, 1000, 100)) and plan.kw.sum() == 2000
    assert np.unique(plan.bus).size == 3


@pytest.mark.parametrize(
    ("sizes", "option"),
    [
        ("dg.min_kw=500 dg.max_kw=100", "dg.min_kw"),
        ("dg.max_kw=100 dg.step_kw=300", "dg.step_kw"),
        ("dg.max_kw=100 dg.total_kw=400", "dg.total_kw"),
        ("dg.kw=100 dg.max_kw=400", "dg.kw"),
        ("capacitors.count=1 capacitors.kvar=100 capacitors.step_kvar=50", "capacitors.kvar"),
    ],
)
def test_sizes_that_contradict_each_other_are_refused_by_name(sizes, option):
    with pytest.raises(InputError) as refusal:
        build_model(study_of(f"study=dg_siting {sizes}"))
    assert refusal.value.place == option


def test_autos_front_of_free_sizes_is_no_worse_than_nsga2s_and_holds_only_admissible_plans():
    study = "study=dg_siting dg.count=4 dg.max_kw=2000 layers.upper.objectives=[loss_kw,dg_cost]"
    ours, theirs = (
        solved(f"{study} {words}")[1]["upper"]
        for words in ("optimizer.max_work=1e9", "optimizer=nsga2 budget=5000")
    )
    worst = np.vstack([ours.value, theirs.value]).max(axis=0)
    assert moocore.hypervolume(ours.value, ref=worst) >= moocore.hypervolume(theirs.value, ref=worst)
    assert (np.diff(ours.plans.bus) > 0).all() and 0 <= ours.plans.kw.min() <= ours.plans.kw.max() <= 2000
