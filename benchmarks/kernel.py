"""The sweep's share of the machine's arithmetic peak on one thread, and of vector instructions in its machine code."""

import os
import re

os.environ["NUMBA_NUM_THREADS"] = "1"

import numba
import numpy as np
from measuring import spread, timed
from pages import markdown

import evcs_core
from evcs_core.grid import sweep
from evcs_core.grid.lanes import LANES, load, store
from evcs_core.grid.paths import along_paths, below

OPERATIONS = 24  # additions, multiplications and divisions for one bus in one iteration of `_settle`
TOL, BUS_CASES, STEPS, CHAINS, REPEATS = 1e-8, 300_000, 10_000_000, 6, 7


@numba.njit
def multiply_add(values, steps):
    """Enough independent chains of fused multiply-adds to fill the processor's pipelines, all in registers."""
    a, b, c, d, e, f = (
        load(values, 0),
        load(values, 1),
        load(values, 2),
        load(values, 3),
        load(values, 4),
        load(values, 5),
    )
    for _ in range(steps):
        a, b, c, d, e, f = (
            a * 0.5 + 1.0,
            b * 0.5 + 1.0,
            c * 0.5 + 1.0,
            d * 0.5 + 1.0,
            e * 0.5 + 1.0,
            f * 0.5 + 1.0,
        )
    store(values, 0, a + b + c + d + e + f)


def iterations(feeder, p_kw, q_kvar):
    """The mean number that a case needs, by the same equations in NumPy."""
    tree, counts = feeder.tree, []
    for p, q in zip(p_kw[:, None, tree.bus], q_kvar[:, None, tree.bus], strict=True):
        v, change, count = tree.start[None], np.inf, 0
        while change >= TOL:
            current = 0 * v
            for _ in range(20):  # the kernel's backward pass settles the losses exactly, leaves first
                flow_p, flow_q = (
                    below(tree, s + z * current) - z * current for s, z in ((p, tree.r), (q, tree.x))
                )
                current = (flow_p**2 + flow_q**2) / v
            drop = 2 * (tree.r * flow_p + tree.x * flow_q) + (tree.r**2 + tree.x**2) * current
            new = tree.start - along_paths(tree, drop)
            v, change, count = new, np.abs(new - v).max(), count + 1
        counts.append(count)
    return np.mean(counts)


def row(name):
    feeder = evcs_core.load_network(name)
    factor = np.random.default_rng(0).uniform(0.5, 1.2, (BUS_CASES // feeder.p_kw.size, feeder.p_kw.size))
    p_kw, q_kvar, values = factor * feeder.p_kw, factor * feeder.q_kvar, np.ones((CHAINS, LANES))
    runs = (
        lambda: [evcs_core.power_flow(feeder, p_kw, q_kvar, TOL) for _ in range(10)],
        lambda: multiply_add(values, STEPS),
    )
    seconds = np.array([[timed(run)[0] for run in runs] for _ in range(REPEATS + 1)])[1:]
    count = iterations(feeder, p_kw[:20], q_kvar[:20])
    ours, peak = (
        np.array([10 * factor.size * count * OPERATIONS, 2 * CHAINS * LANES * STEPS]) / seconds / 1e9
    ).T
    return [
        name,
        f"{count:.1f}",
        f"{np.median(ours):.1f}",
        f"{np.median(peak):.1f}",
        spread(100 * ours / peak, 0),
    ]


def vector_instructions():
    """Of x86's floating-point arithmetic: those on whole vectors, and those on one number."""
    settle = numba.njit(error_model="numpy")(
        sweep._settle.py_func
    )  # code from the disk cache cannot be listed
    tree = evcs_core.load_network("case33bw").tree
    settle.compile((numba.typeof(tree), numba.float64[:, :, ::1], numba.float64))
    code = settle.inspect_asm(settle.signatures[0])
    kinds = re.findall(r"\bv?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)([ps])d\b", code)
    return kinds.count("p"), kinds.count("s")


if __name__ == "__main__":
    header = ["Feeder", "Iterations", "GFLOP/s", "Peak, GFLOP/s", "Share of the peak, %"]
    print(markdown(header, map(row, ("case33bw", "case118zh", "case1197"))))
    print(
        "\nThe sweep's machine code has {} arithmetic instructions on vectors and {} on single numbers.".format(
            *vector_instructions()
        )
    )
