import numpy as np
import pytest
from studies import model_of, solved, stations_at, validated

from evcs_core.limits.risk import limit_report


def test_fresh_days_confirm_the_recomputed_loss_and_show_the_dips_that_hourly_means_hide():
    result = validated("case=6")
    at = result.metric.tolist().index("energy_loss_kwh")
    assert result.days == 2000
    assert result.mean[at] == pytest.approx(5063.96 + 71.93, abs=0.4)
    assert result.sd[at] == pytest.approx(5.16, rel=0.06)
    assert result.ci95[at] == pytest.approx(1.96 * 5.16 / np.sqrt(2000), rel=0.06)
    assert (result.p5[at], result.p95[at]) == pytest.approx((5135.9 - 8.5, 5135.9 + 8.5), abs=1)
    assert result.limit.tolist() == ["v_min", "v_max", "any"]
    assert result.day_chance[0, 0] < 0.05 < result.day_chance[1, 0]
    assert (result.place[1, 0], result.place[1, 1], result.exceeds_risk) == ("bus 18", "", False)


def test_a_plan_made_for_the_mean_day_is_contradicted():
    overrides = "case=6 uncertainty=mean fleet.penetration=1.9"
    plan = stations_at(model_of(overrides), [10, 23, 28])
    assert solved(overrides)[0].feasible
    result = validated(overrides, plan)
    assert result.exceeds_risk
    assert "lower voltage limit (limits.v_min) at bus 18" in result.contradiction(0.05)


def test_the_risk_on_fresh_days_matches_that_of_the_searchs_own_draws():
    overrides = "case=6 load=generic fleet.penetration=2.5 validation.days=4000"
    plan = stations_at(model_of(overrides), [10, 23, 28])
    risk = limit_report(model_of(overrides), plan).risk
    assert 0.05 < risk < 0.9
    assert validated(overrides, plan).hour_chance[0, -1].max() == pytest.approx(risk, abs=0.06)


def test_days_with_no_solution_are_counted_as_breaches():
    overrides = "case=6 fleet.vehicles=10 fleet.charger_kw=1e7 fleet.types.battery.battery_kwh=1e5"
    result = validated(overrides, stations_at(model_of(overrides), [16, 17, 18]))
    assert 0 < result.unsolved_days < result.days
    assert result.day_chance[0, -1] >= result.unsolved_days / result.days
    assert np.isfinite(result.mean).all()


def test_history_says_how_many_distinct_days_it_held_out():
    assert validated("uncertainty=history dg.buses=[16,17,18]").real_days == 365 // 5
