import numpy as np
import pytest
from scipy import stats

from evcs_core.demand.travel_fit import Lognormal, WrappedNormal, weighted_score_correlation


def test_a_weighted_lognormal_fit_is_scipys_fit_of_the_repeated_values():
    rng = np.random.default_rng(0)
    km, weight = rng.gamma(2, 20, 200).round() + 1, rng.integers(1, 6, 200)
    sd, _, scale = stats.lognorm.fit(repeated := np.repeat(km, weight), floc=0)
    fit, reference = Lognormal.fitted(km, weight), stats.lognorm(sd, scale=scale)
    assert (fit.log_mean, fit.log_sd, fit.mean) == pytest.approx((np.log(scale), sd, reference.mean()))
    assert fit.ks_distance(km, weight) == pytest.approx(stats.kstest(repeated, reference.cdf).statistic)


def test_arrivals_round_midnight_have_scipys_circular_mean_and_sd():
    hours, weight = np.array([22, 23.5, 0.5, 27]), np.array([1, 3, 2, 1])
    fit, repeated = WrappedNormal.fitted(hours, weight), np.repeat(hours, weight)
    assert (fit.mean, fit.sd) == pytest.approx((stats.circmean(repeated, 24), stats.circstd(repeated, 24)))


def test_kuipers_distance_of_six_even_hours_from_a_uniform_clock_is_a_sixth():
    assert WrappedNormal(7, 24).kuiper_distance(np.arange(0, 24, 4.0), np.ones(6)) == pytest.approx(1 / 6)


def test_a_wrapped_normal_fits_its_own_quantiles():
    hours = stats.norm(22, 6).ppf((np.arange(5000) + 0.5) / 5000) % 24
    assert WrappedNormal(22, 6).kuiper_distance(hours, np.ones(5000)) < 0.001


def test_the_score_correlation_is_that_of_the_normals_behind_the_values_that_have_weight():
    x, y = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 20_000).T
    weight = np.r_[np.ones(x.size), np.full(x.size, 1e-9)]
    measured = weighted_score_correlation(np.exp(np.r_[x, x]), np.r_[y, -y] ** 3, weight)
    assert measured == pytest.approx(0.6, abs=0.015)
