from dataclasses import replace

import numpy as np
import pytest
from studies import impedance_matrix_flow, model_of, solved, stations_at, study_of, uncertain_of, validated

from evcs_core.results.agreement import disagreements
from evcs_core.results.outcome import assess
from evcs_core.results.spreads import spread
from evcs_core.siting.plans import Plans, combine
from evcs_core.uncertainty.days import PV, Sampling

LOSS_COST = "case=6 objectives.loss_cost=null objectives.total_cost.terms=[loss_cost,land_cost]"


def with_pv(model, stations, generators, share_of_load):
    kw = share_of_load * model.feeder.p_kw.sum() / len(generators)
    return combine(
        stations_at(model, stations), Plans.of("dg", "pv", model.feeder.positions(generators)[None], kw=kw)
    )


def spreads_by_another_solver(model, plan, uncertain, hour, bus):
    """The SDs of a day's loss, of its voltage deviation and of one voltage, on 1,500 other days."""
    steps = uncertain.draw(1500, Sampling(7)).values.reshape(1500 * 24, -1)
    feeder, station = model.feeder, plan.kind == "station"
    p_kw = np.tile(feeder.p_kw, (len(steps), 1))
    p_kw[:, plan.bus[0, station]] += steps[:, 3:]
    p_kw[:, plan.bus[0, ~station]] -= steps[:, [PV]] * plan.kw[0, ~station]
    vm_pu, loss_kw = impedance_matrix_flow(feeder, p_kw, feeder.q_kvar, iterations=8)
    vm_pu = vm_pu.reshape(1500, 24, -1)
    return np.std(
        [loss_kw.reshape(-1, 24).sum(1), np.abs(1 - vm_pu).sum((1, 2)), vm_pu[:, hour, bus]], axis=1
    )


@pytest.mark.parametrize(
    ("network", "pv", "penetration", "shares"),
    [
        ("case33bw", 0, 1, (0.8, 0.1, 0.1)),
        ("case33bw", 1.0, 1, None),
        ("case33bw", 1.5, 10, None),
        ("case69", 0, 10, None),
        ("case69", 1.5, 1, None),
    ],
)
def test_reported_spreads_are_within_a_tenth_of_monte_carlo(network, pv, penetration, shares):
    words = f"study=stations_and_pv network={network} fleet.penetration={penetration} uncertainty.days=2000"
    words += " stations.shares=chosen" * bool(shares)
    model, uncertain = model_of(words), uncertain_of(words)
    plan = with_pv(model, [2, 7, 25], [17, 18, 33] if network == "case33bw" else [21, 61, 64], pv).with_size()
    if shares:
        plan = replace(plan, share=np.array([shares]))
    outcome = assess(model, plan, {}, study_of(words).own_vehicles(model, plan, uncertain))
    hour, bus = np.unravel_index(outcome.vm_pu.argmin(), outcome.vm_pu.shape)
    true = spreads_by_another_solver(model, plan, replace(uncertain, shares=outcome.share), hour, bus)
    found = [
        outcome.metrics[f"{name}_sd"] for name in ("energy_loss_kwh", "voltage_deviation_pu", "v_min_pu")
    ]
    assert found == pytest.approx(true, rel=0.1)
    assert outcome.vm_sd_pu[hour, bus] == found[2]


def test_no_day_that_gives_a_spread_has_impossible_sun():
    sun = model_of("study=stations_and_pv").scenarios.days[..., PV]
    assert sun.min() == 0 and 0.8 < sun.max() < 1.05


def test_pv_as_large_as_the_load_has_the_spread_that_its_validation_finds():
    words = "study=stations_and_pv dg.share_of_load=1.0"
    outcome = solved(words)[0]
    assert outcome.metrics["energy_loss_kwh_sd"] == pytest.approx(225, rel=0.1)
    assert "SD" not in "".join(disagreements(outcome, validated(words), {}))


def test_a_costs_spread_grows_with_the_root_of_its_days():
    metrics, fresh = solved(LOSS_COST)[0].metrics, validated(LOSS_COST)
    a_day = 0.0877 * metrics["energy_loss_kwh_sd"]
    assert metrics["loss_cost_sd"] == pytest.approx(a_day * np.sqrt(365))
    assert metrics["total_cost_sd"] == pytest.approx(a_day * np.sqrt(1825))
    at = fresh.metric.tolist().index("total_cost")
    assert fresh.sd[at] == pytest.approx(metrics["total_cost_sd"], rel=0.1)
    assert fresh.p95[at] - fresh.p5[at] == pytest.approx(3.29 * fresh.sd[at], rel=1e-3)


def test_the_spread_of_a_years_sum_is_that_of_simulated_years_and_owes_nothing_to_the_seasons():
    rng, season = np.random.default_rng(0), np.arange(4).repeat(90)
    years = np.array([10, 50, 90, 50])[season] + rng.gamma(2, 1 + season, (4000, 360))
    sample, seasons = years[:20].ravel(), np.tile(season, 20)
    assert spread(360 * sample, np.ones(sample.size), seasons, 360) == pytest.approx(
        years.sum(1).std(), rel=0.05
    )
    assert spread(sample, np.ones(sample.size), seasons) == pytest.approx(sample.std())


def test_an_estimate_that_the_validation_does_not_bear_out_is_warned_of():
    outcome, fresh, objectives = solved(LOSS_COST)[0], validated(LOSS_COST), study_of(LOSS_COST).objectives
    assert disagreements(outcome, fresh, objectives) == []
    wrong = outcome.metrics | {"energy_loss_kwh_sd": 226.0, "loss_cost": 1.02 * outcome.metrics["loss_cost"]}
    (warning,) = disagreements(replace(outcome, metrics=wrong), fresh, objectives)
    assert "the SD of energy_loss_kwh is estimated at 226 but found at 5." in warning
    assert "loss_cost is estimated" in warning and "voltage_deviation_pu" not in warning


def test_the_mean_day_is_warned_of_where_much_pv_makes_it_wrong():
    words = "study=stations_and_pv dg.share_of_load=1.0 uncertainty=mean"
    (warning,) = disagreements(solved(words)[0], validated(words), {})
    assert "energy_loss_kwh is estimated at" in warning
