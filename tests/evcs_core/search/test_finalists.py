import numpy as np
import pytest
from studies import model_of, solved, study_of

from evcs_core.objectives.scoring import score
from evcs_core.search.finalists import pick_finalists
from evcs_core.search.record import Record


def record_of(costs, violations=None):
    costs = np.array(costs, dtype=float)
    record = Record(
        1, costs.shape[1], lambda _: (costs, np.zeros(len(costs)) if violations is None else violations)
    )
    record.look_up(np.arange(len(costs), dtype=float)[:, None])
    return record


def test_finalists_are_the_favourite_both_ends_and_the_middle_of_the_widest_gap():
    along = np.linspace(0, 1, 101)
    picked = pick_finalists(record_of(np.c_[along, 1 - along]), lambda costs: np.abs(costs[:, 0] - 0.2), 4)
    assert picked.tolist() == [20, 0, 100, 60]


def test_with_one_objective_they_are_the_best_feasible_plans():
    record = record_of([[5], [1], [3], [2], [4]], np.array([0, 0.1, 0, 0, 0]))
    assert pick_finalists(record, lambda costs: costs[:, 0], 3).tolist() == [3, 2, 4]
    assert pick_finalists(record, lambda costs: costs[:, 0], 50).tolist() == [3, 2, 4, 0]


@pytest.mark.parametrize(
    "more",
    ["", "optimizer=de budget=3000", "selection=minmax", "layers=nested dg.count=1 dg.buses=[9,16,18,30]"],
)
def test_finalists_carry_their_values_under_uncertainty_and_hold_the_plan_of_a_full_search(more):
    overrides = f"finalists=12 {more}"
    (outcome, fronts), study = solved(overrides), study_of(overrides)
    for front in fronts.values():
        objectives = {name: study.objectives[name] for name in front.objective}
        costs, violations = score(model_of(overrides), front.plans, objectives, enforce=True)
        assert front.value * front.sign == pytest.approx(costs, rel=1e-12) and not violations.any()
        assert len(front.plans) <= 12 < front.evaluations and not front.exhaustive
    assert outcome.plan.bus.tolist() == solved(more)[0].plan.bus.tolist()


def test_enforced_limits_are_tested_on_every_draw_during_the_search():
    """The cheapest land keeps the limits on the mean day alone."""
    assert solved("case=3 uncertainty=mean limits.v_min=0.899")[0].plan.bus.tolist() == [[13, 16, 20]]
    full, quick = (solved(f"case=3 limits.v_min=0.899 {more}")[0] for more in ("", "finalists=1"))
    assert quick.feasible and quick.plan.bus.tolist() == full.plan.bus.tolist() != [[13, 16, 20]]


def test_with_nothing_uncertain_a_proof_stays_a_proof():
    assert solved("case=2 uncertainty=mean finalists=3")[1]["upper"].exhaustive
