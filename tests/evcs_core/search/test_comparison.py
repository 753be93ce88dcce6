from dataclasses import astuple
from itertools import product

import numpy as np
import pytest

from evcs_core.search.comparison import (
    curve_quartiles,
    friedman,
    front_scores,
    holm,
    share_at_best,
    spread,
    wilcoxon_pairs,
)

INF, NAN = np.inf, np.nan


def test_the_spread_is_over_feasible_runs_and_in_the_measures_own_sense():
    assert astuple(spread(np.array([1, 2, 6, INF, NAN]))) == pytest.approx((1, 2, 3, 6, 7**0.5))
    assert astuple(spread(-np.array([1.0, 2, 6]), -1)) == pytest.approx((6, 2, 3, 1, 7**0.5))
    assert np.isnan(spread(np.array([4.0])).sd) and np.isnan(spread(np.array([INF])).best)


def test_holms_correction_is_the_step_down_of_the_textbook():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005, 0.6])) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.6])
    assert holm(np.array([0.7, 0.8])).tolist() == [1, 1]


def test_friedmans_statistic_for_one_order_on_every_seed_is_n_times_k_minus_one():
    test = friedman(np.array([[1.0] * 5, [2] * 5, [INF] * 5]))
    assert (test.statistic, test.p) == pytest.approx((10, np.exp(-5)))
    assert test.mean_rank.tolist() == [1, 2, 3]


def test_friedman_leaves_out_a_group_with_no_result_and_seeds_that_some_group_lacks():
    test = friedman(np.array([[1, 1, 9], [NAN] * 3, [2, 2, NAN], [2, 2, 1]]))
    assert test.seeds == 2
    np.testing.assert_array_equal(test.mean_rank, [1, NAN, 2.5, 2.5])


@pytest.mark.parametrize("value", [0.0, 71.457, INF])
def test_equal_results_give_p_of_one_even_if_rounding_differs(value):
    costs = np.full((3, 8), value) * np.array([[1], [1 + 1e-14], [1]])
    assert friedman(costs).p == 1
    assert [(pair.ties, pair.p, pair.p_holm) for pair in wilcoxon_pairs(costs)] == [(8, 1, 1)] * 3


def test_two_groups_get_no_friedman_test_and_one_seed_no_test_at_all():
    assert friedman(np.arange(8.0).reshape(2, 4)) is None
    assert (friedman(np.arange(3.0)[:, None]), wilcoxon_pairs(np.arange(3.0)[:, None])) == (None, [])


@pytest.mark.parametrize(
    ("gaps", "ranks"),
    [([1, -2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 5, 6, 7]), ([1, -1, 2, 2, 0, 0, 5], [1.5, 1.5, 3.5, 3.5, 5])],
)
def test_wilcoxons_p_is_that_of_counting_every_pattern_of_signs(gaps, ranks):
    sums = np.array([np.dot(signs, ranks) for signs in product([-1, 1], repeat=len(ranks))])
    observed = np.sign([gap for gap in gaps if gap]) @ ranks
    (pair,) = wilcoxon_pairs(10.1 + 0.1 * np.array([gaps, np.zeros(len(gaps))]))
    assert pair.p == pytest.approx(np.mean(np.abs(sums) >= abs(observed)))
    assert (pair.wins, pair.ties, pair.ahead) == (1, gaps.count(0), 1)


def test_an_infeasible_run_loses_and_a_failed_one_is_left_out():
    (pair,) = wilcoxon_pairs(np.array([[5, 6, 7, 8, 9, 5, INF, NAN], [INF] * 7 + [1]]))
    assert (pair.wins, pair.ties, pair.losses, pair.ahead) == (6, 1, 0, 0)
    assert pair.p == pytest.approx(2 / 2**6)


def test_runs_are_at_the_best_value_only_of_their_own_problem():
    costs = np.array([[100, 200, INF, 7], [100.005, 201, INF, NAN]])
    assert share_at_best(costs, np.zeros((2, 4), int), relative=1e-4).tolist() == [1 / 4, 0]
    by_seed = np.array([[0, 1, 2, 3]] * 2)
    assert share_at_best(costs, by_seed, relative=1e-4).tolist() == [2 / 3, 1 / 3]
    assert np.isnan(share_at_best(costs[:1], by_seed[:1])).all()


def test_fronts_are_scored_on_one_scale_with_the_areas_of_their_rectangles():
    ends, middle = np.array([[10.0, 300], [20, 100]]), np.array([[12.0, 200]])
    compromise, volume = front_scores([ends, middle, np.empty((0, 2))], np.empty((0, 2)))
    assert compromise == pytest.approx([0.5, 0.35, INF])
    assert volume * 1.1**2 == pytest.approx([2 * 0.11 - 0.01, 0.9 * 0.6, -INF])
    assert front_scores([middle], np.array([[10, 100], [30, 500], [NAN, 0]]))[0] == pytest.approx([0.175])


def test_fronts_of_one_equal_plan_have_the_ideal_scores():
    compromise, volume = front_scores([np.array([[3.0, 4]])] * 2, np.empty((0, 2)))
    assert (compromise.tolist(), volume.tolist()) == ([0, 0], [1, 1])


def test_a_median_curve_starts_once_half_of_the_runs_have_a_feasible_plan():
    curves = [
        (np.array([1, 5]), np.array([9.0, 3])),
        (np.array([4]), np.array([7.0])),
        (np.empty(0), np.empty(0)),
    ]
    low, middle, high = curve_quartiles(curves, np.array([1, 4, 5]))
    np.testing.assert_array_equal([low, middle, high], [[NAN, 8, 5], [NAN, 9, 7], [NAN] * 3])
