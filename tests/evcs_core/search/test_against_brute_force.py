"""Searches on small random feeders, against plain loops round an independent power flow."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import minimize
from studies import impedance_matrix_flow, random_feeder, solved_on

SEEDS = range(4)
SEARCHES = ["optimizer=exhaustive", "optimizer.prove=false"]
TWO_LAYERS = (
    "study=stations_and_pv fleet=none stations.count=2 stations.kw=250 stations.one_per_zone=false "
    "dg.count=2 dg.technology=dispatchable dg.kw=600 limits.enforce=false "
)
BOTH = "[loss_kw,voltage_deviation_pu]"


def figures(feeder, plans):
    """Loss, deviation and lowest voltage of plans that are lists of (bus, added kW)."""
    p_kw = np.tile(feeder.p_kw, (len(plans), 1))
    for row, plan in zip(p_kw, plans, strict=True):
        for bus, kw in plan:
            row[bus] += kw
    vm_pu, loss_kw = impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)
    return np.column_stack([loss_kw, np.abs(1 - vm_pu).sum(axis=1), vm_pu.min(axis=1)])


def pairs(feeder, kw):
    return [[(bus, kw) for bus in pair] for pair in combinations(range(1, feeder.bus_ids.size), 2)]


def pareto(costs):
    kept = [row for row in costs if not ((costs <= row).all(axis=1) & (costs < row).any(axis=1)).any()]
    return np.array(sorted(map(tuple, kept)))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_joint_front_is_that_of_all_plans(seed, search):
    feeder = random_feeder(seed)
    every = figures(feeder, [a + b for a, b in product(pairs(feeder, 250), pairs(feeder, -600))])
    front = solved_on(feeder, f"{TWO_LAYERS} layers=joint {search}")[1]["joint"]
    assert front.value == pytest.approx(pareto(every[:, :2]) * [24, 1], rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_limit_that_binds_leaves_the_front_of_the_plans_that_keep_it(seed):
    feeder = random_feeder(seed)
    v_min = figures(feeder, [[]])[0, 2] - 1e-4
    overrides = f"{TWO_LAYERS} dg.kw=100 layers=joint limits.enforce=true limits.v_min={v_min}"
    every = figures(feeder, [a + b for a, b in product(pairs(feeder, 250), pairs(feeder, -100))])
    kept = every[every[:, 2] >= v_min]
    assert 0 < len(kept) < len(every)
    assert solved_on(feeder, overrides)[1]["joint"].value == pytest.approx(
        pareto(kept[:, :2]) * [24, 1], rel=1e-6
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_nested_scores_each_upper_plan_with_the_answer_that_the_lower_layer_prefers(seed):
    feeder, answered = random_feeder(seed), []
    for stations in pairs(feeder, 250):
        lower = figures(feeder, [stations + generators for generators in pairs(feeder, -600)])
        answered.append(lower[lower[:, 1].argmin(), 0])
    objectives = "layers.upper.objectives=[loss_kw] layers.lower.objectives=[voltage_deviation_pu]"
    outcome, fronts = solved_on(feeder, f"{TWO_LAYERS} layers=nested {objectives}")
    assert outcome.metrics["loss_kw"] == pytest.approx(min(answered), rel=1e-7)
    assert (fronts["nested"].evaluations, fronts["nested"].exhaustive) == (28 * 28, True)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", SEEDS)
def test_stepped_sizes_are_the_best_of_all(seed, search):
    feeder, sizes = random_feeder(seed), list(product(range(0, -1201, -300), repeat=2))
    plans = [list(zip(pair, kw, strict=True)) for pair in combinations(range(1, 9), 2) for kw in sizes]
    for column, objective in enumerate(["loss_kw", "voltage_deviation_pu"]):
        overrides = (
            f"study=dg_siting dg.count=2 dg.max_kw=1200 dg.step_kw=300 layers.upper.objectives=[{objective}]"
        )
        found = solved_on(feeder, f"{overrides} {search}")[0].metrics[objective]
        assert found == pytest.approx(figures(feeder, plans)[:, column].min(), rel=1e-6)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", SEEDS[:2])
def test_free_sizes_under_a_binding_limit_are_those_of_a_constrained_solver(seed, search):
    feeder = random_feeder(seed, buses=7, q_kvar=np.zeros(7))
    total = round(feeder.p_kw.sum())

    def solve(pair, first):
        p_kw = feeder.p_kw.copy()
        p_kw[list(pair)] -= total * np.array([first[0], 1 - first[0]])
        return impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)

    def best(v_max):
        found = []
        for pair in combinations(range(1, 7), 2):
            limit = {"type": "ineq", "fun": lambda x, pair=pair: 1e3 * (v_max - solve(pair, x)[0][0, 1:])}
            result = minimize(
                lambda x, pair=pair: solve(pair, x)[1][0], [0.5], bounds=[(0, 1)], constraints=limit
            )
            found += [(result.fun, solve(pair, result.x)[0][0, 1:].max())] * bool(result.success)
        return min(found)

    free_kw, highest = best(2)
    v_max = (1 + highest) / 2
    least_kw = best(v_max)[0]
    assert least_kw > 1.001 * free_kw
    overrides = f"study=dg_siting dg.count=2 dg.total_kw={total} limits.enforce=true limits.v_max={v_max}"
    outcome = solved_on(feeder, f"{overrides} {search}")[0]
    assert outcome.feasible and outcome.metrics["loss_kw"] == pytest.approx(least_kw, rel=2e-3)


@pytest.mark.parametrize(
    ("selection", "regret"),
    [
        ("fuzzy", lambda shortfall: shortfall.sum(axis=1)),
        ("minmax", lambda shortfall: shortfall.max(axis=1)),
        ("weights selection.weights.loss_kw=9", lambda shortfall: shortfall @ [9, 1]),
    ],
)
def test_each_selection_takes_the_plan_of_its_formula(selection, regret):
    feeder = random_feeder(1, buses=14)
    front = pareto(figures(feeder, pairs(feeder, -1500))[:, :2])
    overrides = f"study=dg_siting dg.count=2 dg.kw=1500 layers.upper.objectives={BOTH} selection={selection}"
    assert len(front) > 2
    expected = front[regret((front - front.min(axis=0)) / np.ptp(front, axis=0)).argmin(), 0]
    assert solved_on(feeder, overrides)[0].metrics["loss_kw"] == pytest.approx(expected)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", SEEDS[:2])
def test_the_number_of_generators_is_the_best_of_all_numbers(seed, search):
    feeder = random_feeder(seed)
    plans = [[(bus, -500) for bus in at] for count in range(6) for at in combinations(range(1, 9), count)]
    loss_kw = figures(feeder, plans)[:, 0]
    outcome, fronts = solved_on(feeder, f"study=dg_siting dg.count=5 dg.min_count=0 dg.kw=500 {search}")
    assert outcome.plan.bus[0].tolist() == [bus for bus, _ in plans[loss_kw.argmin()]]
    assert 0 < outcome.plan.kind.size < 5 and fronts["upper"].evaluations <= len(plans)
