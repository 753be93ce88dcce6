from itertools import permutations

import numpy as np

from evcs_plugins.optimizers.population import distinct_others, fittest, reflected, some_variables_each


def test_every_order_of_the_other_members_is_equally_likely():
    rng = np.random.default_rng(0)
    drawn = np.array([distinct_others(4, 3, rng)[:, 1] for _ in range(1200)])
    orders, counts = np.unique(drawn, axis=0, return_counts=True)
    assert list(map(tuple, orders)) == list(permutations([0, 2, 3]))
    assert (np.abs(counts - 200) < 50).all()


def test_a_tie_survives_only_when_nothing_else_is_left():
    group = np.arange(5.0)[:, None], np.array([3.0, 1, 1, 9, 3])
    assert fittest(3, group)[0].ravel().tolist() == [1, 0, 3]
    assert fittest(4, group)[0].ravel().tolist() == [1, 2, 0, 3]


def test_a_value_beyond_a_bound_is_mirrored_and_never_left_outside():
    assert reflected(np.array([1.0, 3, 7, 99]), np.array(2.0), np.array(5.0)).tolist() == [3, 3, 3, 2]


def test_a_mask_holds_from_one_variable_to_its_share():
    assert set(some_variables_each((500, 10), 0.4, np.random.default_rng(0)).sum(axis=1)) == {1, 2, 3, 4}
