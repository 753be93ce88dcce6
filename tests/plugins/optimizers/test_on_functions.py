import numpy as np
import pytest

from evcs_core import Problem, check_optimizer
from evcs_plugins.optimizers.auto import Auto
from evcs_plugins.optimizers.exhaustive import Exhaustive


@pytest.mark.parametrize("optimizer", [Auto, Exhaustive])
def test_the_planners_conform_and_come_near_the_least_of_any_function(optimizer):
    check_optimizer(optimizer, deterministic=optimizer is Exhaustive)
    problem = Problem.from_function(lambda x: ((x - 0.3) ** 2).sum(axis=1), [-1, -1], [1, 1], 2500)
    problem.solve(optimizer(), np.random.default_rng(0))
    assert problem.record.rows[problem.record.costs.argmin()] == pytest.approx([0.3, 0.3], abs=0.021)
