import numpy as np
import pytest
from studies import model_of, solved, stations_at, study_of

from evcs_core import Assessment
from evcs_core.results.description import resulting_correlations
from evcs_core.results.outcome import assess
from evcs_core.uncertainty.draws import Draws


def added_loss(overrides):
    model = model_of(f"case=6 {overrides}")
    outcome = assess(model, stations_at(model, [10, 23, 28]), {})
    added = outcome.metrics["energy_loss_kwh"] - outcome.baseline["energy_loss_kwh"]
    return added, outcome.metrics.get("energy_loss_kwh_sd")


@pytest.mark.parametrize("method", ["pem", "pem uncertainty.scheme=2m+1", "pem_correlated"])
def test_point_estimates_agree_with_20000_monte_carlo_days(method):
    mean, sd = added_loss(f"uncertainty={method}")
    reference = "uncertainty=monte_carlo uncertainty.days=20000 uncertainty.sampling=random seed=1"
    true_mean, true_sd = added_loss(f"{reference} uncertainty.correlated={'correlated' in method}")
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


def test_quasi_random_days_scatter_less_than_random_ones():
    fleet = study_of("fleet.vehicles=30").fleet

    def scatter(sampling):
        draws = (Draws(np.random.default_rng(seed), quasi=sampling == "sobol") for seed in range(60))
        return np.std([fleet.station_days(np.ones(1), 256, each).load_kw.mean() for each in draws])

    assert scatter("sobol") < 0.7 * scatter("random")


def test_the_imposed_correlation_appears_between_the_inputs_and_the_derived_ones_are_reported():
    found = resulting_correlations(study_of().fleet, 0)
    assert found["arrival_hour"]["arrival_soc"] == pytest.approx(-0.99, abs=0.015)
    assert found["arrival_hour"]["remaining_km"] == pytest.approx(0, abs=0.01)
    assert found["arrival_hour"]["departure_hour"] > 0.99


def test_for_many_stations_the_points_stay_near_and_an_objective_of_the_worst_bus_is_warned_of():
    words = "study=stations_and_pv network=case69 stations.count=20 dg.count=0"
    words += " optimizer=de budget=30 uncertainty.days=500"
    near, far = (model_of(f"{words} uncertainty.scheme={scheme}").scenarios for scheme in ("auto", "2m"))
    assert near.hourly_mean == pytest.approx(far.hourly_mean, abs=1e-9)
    assert np.ptp(near.points[near.point_hour == 12]) < 0.6 * np.ptp(far.points[far.point_hour == 12])
    outcome = solved(f"{words} layers.upper.objectives=[vsi_min] uncertainty.stress_days=500")[0]
    assert any("vsi_min is only roughly right" in warning for warning in outcome.warnings)
    drawn = Assessment(model_of(f"{words} uncertainty=monte_carlo"), outcome.plan)
    assert outcome.metrics["vsi_min"] == pytest.approx(drawn.hourly(drawn.stability_index).min(), abs=1e-3)
