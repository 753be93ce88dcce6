from dataclasses import replace

import numpy as np
import pytest
from studies import impedance_matrix_flow, model_of, random_feeder, stations_at

from evcs_core import InputError
from evcs_core.grid.short_circuit import short_circuit_ka
from evcs_core.limits.risk import limit_report
from evcs_core.limits.settings import Limits
from evcs_core.limits.violation import violation
from evcs_core.model import Model
from evcs_core.objectives.land import LandCost
from evcs_core.objectives.scoring import score
from evcs_core.siting.plans import Plans
from evcs_core.siting.sites import Sites

SNAPSHOT = "case=6 fleet=none stations.kw=1"


def snapshot(feeder, **limits):
    return Model(
        feeder, Sites.at(np.flatnonzero(~feeder.is_source)), model_of(SNAPSHOT).scenarios, Limits(**limits)
    )


def line(**given):
    """Two buses, 1,000 kW, and next to no impedance."""
    columns = {"p_kw": [0, 1000], "q_kvar": 0, "r_pu": 1e-6, "x_pu": 1e-6}
    return random_feeder(0, buses=2, **(columns | given))


@pytest.mark.parametrize("risk", [0, 0.05, 0.3])
def test_the_screened_verdict_is_that_of_solving_every_draw_with_another_solver(risk):
    model = model_of(f"case=6 uncertainty.stress_days=200 limits.risk={risk} limits.v_min=0.901")
    rng, feeder = np.random.default_rng(1), model.feeder
    sites = [sorted(rng.choice(np.arange(2, 34), 3, replace=False)) for _ in range(14)]
    expected = []
    for plan in sites:
        p_kw = np.tile(feeder.p_kw, (24 * 200, 1))
        p_kw[:, feeder.positions(plan)] += model.scenarios.stress[..., 3:].reshape(-1, 3)
        broken = impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)[0].min(axis=1) < 0.901
        expected.append(broken.reshape(24, 200).mean(axis=1).max())
    plans = stations_at(model, *sites)
    assert 0 < np.mean(np.array(expected) > risk) < 1
    assert (violation(model, plans) > 0).tolist() == [chance > risk for chance in expected]
    assert [limit_report(model, plans[[at]]).risk for at in range(14)] == pytest.approx(expected)


def test_screening_agrees_with_every_draw_when_pv_and_background_load_push_both_ways():
    base, rng = model_of("uncertainty.stress_days=300"), np.random.default_rng(2)
    stress = base.scenarios.stress.copy()
    stress[..., 1] = rng.uniform(0.2, 0.9, stress.shape[:2])
    limits = Limits(v_min=0.905, v_max=1.02, rating_kva=4200)
    model = replace(base, scenarios=replace(base.scenarios, stress=stress), limits=limits)
    plans = Plans.of("dg", "pv", rng.integers(1, 33, (40, 2)), kw=rng.uniform(100, 2500, (40, 2)))
    expected = [not limit_report(model, plans[[at]]).feasible for at in range(40)]
    assert 5 < sum(expected) < 35
    assert (violation(model, plans) > 0).tolist() == expected


@pytest.mark.parametrize(
    ("feeder", "limits", "name"),
    [
        (line(rating_kva=1200), {}, "thermal"),
        (line(), {"rating_kva": 1200}, "thermal"),
        (line(rating_a=1200 / 11 / np.sqrt(3)), {}, "current"),
        (line(base_kv=[33, 11], tap=1.05), {"rating_a": 1200 * 1.05 / 11 / np.sqrt(3)}, "current"),
    ],
)
def test_a_rating_binds_exactly_where_the_flow_reaches_it(feeder, limits, name):
    model = snapshot(feeder, **limits)
    plans = stations_at(model, [2], [2], kw=np.array([[199.9], [212]]))
    assert violation(model, plans) == pytest.approx([0, 0.01], abs=1e-5)
    report = limit_report(model, plans[[1]])
    assert f"{name} rating binds at branch 1–2: 101.0 %" in report.binding()


def test_where_the_feeder_is_already_overloaded_a_plan_may_add_only_the_worsening():
    model = snapshot(line(rating_kva=800))
    assert (violation(model, stations_at(model, [2], [2], kw=np.array([[7.9], [8.1]]))) > 0).tolist() == [
        False,
        True,
    ]
    assert "125.0 % of the rating at branch 1–2" in model.allowance.already_broken[0]


def test_the_short_circuit_level_is_that_of_the_bus_impedance_matrix():
    feeder, rng = random_feeder(3), np.random.default_rng(3)
    admittance = np.zeros((9, 9), complex)
    admittance[0, 0] = 200 / 1.1 / ((0.1 + 1j) / abs(0.1 + 1j))
    for one, other, y in zip(
        feeder.from_bus, feeder.to_bus, 1 / (feeder.r_pu + 1j * feeder.x_pu), strict=True
    ):
        admittance[np.ix_([one, other], [one, other])] += y * np.array([[1, -1], [-1, 1]])
    impedance, dg_pu = np.abs(np.linalg.inv(admittance)), rng.uniform(0, 2, (2, 9))
    expected = (1.1 + dg_pu @ impedance) / impedance.diagonal() / (np.sqrt(3) * 11)
    assert short_circuit_ka(feeder, 200, 0.1, 1000 * dg_pu) == pytest.approx(expected)


def test_a_dg_that_lifts_the_fault_level_past_the_limit_is_infeasible():
    model = snapshot(line(), short_circuit_ka=256 / 11 / np.sqrt(3))  # 6 MVA above the grid's own 250
    plans = Plans.of("dg", "dispatchable", np.array([[1], [1]]), kw=np.array([[990.0], [1010]]))
    assert (violation(model, plans) > 0).tolist() == [False, True]
    assert "short-circuit" in limit_report(model, plans[[1]]).binding()


def test_a_limit_in_amperes_needs_a_base_voltage():
    with pytest.raises(InputError, match="no base voltage"):
        _ = snapshot(line(base_kv=0), short_circuit_ka=25).allowance


def test_a_plan_with_no_solution_is_infeasible_even_if_limits_are_not_enforced():
    model = model_of(SNAPSHOT)
    plans = stations_at(model, [18], [18], kw=np.array([[100.0], [1e5]]))
    costs, violations = score(model, plans, {"land_cost": LandCost()}, enforce=False)
    assert costs[:, 0].tolist() == [56410.2, np.inf]
    assert violations[0] == 0 < violations[1] < np.inf
