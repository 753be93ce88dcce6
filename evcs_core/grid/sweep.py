"""The backward/forward sweep, on blocks of `LANES` cases.

It iterates the branch flow equations (Baran and Wu 1989), which are exact on a tree, in active power,
reactive power and squared voltage. An error in voltage reaches the next iterate only through the losses,
so this needs about half the iterations of summing complex currents.

The kernels that call one another stand in this one file because Numba's disk cache notices a change only
in the file of the function that it compiled.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiled import kernel
from .lanes import LANES, Lanes, any_positive, fill, greater, lesser, load, magnitude, sqrt, store, where_less
from .tree import Tree

MAX_ITERATIONS = 300
LOSS, DEVIATION, GREATEST_DEVIATION, UNDER, OVER, STABILITY, THERMAL, CURRENT = range(8)


class Bounds(NamedTuple):
    """Limits by node. Ratings are inverted, so that 0 means none and a product gives the loading."""

    v_min: Floats
    v_max: Floats
    per_kva: Floats
    per_current: Floats  # of the referred current: kVA over the node's voltage
    most_thermal: Floats  # the loading allowed
    most_current: Floats


class Background(NamedTuple):
    """By node: the load that follows the background channel, and the fixed generation."""

    p_kw: Floats
    q_kvar: Floats
    gen_kw: Floats
    gen_kvar: Floats
    channel: int


class Injections(NamedTuple):
    """By plan and column: `node` draws `kw` and `kvar` times the value of the `channel`."""

    node: Ints
    kw: Floats
    kvar: Floats
    channel: Ints


@kernel
def _workspace(nodes: int) -> Floats:
    """Five arrays of (nodes, LANES) that start on a cache line: loads p and q, flows p and q, voltage."""
    size = 5 * nodes * LANES
    memory = np.empty(size + 8)
    skip = (8 - (np.intp(memory.ctypes.data) // 8) % 8) % 8
    return memory[skip : skip + size].reshape((5, nodes, LANES))


@kernel
def _settle(tree: Tree, work: Floats, tol: float) -> Lanes:
    """Leave squared node voltages in `work[4]` and return the loss, which is NaN where there is no solution.

    A lane stops changing once it has converged or collapsed, however long its neighbours go on.
    """
    p, q, flow_p, flow_q, v = work[0], work[1], work[2], work[3], work[4]
    parent, r, x, g, b = tree.parent, tree.r, tree.x, tree.g, tree.b
    for node in range(parent.size):
        store(v, node, tree.start[node])
        store(flow_p, node, load(p, node) + g[node] * tree.start[node])
        store(flow_q, node, load(q, node) - b[node] * tree.start[node])
    active, result = fill(1.0), fill(np.nan)
    for _ in range(MAX_ITERATIONS):
        loss = fill(0.0)
        for node in range(parent.size - 1, tree.sources - 1, -1):
            i = np.uintp(node)  # unsigned, to spare the test for a negative index
            arriving_p, arriving_q = load(flow_p, i), load(flow_q, i)
            per_v = 1.0 / load(v, i)  # apart, so that the slow division need not wait for the child's flow
            current = (arriving_p * arriving_p + arriving_q * arriving_q) * per_v
            sent_p, sent_q = arriving_p + r[i] * current, arriving_q + x[i] * current
            loss = loss + r[i] * current
            drop = r[i] * (arriving_p + sent_p) + x[i] * (arriving_q + sent_q)
            up = parent[i]
            store(flow_p, up, load(flow_p, up) + sent_p)
            store(flow_q, up, load(flow_q, up) + sent_q)
            store(flow_p, i, drop)  # the flow is spent, and its place carries the drop to the forward pass
        change, lowest = fill(0.0), fill(1.0)
        for node in range(tree.sources, parent.size):
            i = np.uintp(node)
            old = load(v, i)
            new = where_less(0.0, active, load(v, parent[i]) - load(flow_p, i), old)
            change, lowest = greater(change, magnitude(new - old)), lesser(lowest, new)
            store(v, i, new)
            store(flow_p, i, load(p, i) + g[i] * new)
            store(flow_q, i, load(q, i) - b[i] * new)
        active = where_less(0.0, lowest, where_less(magnitude(loss), np.inf, active, 0.0), 0.0)
        result = where_less(0.0, active, where_less(change, tol, loss, result), result)
        active = where_less(change, tol, 0.0, active)
        if not any_positive(active):
            break
    for node in tree.lossy:
        result = result + tree.lost[node] * load(v, node)
    return result


@kernel
def _branch_flows(tree: Tree, work: Floats) -> Lanes:
    """After `_settle`: leave each branch's greater end kVA in `work[2]` and its greater end current in
    `work[3]`, and return the lowest voltage stability index (Chakravorty and Das 2001)."""
    flow_p, flow_q, v = work[2], work[3], work[4]
    stability = fill(np.inf)
    for i in range(tree.parent.size - 1, tree.sources - 1, -1):
        up, r, x = tree.parent[i], tree.r[i], tree.x[i]
        p, q, here, there = load(flow_p, i), load(flow_q, i), load(v, i), load(v, up)
        current = (p * p + q * q) / here
        sent_p, sent_q = p + r * current, q + x * current
        store(flow_p, up, load(flow_p, up) + sent_p)
        store(flow_q, up, load(flow_q, up) + sent_q)
        near_q, far_q = sent_q - tree.charging[i] * there, q + tree.charging[i] * here
        near_p, far_p = sent_p + tree.leakage[i] * there, p - tree.leakage[i] * here
        near, far = near_p * near_p + near_q * near_q, far_p * far_p + far_q * far_q
        store(flow_p, i, sqrt(greater(near, far)))
        store(flow_q, i, sqrt(greater(near / there, far / here)))
        across = p * x - q * r
        index = there * there - 4.0 * (across * across + (p * r + q * x) * there)
        stability = lesser(stability, index * tree.ratio[i] ** 4)
    return stability


@kernel
def solve_cases(
    start: int,
    stop: int,
    tree: Tree,
    p_kw: Floats,
    q_kvar: Floats,
    gen_kw: Floats,
    gen_kvar: Floats,
    tol: float,
    vm_pu: Floats,
    loss_kw: Floats,
    converged: Bools,
    branch_flows: Floats,
) -> None:
    """Blocks `start` to `stop` of the cases (cases, buses). `branch_flows` is (2, cases, branches) or empty."""
    cases, nodes = p_kw.shape
    work, loss = _workspace(nodes), np.empty((1, LANES))
    p, q, v, node = work[0], work[1], work[4], tree.node
    for first in range(start * LANES, stop * LANES, LANES):
        for lane in range(LANES):
            case = min(first + lane, cases - 1)
            for bus in range(nodes):
                i = np.uintp(node[bus])
                p[i, lane] = p_kw[case, bus] - gen_kw[bus]
                q[i, lane] = q_kvar[case, bus] - gen_kvar[bus]
        lost = _settle(tree, work, tol)
        store(loss, 0, lost)
        if branch_flows.size:
            _branch_flows(tree, work)
        for j in range(nodes):
            store(v, j, sqrt(load(v, j)) * tree.ratio[j] + lost * 0.0)
        for lane in range(min(LANES, cases - first)):
            case = first + lane
            loss_kw[case], converged[case] = loss[0, lane], not np.isnan(loss[0, lane])
            for bus in range(nodes):
                vm_pu[case, bus] = v[np.uintp(node[bus]), lane]
            if branch_flows.size:
                for j in range(tree.sources, nodes):
                    for part in range(2):
                        branch_flows[part, case, tree.branch[j]] = (
                            work[2 + part, j, lane] + 0.0 * loss[0, lane]
                        )


@kernel
def solve_plans(
    start: int,
    stop: int,
    tree: Tree,
    background: Background,
    units: Injections,
    points: Floats,
    first_point: Ints,
    bounds: Bounds,
    tol: float,
    figures: Floats,
) -> None:
    """Blocks `start` to `stop` of every plan at its run of `points` (points, channels).

    Loads are built here and voltages reduced here, so nothing of size cases × buses exists. `figures` is
    (figure, plans, points for each plan). Those from `STABILITY` on need the branches' flows, and may be left off.
    """
    count, plans, each = figures.shape
    nodes = tree.parent.size
    work, out = _workspace(nodes), np.empty((CURRENT + 1, LANES))
    p, q, v = work[0], work[1], work[4]
    plan_of, step_of = np.empty(LANES, np.int64), np.empty(LANES, np.int64)
    for first in range(start * LANES, stop * LANES, LANES):
        for lane in range(LANES):
            plan_of[lane], step_of[lane] = divmod(min(first + lane, plans * each - 1), each)
            out[0, lane] = points[first_point[plan_of[lane]] + step_of[lane], background.channel]
        scale = load(out, 0)
        for i in range(nodes):
            store(p, i, scale * background.p_kw[i] - background.gen_kw[i])
            store(q, i, scale * background.q_kvar[i] - background.gen_kvar[i])
        for lane in range(LANES):
            plan = plan_of[lane]
            point = first_point[plan] + step_of[lane]
            for unit in range(units.channel.shape[1]):
                value = points[point, units.channel[plan, unit]]
                p[units.node[plan, unit], lane] += value * units.kw[plan, unit]
                q[units.node[plan, unit], lane] += value * units.kvar[plan, unit]

        loss = _settle(tree, work, tol)
        deviation, greatest, under, over = fill(0.0), fill(0.0), fill(-np.inf), fill(-np.inf)
        for i in range(nodes):
            vm = sqrt(load(v, i)) * tree.ratio[i]
            deviation, greatest = deviation + magnitude(1.0 - vm), greater(greatest, magnitude(1.0 - vm))
            under, over = greater(under, bounds.v_min[i] - vm), greater(over, vm - bounds.v_max[i])
        store(out, LOSS, loss)
        store(out, DEVIATION, deviation)
        store(out, GREATEST_DEVIATION, greatest)
        store(out, UNDER, under)
        store(out, OVER, over)
        if count > STABILITY:
            store(out, STABILITY, _branch_flows(tree, work))
            thermal, current = fill(-1.0), fill(-1.0)
            for i in range(tree.sources, nodes):
                thermal = greater(thermal, load(work[2], i) * bounds.per_kva[i] - bounds.most_thermal[i])
                current = greater(current, load(work[3], i) * bounds.per_current[i] - bounds.most_current[i])
            store(out, THERMAL, thermal)
            store(out, CURRENT, current)
        for figure in range(count):
            store(out, figure, load(out, figure) + loss * 0.0)  # NaN where there is no solution
            for lane in range(LANES if first + LANES <= plans * each else plans * each - first):
                figures[figure, plan_of[lane], step_of[lane]] = out[figure, lane]
