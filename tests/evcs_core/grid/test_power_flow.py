"""The sweep on seeded random trees, against power-grid-model, the circuit laws and closed forms."""

import os
import subprocess
import sys

import numpy as np
import power_grid_model as pgm
import pytest

from evcs_core import InputError, make_feeder, power_flow

SEEDS = range(20)
BUS_COLUMNS = ("bus_ids", "p_kw", "q_kvar", "gen_kw", "gen_kvar", "shunt_kw", "shunt_kvar", "base_kv")
BRANCH_COLUMNS = ("from_bus", "to_bus", "r_pu", "x_pu", "b_pu", "tap")
RESULTS = ("vm_pu", "loss_kw", "converged", "branch_kva", "branch_a")


def random_tables(seed):
    """Arguments of `make_feeder` with every feature, in no order, and with branches pointing either way."""
    rng = np.random.default_rng(seed)
    buses, sources = rng.integers(5, 60), rng.integers(1, 4)
    ids = rng.choice(10_000, buses, replace=False)
    child = np.arange(sources, buses)
    ends = ids[rng.permuted([child, rng.integers(np.maximum(child - 6, 0), child)], axis=0)]

    def some(low, high, size):
        return rng.uniform(low, high, size) * (rng.random(size) < 0.3)

    tables = {
        "name": "random",
        "base_kva": 10_000.0,
        "sources": dict(zip(ids[:sources], rng.uniform(0.98, 1.06, sources), strict=True)),
        "bus_ids": ids,
        "p_kw": rng.uniform(0, 200, buses),
        "q_kvar": rng.uniform(-20, 100, buses),
        "gen_kw": some(0, 400, buses),
        "gen_kvar": some(-50, 50, buses),
        "shunt_kw": some(0, 20, buses),
        "shunt_kvar": some(-100, 200, buses),
        "base_kv": rng.choice([0.4, 11, 33], buses),
        "from_bus": ends[0],
        "to_bus": ends[1],
        "r_pu": rng.uniform(0.002, 0.03, child.size),
        "x_pu": rng.uniform(0.002, 0.03, child.size),
        "b_pu": some(0, 0.01, child.size),
        "tap": 1 + some(-0.05, 0.05, child.size),
    }
    return shuffled(tables, rng)


def shuffled(tables, rng):
    result = dict(tables)
    for columns in (BUS_COLUMNS, BRANCH_COLUMNS):
        order = rng.permutation(len(tables[columns[0]]))
        result |= {column: tables[column][order] for column in columns}
    return result


def random_loads(feeder, cases):
    scale = np.random.default_rng(1).uniform(-0.5, 1.5, (cases, 1))
    return scale * feeder.p_kw, scale * feeder.q_kvar


def solved_by_power_grid_model(tables):
    row = {bus: at for at, bus in enumerate(tables["bus_ids"])}
    start, end = (np.array([row[bus] for bus in tables[side]]) for side in ("from_bus", "to_bus"))
    nodes, volts = np.arange(len(row)), 1e3 * tables["base_kv"]
    ohms = volts[end] ** 2 / (1e3 * tables["base_kva"])
    data = {}

    def add(component, count, **columns):
        rows = pgm.initialize_array("input", component, count)
        rows["id"] = sum(map(len, data.values())) + np.arange(count)
        for column, values in columns.items():
            rows[column] = values
        data[component] = rows

    add("node", nodes.size, u_rated=volts)
    add(
        "generic_branch", end.size, from_node=start, to_node=end, from_status=1, to_status=1, k=tables["tap"],
        r1=tables["r_pu"] * ohms, x1=tables["x_pu"] * ohms, g1=0, b1=tables["b_pu"] / ohms, theta=0,
    )  # fmt: skip
    at_buses = {"count": nodes.size, "node": nodes, "status": 1}
    for component, p, q in (("sym_load", "p_kw", "q_kvar"), ("sym_gen", "gen_kw", "gen_kvar")):
        add(component, **at_buses, type=0, p_specified=1e3 * tables[p], q_specified=1e3 * tables[q])
    add("shunt", **at_buses, g1=1e3 * tables["shunt_kw"] / volts**2, b1=1e3 * tables["shunt_kvar"] / volts**2)
    held = tables["sources"]
    add("source", len(held), node=[row[bus] for bus in held], status=1, u_ref=list(held.values()), sk=1e30)
    result = pgm.PowerGridModel(data).calculate_power_flow(error_tolerance=1e-12)
    branch = result["generic_branch"]
    referred_a = branch["i_from"] * tables["tap"] * volts[start] / volts[end]
    return {
        "vm_pu": result["node"]["u_pu"],
        "loss_kw": (branch["p_from"] + branch["p_to"]).sum() / 1e3,
        "branch_kva": np.maximum(branch["s_from"], branch["s_to"]) / 1e3,
        "branch_a": np.maximum(referred_a, branch["i_to"]),
    }


