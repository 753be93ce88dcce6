import numpy as np
import pytest
from scipy import stats

from evcs_core.uncertainty.point_estimates import hong_points

GRID = (np.arange(200_000) + 0.5) / 200_000


def skewed_inputs():
    """Independent Beta(2, 5), Beta(4, 1) and a constant, on a fine grid of quantiles."""
    other = np.random.default_rng(0).permutation(GRID)
    return np.c_[stats.beta(2, 5).ppf(GRID), stats.beta(4, 1).ppf(other), np.full(GRID.size, 0.3)]


def test_2m_points_are_exact_for_cubics_of_skewed_inputs():
    points, weight = hong_points(skewed_inputs())
    x, y, z = points.T
    exact = stats.beta(2, 5).moment(3) + 2 * stats.beta(4, 1).moment(2) + 0.3 * (2 / 7) * (4 / 5)
    assert len(points) == 4
    assert weight @ (x**3 + 2 * y**2 + x * y * z) == pytest.approx(exact, rel=1e-5)


def test_2m_plus_1_points_are_exact_for_quartics():
    points, weight = hong_points(skewed_inputs(), centre=True)
    assert len(points) == 5
    exact = stats.beta(2, 5).moment(4) - stats.beta(4, 1).moment(4)
    assert weight @ (points[:, 0] ** 4 - points[:, 1] ** 4) == pytest.approx(exact, rel=1e-5)


def test_rotated_points_keep_the_covariance_even_if_it_is_singular():
    x, y, _ = skewed_inputs().T
    sample = np.c_[x, 1000 * (x + y), y]
    points, weight = hong_points(sample, rotate=True)
    centred = points - sample.mean(axis=0)
    assert len(points) == 4
    assert (weight * centred.T) @ centred == pytest.approx(np.cov(sample.T, bias=True), rel=1e-8, abs=1e-12)


def test_nothing_uncertain_gives_one_point():
    points, weight = hong_points(np.full((7, 2), 0.1))
    assert (points.tolist(), weight.tolist()) == ([[0.1, 0.1]], [1])
