import pytest
from studies import model_of, stations_at

from evcs_core.outcome import assess


def added_loss(overrides):
    model = model_of(f"case=6 {overrides}")
    outcome = assess(model, stations_at(model, [10, 23, 28]), {})
    added = outcome.metrics["energy_loss_kwh"] - outcome.baseline["energy_loss_kwh"]
    return added, outcome.metrics.get("energy_loss_kwh_sd")


def test_point_estimates_agree_with_20000_monte_carlo_days():
    mean, sd = added_loss("uncertainty=pem")
    true_mean, true_sd = added_loss("uncertainty=monte_carlo uncertainty.days=20000 seed=1")
    assert mean == pytest.approx(true_mean, rel=0.005)
    assert sd == pytest.approx(true_sd, rel=0.05)


def test_the_mean_day_has_no_spread_and_understates_a_loss_that_is_convex():
    mean, sd = added_loss("uncertainty=mean")
    assert sd is None
    assert 0.97 < mean / added_loss("uncertainty=pem")[0] < 1


def test_adding_pv_leaves_the_vehicles_days_as_they_were():
    assert (
        model_of("case=6").scenarios.stress[..., 3:] == model_of("case=7").scenarios.stress[..., 3:]
    ).all()