def assert_identical(flow, rows, other, other_rows=slice(None)):
    for name in RESULTS:
        np.testing.assert_array_equal(getattr(flow, name)[rows], getattr(other, name)[other_rows])


def two_buses(**changes):
    tables = {"name": "two", "base_kva": 1000, "bus_ids": [1, 2], "p_kw": 0, "q_kvar": 0, "sources": {1: 1.0}}
    return make_feeder(**tables | {"from_bus": [1], "to_bus": [2], "r_pu": 0.03, "x_pu": 0.04} | changes)


@pytest.mark.parametrize("seed", SEEDS)
def test_voltages_loss_and_branch_flows_agree_with_power_grid_model(seed):
    tables = random_tables(seed)
    flow = power_flow(make_feeder(**tables), tol=1e-12, branches=True)
    for name, expected in solved_by_power_grid_model(tables).items():
        np.testing.assert_allclose(getattr(flow, name)[0], expected, rtol=1e-8, err_msg=name)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_power_sent_into_a_feeder_is_its_net_load_plus_its_loss(seed):
    tables = random_tables(seed)
    # Without reactive power, the kVA of one new branch above all old sources is the kW sent.
    tables |= dict.fromkeys(("q_kvar", "gen_kvar", "shunt_kvar", "x_pu", "b_pu"), 0.0)
    roots = list(tables["sources"])
    new = {"bus_ids": [-1, -2], "from_bus": [-2] * len(roots) + [-1], "to_bus": [*roots, -2]}
    new |= {column: [0, 0] for column in ("p_kw", "gen_kw", "shunt_kw", "base_kv")}
    new |= {"r_pu": [0] * (len(roots) + 1), "tap": [1] * (len(roots) + 1)}
    tables |= {column: np.r_[tables[column], values] for column, values in new.items()}
    feeder = make_feeder(**tables | {"sources": {-1: 1.02}})
    flow = power_flow(feeder, tol=1e-12, branches=True)
    drawn = feeder.p_kw - feeder.gen_kw + feeder.shunt_kw * flow.vm_pu[0] ** 2
    assert flow.branch_kva[0, -1] == pytest.approx(abs(drawn.sum() + flow.loss_kw[0]), abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_results_do_not_depend_on_the_order_of_buses_and_branches(seed):
    tables = random_tables(seed)
    feeders = make_feeder(**tables), make_feeder(**shuffled(tables, np.random.default_rng(99)))
    flows = [power_flow(feeder) for feeder in feeders]
    by_id = [flow.vm_pu[0, np.argsort(feeder.bus_ids)] for flow, feeder in zip(flows, feeders, strict=True)]
    np.testing.assert_allclose(*by_id, rtol=1e-12)
    np.testing.assert_allclose(flows[0].loss_kw, flows[1].loss_kw, rtol=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_results_do_not_depend_on_the_direction_of_branches(seed):
    tables = random_tables(seed)
    square = tables["tap"] ** 2  # the same transformer, seen from its other side
    turned = {
        "from_bus": tables["to_bus"], "to_bus": tables["from_bus"], "tap": 1 / tables["tap"],
        "r_pu": tables["r_pu"] * square, "x_pu": tables["x_pu"] * square, "b_pu": tables["b_pu"] / square,
    }  # fmt: skip
    flows = [power_flow(make_feeder(**given), branches=True) for given in (tables, tables | turned)]
    for name in ("vm_pu", "loss_kw", "branch_kva"):
        np.testing.assert_allclose(getattr(flows[0], name), getattr(flows[1], name), rtol=1e-11)


@pytest.mark.parametrize("size", [1, 7, 16, 17, 100])
def test_results_do_not_depend_on_the_batch_bit_for_bit(size):
    feeder = make_feeder(**random_tables(0))
    p, q = random_loads(feeder, 3000)
    whole = power_flow(feeder, p, q, branches=True)
    assert whole.converged.all()
    for first in (0, 1495, 3000 - size):
        rows = slice(first, first + size)
        assert_identical(whole, rows, power_flow(feeder, p[rows], q[rows], branches=True))


def test_results_do_not_depend_on_the_thread_count_bit_for_bit():
    code = """if True:
        import hashlib, numpy as np, evcs_core
        feeder = evcs_core.load_network("case69")
        flow = evcs_core.power_flow(feeder, feeder.p_kw * np.random.default_rng(0).random((5000, 69)))
        print(flow.converged.all(), hashlib.sha256(flow.vm_pu.tobytes() + flow.loss_kw.tobytes()).hexdigest())
    """
    one, three = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"NUMBA_NUM_THREADS": threads})
        for threads in "13"
    )
    assert one == three
    assert one.startswith(b"True")


