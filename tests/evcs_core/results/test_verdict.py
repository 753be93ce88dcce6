from dataclasses import replace

import numpy as np
import pytest
from studies import evaluated, model_of, random_feeder, solved, study_of, validated

from evcs_core.limits.headroom import headroom
from evcs_core.limits.settings import Limits
from evcs_core.results.claims import optimality_reason, untested_limits, verdict_reason
from evcs_core.results.explanation import explain
from evcs_core.results.verdict import verdict

WEAK = "study=dg_siting limits.v_min=0.95"  # with nothing built, bus 18 is at 0.9131 p.u.


def judged(words, folder, *rows):
    outcome = evaluated(words, folder, "\n".join(["kind,bus,kw", *rows]))
    return outcome, None, study_of(words).limits


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["station,18,400"], "broken"),
        (["station,2,100"], "no_worse"),
        (["dg,18,100"], "no_worse"),
        (["dg,14,750", "dg,24,1100", "dg,30,1070"], "within_limits"),
    ],
)
def test_on_a_feeder_that_is_outside_its_limits_only_a_plan_that_mends_it_is_within_them(
    tmp_path, rows, expected
):
    outcome, _, limits = case = judged(WEAK, tmp_path, *rows)
    assert verdict(*case) == expected
    assert outcome.feasible == (expected != "broken")
    assert (outcome.metrics["v_min_pu"] >= 0.95) == (expected == "within_limits")
    assert ("limits hold" in verdict_reason(*case)) == (expected == "within_limits")
    assert ("nothing built" in verdict_reason(*case)) == (expected != "within_limits")
    assert verdict(replace(outcome, eased=None), None, limits) == expected  # as an older release stored it


def test_a_branch_that_was_overloaded_already_is_no_worse(tmp_path):
    assert verdict(*judged("study=dg_siting limits.rating_kva=4000", tmp_path, "station,19,10")) == "no_worse"


def test_the_headroom_of_a_plan_that_mends_the_feeder_ends_at_the_real_limit(tmp_path):
    outcome = judged(WEAK, tmp_path, "station,18,50", "dg,14,750", "dg,24,1100", "dg,30,1070")[0]
    model = model_of(WEAK)
    factor = explain(study_of(WEAK), model, outcome.plan, {}, None).growth["max_demand_factor"]
    grown = judged(WEAK, tmp_path, f"station,18,{50 * factor}", "dg,14,750", "dg,24,1100", "dg,30,1070")[0]
    assert grown.metrics["v_min_pu"] == pytest.approx(0.95, abs=3e-4)
    assert factor < 0.5 * headroom(model, outcome.plan, independent=False).growth


def test_a_block_of_load_that_is_shorter_than_an_hour_dips_although_nothing_is_random(tmp_path):
    rows = "station,10,", "station,21,", "station,28,"
    short, long = (
        f"case=6 fleet=block fleet.station_kw={kw} fleet.hours={hours}"
        for kw, hours in ((120, 0.25), (30, 1))
    )
    assert verdict(*judged(long, tmp_path, *rows)) == "within_limits"
    assert verdict(*judged(short, tmp_path, *rows)) == "dips"
    assert verdict(*judged(f"{short} limits.resolution=five_minute", tmp_path, *rows)) == "broken"


def test_a_chance_that_is_above_the_risk_only_by_sampling_error_is_no_dip_but_is_mentioned():
    case = solved("")[0], validated(""), study_of("").limits
    assert 0.05 < case[1].hour_chance[1, -1].max() < 0.06
    assert verdict(*case) == "within_limits" and "but within sampling error" in verdict_reason(*case)


def test_limits_that_hold_only_on_the_mean_day_are_not_said_to_hold():
    words = "case=6 uncertainty=mean fleet.penetration=1.9"
    case = solved(words)[0], validated(words), study_of(words).limits
    assert verdict(*case) == "dips" and "but not on fresh days" in verdict_reason(*case)


@pytest.mark.parametrize(
    ("rated", "limits", "expected"),
    [
        (0, Limits(), ["no branch has one", "short-circuit"]),
        (5, Limits(short_circuit_ka=20), ["3 of 8 branches have none"]),
        (8, Limits(short_circuit_ka=20), []),
        (0, Limits(rating_a=300, short_circuit_ka=20), []),
    ],
)
def test_limits_that_could_not_be_tested_are_named(rated, limits, expected):
    found = untested_limits(random_feeder(0, rating_kva=5000 * (np.arange(8) < rated)), limits)
    assert len(found) == len(expected) and all(map(str.__contains__, found, expected))


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("case=6", "Every admissible choice of sites was scored."),
        (
            "case=7",
            "was scored, one layer after the other. Searching the layers together may find a better plan.",
        ),
        ("study=dg_siting dg.count=1", "was scored, with sizes solved to a tolerance."),
        ("study=dg_siting optimizer=de budget=100", "a better plan may exist."),
    ],
)
def test_a_search_claims_only_what_it_showed(words, expected):
    assert optimality_reason([*solved(words)[1].values()]).endswith(expected)
