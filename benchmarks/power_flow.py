"""Cases per second against power-grid-model: two threads each, tolerance 1e-8, all voltages returned."""

import os
import time

os.environ["NUMBA_NUM_THREADS"] = str(THREADS := 2)

import numpy as np
from peers import power_grid_model
from power_grid_model import ComponentType

import evcs_core

EXACT_METHODS = ("iterative_current", "newton_raphson")
BUS_CASES = 3_000_000
REPEATS = 7


def timed(run):
    started = time.perf_counter()
    result = run()
    return time.perf_counter() - started, result


def compare(name):
    feeder = evcs_core.load_network(name)
    buses = feeder.bus_ids.size
    factor = np.random.default_rng(0).uniform(0.5, 1.2, (BUS_CASES // buses, buses))
    p_kw, q_kvar = factor * feeder.p_kw, factor * feeder.q_kvar
    model, update = power_grid_model(feeder)
    batch = update(p_kw, q_kvar)  # in the peer's fastest form, by columns, and outside its time

    def ours():
        return evcs_core.power_flow(feeder, p_kw, q_kvar, tol=1e-8).vm_pu

    def theirs(method):
        return model.calculate_power_flow(
            update_data=batch,
            calculation_method=method,
            error_tolerance=1e-8,
            max_iterations=100,
            threading=THREADS,
            output_component_types={ComponentType.node: ["u_pu"]},
        )[ComponentType.node]["u_pu"]

    fastest = min(EXACT_METHODS, key=lambda method: min(timed(lambda: theirs(method))[0] for _ in range(2)))
    difference = np.abs(ours() - theirs(fastest)).max()
    seconds = np.array([(timed(ours)[0], timed(lambda: theirs(fastest))[0]) for _ in range(REPEATS)])
    rates, ratios = len(p_kw) / np.median(seconds, axis=0), seconds[:, 1] / seconds[:, 0]
    return (
        f"| {name} | {rates[0]:,.0f} | {rates[1]:,.0f} ({fastest}) | "
        f"{np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f}) | {difference:.0e} |"
    )


if __name__ == "__main__":
    print(
        "| Feeder | Ours, cases/s | power-grid-model, cases/s | Ratio: median (range) | Greatest difference, p.u. |"
    )
    print("|---|---:|---:|---:|---:|")
    for feeder_name in ("case33bw", "case118zh", "case1197"):
        print(compare(feeder_name), flush=True)