@pytest.mark.parametrize("load", [1e7, -1e9, 1e300, np.inf, -np.inf, np.nan])
def test_a_case_without_a_solution_is_flagged_and_leaves_the_others_bit_identical(load):
    feeder = make_feeder(**random_tables(0))
    p, q = random_loads(feeder, 40)
    clean = power_flow(feeder, p, q, branches=True)
    bad = np.isin(np.arange(40), [0, 21, 39])
    p[bad, np.flatnonzero(~feeder.is_source)[0]] = load
    flow = power_flow(feeder, p, q, branches=True)
    assert flow.converged.tolist() == (~bad).tolist()
    assert all(np.isnan(getattr(flow, name)[bad]).all() for name in RESULTS if name != "converged")
    assert_identical(flow, ~bad, clean, ~bad)


@pytest.mark.parametrize("share", [0.5, 0.9, 0.99, 0.999, 1.001, 1.1])
def test_two_buses_follow_the_closed_form_up_to_the_nose_and_fail_beyond_it(share):
    r, z = 0.03, 0.05
    p = share / (2 * (r + z))  # the nose at unity power factor, in p.u.
    flow = power_flow(two_buses(), [0, 1000 * p])
    assert flow.converged[0] == (share < 1)
    if share < 1:
        half = 0.5 - r * p
        squared = half + np.sqrt(half**2 - (z * p) ** 2)
        assert flow.vm_pu[0, 1] == pytest.approx(np.sqrt(squared), abs=1e-6)
        assert flow.loss_kw[0] == pytest.approx(1000 * r * p**2 / squared, rel=1e-6)


def test_an_empty_batch_gives_empty_results():
    flow = power_flow(two_buses(), np.empty((0, 2)), np.empty((0, 2)), branches=True)
    assert [getattr(flow, name).shape for name in RESULTS] == [(0, 2), (0,), (0,), (0, 1), (0, 1)]


def test_a_single_bus_holds_its_set_point_without_loss():
    feeder = two_buses(bus_ids=[1], p_kw=5, sources={1: 1.04}, from_bus=[], to_bus=[])
    flow = power_flow(feeder, branches=True)
    assert (flow.vm_pu.tolist(), flow.loss_kw.tolist(), flow.converged.tolist()) == ([[1.04]], [0], [True])


def test_amperes_are_unknown_without_a_base_voltage():
    flow = power_flow(two_buses(p_kw=10), branches=True)
    assert np.isnan(flow.branch_a).all()
    assert flow.branch_kva[0, 0] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p_kw": np.ones((2, 3))}, "p_kw: the shape"),
        ({"p_kw": np.ones((2, 2)), "q_kvar": np.ones((3, 2))}, "q_kvar: 3 cases for the 2"),
        ({"tol": 0}, "tol: 0 is not allowed"),
    ],
)
def test_arguments_that_do_not_fit_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        power_flow(two_buses(), **arguments)
