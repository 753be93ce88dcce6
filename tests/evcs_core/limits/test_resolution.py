from dataclasses import replace

import numpy as np
import pytest
from studies import buses, impedance_matrix_flow, model_of, solved, stations_at, study_of, validated

from evcs_core import InputError
from evcs_core.limits.headroom import grown, headroom
from evcs_core.limits.risk import limit_report
from evcs_core.limits.violation import violation
from evcs_core.planner import load_inputs
from evcs_core.results.verdict import verdict

FINE = "limits.resolution=five_minute"


def verdict_of(words):
    return verdict(solved(words)[0], validated(words), study_of(words).limits)


@pytest.mark.parametrize(("risk", "draws"), [(0, 1), (0.05, 100), (0.3, 100)])
def test_the_screened_verdict_is_that_of_solving_every_five_minutes_with_another_solver(risk, draws):
    model = model_of(f"case=6 {FINE} uncertainty.stress_days={draws} limits.risk={risk} limits.v_min=0.899")
    rng, feeder = np.random.default_rng(1), model.feeder
    sites = [
        [2, 19, 20],
        [16, 17, 18],
        *(sorted(rng.choice(np.arange(2, 34), 3, replace=False)) for _ in range(6)),
    ]
    loads, which = np.unique(model.scenarios.five_minute[..., 3:].reshape(-1, 3), axis=0, return_inverse=True)
    expected = []
    for plan in sites:
        p_kw = np.tile(feeder.p_kw, (len(loads), 1))
        p_kw[:, feeder.positions(plan)] += loads
        broken = impedance_matrix_flow(feeder, p_kw, feeder.q_kvar, iterations=10)[0].min(axis=1) < 0.899
        expected.append(broken[which].reshape(24, draws, 12).any(axis=2).mean(axis=1).max())
    plans = stations_at(model, *sites)
    assert 0 < np.mean(np.array(expected) > risk) < 1
    assert (violation(model, plans) > 0).tolist() == [chance > risk for chance in expected]
    assert [limit_report(model, plans[[at]]).risk for at in range(len(sites))] == pytest.approx(expected)


@pytest.mark.parametrize("more", ["", "finalists=8"])
def test_a_search_at_five_minutes_moves_the_stations_until_fresh_days_pass(more):
    words = f"case=3 limits.v_min=0.897 {more}"
    assert verdict_of(words) == "dips"
    assert verdict_of(f"{words} {FINE}") == "within_limits"
    assert validated(f"{words} {FINE}").hour_chance[1, -1].max() < 0.06
    assert buses(f"{words} {FINE}", "station") != buses(words, "station")


def test_no_plan_of_pals_zones_passes_at_five_minutes_and_none_is_claimed_to():
    words = "case=6 selection.bounds=front"
    assert verdict_of(words) == "dips"
    assert validated(words).hour_chance[1, -1].max() == pytest.approx(0.25, abs=0.03)
    # Of each zone, these are the buses that share the least of their path with the weakest bus, 18.
    model = model_of(f"{words} {FINE}")
    assert limit_report(model, stations_at(model, [2, 10, 28])).risk > 0.2
    assert not solved(f"{words} {FINE}")[0].feasible


def test_headroom_at_five_minutes_is_less_than_on_hourly_means_and_is_where_the_limits_give():
    fine = model_of(f"case=2 uncertainty.stress_days=200 {FINE}")
    hourly, plan = (
        replace(fine, limits=replace(fine.limits, resolution="hourly")),
        stations_at(fine, [2, 10, 28]),
    )
    growth = headroom(fine, plan, independent=True).growth
    assert 0 < growth < 0.7 * headroom(hourly, plan, independent=True).growth
    assert [limit_report(*grown(fine, plan, each * growth, True)).feasible for each in (1, 1.02)] == [
        True,
        False,
    ]


def test_too_many_five_minute_draws_are_refused_before_any_work():
    with pytest.raises(InputError, match=r"(?s)uncertainty\.stress_days.*five-minute"):
        load_inputs(study_of(f"{FINE} uncertainty.stress_days=50000"))
