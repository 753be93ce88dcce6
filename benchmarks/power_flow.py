"""Cases per second against power-grid-model and pandapower: two threads each, tolerance 1e-8, all voltages returned."""

import os

os.environ["NUMBA_NUM_THREADS"] = str(THREADS := 2)

import numpy as np
from measuring import spread, timed
from pages import markdown
from peers import pandapower_flow, power_grid_model
from power_grid_model import ComponentType

import evcs_core

EXACT_METHODS = ("iterative_current", "newton_raphson")
BUS_CASES = 3_000_000
PANDAPOWER_CASES = 10
REPEATS = 7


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
    runpp, few = pandapower_flow(feeder), slice(PANDAPOWER_CASES)
    runs = ours, lambda: theirs(fastest), lambda: runpp(p_kw[few], q_kvar[few])
    vm_pu, *others = (run() for run in runs)
    difference = max(np.abs(vm_pu[: len(other)] - other).max() for other in others)
    seconds = np.array([[timed(run)[0] for run in runs] for _ in range(REPEATS)])
    rates = np.array([len(p_kw), len(p_kw), PANDAPOWER_CASES]) / seconds
    return [
        name,
        f"{np.median(rates[:, 0]):,.0f}",
        f"{spread(rates[:, 0] / rates[:, 1], 1)}, `{fastest}`",
        spread(rates[:, 0] / rates[:, 2], 0),
        f"{difference:.0e}",
    ]


if __name__ == "__main__":
    header = [
        "Feeder",
        "Cases a second",
        "Times power-grid-model",
        "Times pandapower",
        "Greatest difference, p.u.",
    ]
    print(markdown(header, map(compare, ("case33bw", "case118zh", "case1197"))))
