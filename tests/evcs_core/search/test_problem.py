from dataclasses import dataclass, replace

import numpy as np
import pytest
from studies import model_of, study_of

from evcs_core import InputError, Problem
from evcs_core.search.layer import search_layer
from evcs_core.search.ranges import find_ranges
from evcs_core.search.weights import weight_vectors
from evcs_core.siting.plans import Plans


@dataclass
class Scripted:
    act: object

    def minimize(self, problem, rng):
        self.act(problem, rng)


def sphere(budget):
    return Problem.from_function(lambda x: (x**2).sum(axis=1), [-1, -1], [1, 1], budget)


def upper_layer(overrides, **search):
    study = study_of(overrides)
    return study.landscape(model_of(overrides), "upper", Plans.nothing()), replace(study.search, **search)


def test_repeats_spend_budget_and_are_scored_once():
    seen = []
    problem = Problem.from_function(lambda x: seen.extend(x.tolist()) or x[:, 0], [0], [5000], 10**6)
    for _ in range(2):
        rows = np.random.default_rng(0).integers(0, 5000, (20_000, 1))
        assert (problem.evaluate(rows) == rows[:, 0]).all()
    assert problem.remaining == 10**6 - 40_000
    assert sorted(seen) == np.unique(rows)[:, None].tolist()


def test_rows_beyond_the_budget_or_with_nan_rank_last_and_rows_out_of_bounds_are_clipped():
    problem = sphere(3)
    costs = problem.evaluate([[9, -np.inf], [np.nan, 0], [0.5, 0], [0, 0]])
    assert costs[[0, 2]].tolist() == [2, 0.25]
    assert np.isfinite(costs).all() and costs[[1, 3]].min() > 1e15
    assert (problem.remaining, len(problem.record)) == (0, 2)


def test_a_search_that_ignores_its_budget_is_ended_even_if_it_catches_exceptions():
    def forever(problem, rng):
        while True:
            try:
                problem.evaluate(rng.random((7, 2)))
            except Exception:
                continue

    problem = sphere(20)
    problem.solve(Scripted(forever), np.random.default_rng(0))
    assert len(problem.record) == 20


def test_an_optimizer_that_scores_nothing_is_named():
    landscape, search = upper_layer("case=2", optimizer=Scripted(lambda problem, rng: None))
    with pytest.raises(InputError, match="Scripted scored no plan"):
        search_layer(landscape, search, "upper")


def test_weight_vectors_share_the_budget_and_the_ranges_stay_out_of_the_record():
    budgets = []

    def one_plan(problem, rng):
        budgets.append(problem.remaining)
        problem.evaluate(np.zeros((problem.remaining, 3)))

    front = search_layer(*upper_layer("case=6", optimizer=Scripted(one_plan), budget=6000), "upper")
    assert (sum(budgets), len(budgets)) == (6000, 11)
    assert (front.evaluations, front.exhaustive) == (1, False)
    assert (front.best[3], front.worst[3]) == pytest.approx((126495.6, 168091.0))


def test_infeasible_plans_rank_behind_feasible_ones():
    def compare(problem, rng):
        x = rng.random((200, 3))
        costs, (_, violations) = problem.evaluate(x), problem.evaluate_objectives(x)
        assert costs[violations == 0].max() < costs[violations > 0].min()

    assert search_layer(*upper_layer("case=3", optimizer=Scripted(compare)), "upper").violation.tolist() == [
        0
    ]


def test_the_papers_step_gives_its_1771_vectors_and_a_small_budget_only_the_preferred_one():
    vectors = weight_vectors(np.full(4, 0.25), 10**6)
    assert len(np.unique(vectors, axis=0)) == len(vectors) == 1771
    assert vectors.sum(axis=1) == pytest.approx(1)
    assert weight_vectors(np.full(4, 0.25), 100).tolist() == [[0.25] * 4]


def test_the_short_search_finds_the_ranges_that_enumeration_does(monkeypatch):
    landscape, _ = upper_layer("case=6")
    exact = find_ranges(landscape, np.random.default_rng(0))
    monkeypatch.setattr("evcs_core.search.ranges.ENUMERATION_WORK", 0)
    assert np.array(find_ranges(landscape, np.random.default_rng(0))) == pytest.approx(np.array(exact))
