import numpy as np
import pytest
from studies import evaluated, impedance_matrix_flow, model_of, solved, study_of

from evcs_core.results.explanation import explain
from evcs_core.results.outcome import assess
from evcs_core.siting.plans import Plans
from evcs_core.uncertainty.draws import Draws

COSTLY_PV = (
    "study=stations_and_pv uncertainty=mean dg.count=2 dg.max_kw=1500 dg.buses=[6,14,18,30,33] "
    "layers.lower.objectives=[total_cost]"
)


def test_generators_that_are_not_worth_building_are_left_out_and_the_reason_is_given():
    words = f"{COSTLY_PV} objectives.total_cost.terms=[dg_cost,loss_cost]"
    outcome, fronts = solved(words)
    assert outcome.plan.kind.tolist() == ["station"] * 3
    (warning,) = (text for text in outcome.warnings if "no size" in text)
    assert "2 DGs" in warning and "energy_cost" in warning
    moves = explain(study_of(words), model_of(words), outcome.plan, fronts, None).alternatives.moves
    assert {move["unit"] for move in moves} == {0, 1, 2}


def test_a_given_unit_of_no_size_is_left_out_too(tmp_path):
    outcome = evaluated("study=dg_siting", tmp_path, "kind,bus,kw,kvar\ndg,6,0,\ndg,9,50,\ncapacitor,30,,0")
    assert outcome.plan.kw.tolist() == [[50]]
    assert "1 DG and 1 capacitor of no size" in outcome.warnings[0]


def test_a_station_of_no_size_covers_nobody(tmp_path):
    alone, beside = (
        evaluated("study=muthukannan", tmp_path, f"kind,bus,kw\nstation,2,760{more}")
        for more in ("", "\nstation,18,0")
    )
    assert beside.metrics["coverage_pct"] == alone.metrics["coverage_pct"]
    assert "stations.min_kw" in beside.warnings[0]


def test_shares_that_ignore_the_nearest_station_show_both_losses_and_are_warned_of(tmp_path):
    rows = ["station,2,745.75,", "station,9,4.75,", "station,18,4.75,", "station,23,4.75,"]
    rows += ["capacitor,7,,1000", "capacitor,14,,556.2", "capacitor,24,,604.62", "capacitor,30,,1000"]
    outcome = evaluated("study=muthukannan", tmp_path, "\n".join(["kind,bus,kw,kvar", *rows]))
    model, plan = model_of("study=muthukannan"), outcome.plan
    nearest = model.access.distance_km[plan.site[0, :4]].argmin(axis=0)
    kw = 760 * np.bincount(nearest, model.access.weight) / model.access.weight.sum()
    p_kw, q_kvar = model.feeder.p_kw.copy(), model.feeder.q_kvar.copy()
    p_kw[plan.bus[0, :4]] += kw
    q_kvar[plan.bus[0]] += np.r_[kw * np.tan(np.arccos(0.95)), -plan.kvar[0, 4:]]
    expected = impedance_matrix_flow(model.feeder, p_kw, q_kvar)[1][0]
    assert (outcome.metrics["loss_kw"], expected) == pytest.approx((153, 210), abs=0.5)
    assert outcome.metrics["loss_kw_if_nearest"] == pytest.approx(expected, rel=1e-6)
    assert any("the loss would be 210.0 kW, not 152.9" in warning for warning in outcome.warnings)


def test_shares_that_follow_the_nearest_station_need_no_second_figure():
    outcome = solved("study=muthukannan stations.shares=nearest stations.count=2 capacitors.count=0")[0]
    assert "loss_kw_if_nearest" not in outcome.metrics and not outcome.warnings


def test_the_charging_that_outages_prevent_is_not_offset_by_vehicles_that_discharge(tmp_path):
    plan = "kind,bus\nstation,10\nstation,23\nstation,28"
    both, charging = (
        evaluated(f"case=6 {more}", tmp_path, plan).metrics["charging_cost_loss"]
        for more in ("", "fleet.discharge_kw=0")
    )
    assert both == pytest.approx(charging, rel=1e-3)
    fleet, scenarios = study_of("case=6").fleet, model_of("case=6").scenarios
    _, hours, kw = fleet.sessions(Draws(np.random.default_rng(0)).uniform(5, 400_000)[:, None])
    assert scenarios.charged_kwh_per_day == pytest.approx(200 * (hours * kw.clip(0)).mean(), rel=0.005)
    assert scenarios.fleet_kwh_per_day / scenarios.charged_kwh_per_day == pytest.approx(0.93, abs=0.005)


def test_a_plugins_objective_may_have_an_option_named_terms():
    class Series:
        unit, sense, terms = "kW", "min", 3

        def __call__(self, assessment):
            return self.terms * assessment.mean(assessment.loss_kw)

    plan = Plans.of("dg", "dispatchable", np.array([[5]]))
    outcome = assess(model_of("study=dg_siting"), plan, {"series": Series()})
    assert outcome.baseline["series"] == pytest.approx(3 * 202.677, abs=0.01)
