import numpy as np
import pytest
from scipy.optimize import minimize, rosen

from benchmarks.function_suite import FUNCTIONS

# Table I of Yao, Liu and Lin (1999) for ten variables; the last ten to the digits usually printed.
PUBLISHED = [0] * 7 + [-4189.829] + [0] * 5
PUBLISHED += [0.998004, 0.00030749, -1.0316285, 0.397887, 3, -3.86278, -3.32237, -10.1532, -10.4029, -10.5364]


@pytest.mark.parametrize("shifted", [False, True])
@pytest.mark.parametrize("number", range(23))
def test_each_function_has_its_published_minimum_and_nothing_lower(number, shifted):
    function = FUNCTIONS[number].shifted() if shifted else FUNCTIONS[number]
    rng, at = np.random.default_rng(0), np.array(function.minimiser, dtype=float)
    problem = function.problem(1, rng)
    assert function.formula(at[None])[0] == pytest.approx(PUBLISHED[number], rel=2e-5, abs=1e-12)
    assert function.minimum == pytest.approx(function.formula(at[None])[0], abs=1e-7)
    assert minimize(lambda x: function.formula(x[None])[0], at).fun > function.minimum - 1e-8
    assert (
        function.formula(rng.uniform(problem.lower, problem.upper, (2000, at.size))).min() >= function.minimum
    )
    if shifted:
        off_centre = np.abs((at - problem.lower) / (problem.upper - problem.lower) - 0.5)
        assert ((off_centre >= 0.15) & (off_centre <= 0.35)).all()


@pytest.mark.parametrize(
    ("number", "x", "expected"),
    [
        (1, 2, 40),
        (2, -2, 20 + 2**10),
        (3, 1, 385),
        (4, -3, 3),
        (5, 2, rosen(np.full(10, 2.0))),
        (6, 1.6, 40),
        (7, 2, 16 * 55),
        (9, 0.5, 202.5),
        (10, 1, 20 - 20 * np.exp(-0.2)),
        (12, 11, np.pi / 10 * 90 + 1000),
        (13, 6, 25 + 1000),
    ],
)
def test_values_away_from_the_minimum_match_the_closed_forms(number, x, expected):
    assert FUNCTIONS[number - 1].formula(np.full((1, 10), float(x)))[0] == pytest.approx(expected)


def test_the_quartic_has_uniform_noise():
    costs = (
        FUNCTIONS[6]
        .problem(500, np.random.default_rng(0))
        .evaluate(np.linspace(0, 1e-6, 5000).reshape(-1, 10))
    )
    assert (costs.mean(), costs.var()) == pytest.approx((1 / 2, 1 / 12), rel=0.15)
