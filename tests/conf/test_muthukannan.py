import csv
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from shared_files import shared_file
from studies import evaluated, impedance_matrix_flow, model_of, solved

GREATEST_COVERAGE_PCT = [40.3, 62.3, 76.7, 90.7, 97.3, 100, 100, 100]
SEARCH = "study=muthukannan optimizer.max_work=5e8"


def papers_plan(count):
    with shared_file("answers/muthukannan_plans.csv").open() as file:
        return list(csv.DictReader(file))[count - 1]


def as_csv(plan, capacitors=True):
    stations = zip(plan["road_nodes"].split(), plan["station_kva"].split(), strict=True)
    rows = [f"station,{int(node) + 1},{0.95 * float(kva)}," for node, kva in stations]
    if capacitors:
        sized = zip(plan["capacitor_buses"].split(), plan["capacitor_kvar"].split(), strict=True)
        rows += [f"capacitor,{bus},,{kvar}" for bus, kvar in sized]
    return "\n".join(["kind,bus,kw,kvar", *rows])


@pytest.mark.parametrize("count", range(1, 9))
def test_the_papers_plans_score_as_an_independent_solver_scores_them(count, tmp_path):
    plan = papers_plan(count)
    metrics = evaluated("study=muthukannan", tmp_path, as_csv(plan)).metrics
    for name, tolerance in (("loss_kw", 1e-3), ("voltage_deviation_pu", 1e-5), ("coverage_pct", 1e-9)):
        assert metrics[name] == pytest.approx(float(plan[name]), abs=tolerance)
    without = evaluated("study=muthukannan", tmp_path, as_csv(plan, capacitors=False)).metrics
    assert without["loss_kw"] == pytest.approx(float(plan["loss_kw_without_capacitors"]), abs=1e-3)


@pytest.mark.parametrize("count", range(1, 9))
def test_the_front_reaches_the_coverage_that_integer_programming_proves_greatest(count):
    access = model_of("study=muthukannan").access
    covers = (access.distance_km <= 60).T.astype(float)
    constraints = [
        LinearConstraint(np.hstack([covers, -np.eye(25)]), lb=0),
        LinearConstraint(np.r_[np.ones(25), np.zeros(25)], count, count),
    ]
    best = milp(
        np.r_[np.zeros(25), -10 * access.weight], constraints=constraints, integrality=1, bounds=Bounds(0, 1)
    )
    assert -best.fun == pytest.approx(GREATEST_COVERAGE_PCT[count - 1])
    assert solved(f"{SEARCH} stations.count={count}")[1]["upper"].value[:, 0].max() == pytest.approx(
        -best.fun
    )


@pytest.mark.parametrize("count", range(1, 9))
def test_the_front_holds_a_plan_that_dominates_the_papers(count):
    plan, front = papers_plan(count), solved(f"{SEARCH} stations.count={count}")[1]["upper"]
    gain = (np.array([float(plan[name]) for name in front.objective]) - front.value) * front.sign
    assert ((gain > -1e-9).all(axis=1) & (gain > 1e-2).any(axis=1)).any()
    assert front.plans.kw.sum(axis=1) == pytest.approx(760)


def test_shares_can_follow_the_nearest_demand():
    overrides = "study=muthukannan stations.count=2 stations.shares=nearest capacitors.count=0"
    plan, access = solved(overrides)[0].plan, model_of(overrides).access
    first, second = access.distance_km[plan.site[0]]
    assert plan.kw[0] == pytest.approx(
        [76 * access.weight[way].sum() for way in (first <= second, first > second)]
    )


def test_the_compromise_improves_on_the_feeder_with_nothing_built():
    outcome = solved(f"{SEARCH} stations.count=4")[0]
    assert all(outcome.metrics[name] < outcome.baseline[name] for name in ("loss_kw", "voltage_deviation_pu"))
    assert outcome.metrics["coverage_pct"] > 75.7


def test_one_station_at_node_21_has_the_loss_and_deviation_of_table_8(tmp_path):
    metrics = evaluated("study=muthukannan", tmp_path, "kind,bus,kw\nstation,22,760").metrics
    assert metrics["loss_kw"] == pytest.approx(226.3, abs=0.05)
    assert 100 * metrics["voltage_deviation_pu"] / 33 == pytest.approx(5.340909, abs=0.002)


def test_pso_ds_ends_on_a_plan_that_is_better_than_the_best_run_of_table_11():
    metrics = solved("study=muthukannan stations.count=8 optimizer=pso_ds budget=10000")[0].metrics
    assert metrics["coverage_pct"] >= 99.5 and metrics["loss_kw"] < 176.2
    assert metrics["voltage_deviation_pu"] < 1.1163


def test_the_front_in_three_objectives_is_that_of_brute_force():
    overrides = (
        "study=muthukannan stations.count=2 stations.shares=equal capacitors.count=0 limits.enforce=false"
    )
    model, pairs = model_of(overrides), np.array(list(combinations(range(25), 2)))
    added_kw = 380 * np.eye(33)[pairs + 1].sum(axis=1)
    loads = model.feeder.p_kw + added_kw, model.feeder.q_kvar + added_kw * np.tan(np.arccos(0.95))
    vm_pu, loss_kw = impedance_matrix_flow(model.feeder, *loads)
    coverage_pct = 10 * (model.access.distance_km[pairs].min(axis=1) <= 60) @ model.access.weight
    costs = np.c_[-coverage_pct.round(9), loss_kw, np.abs(1 - vm_pu).sum(axis=1)]
    beaten = ((costs[:, None] >= costs).all(axis=2) & (costs[:, None] > costs).any(axis=2)).any(axis=1)
    front = solved(overrides)[1]["upper"]
    assert sorted(front.plans.site.tolist()) == pairs[~beaten].tolist() and len(front.plans) > 3
