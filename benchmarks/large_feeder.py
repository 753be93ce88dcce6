"""`study=large_feeder` from command to exit, and its fronts against optimizers that get ten times as long.

    python benchmarks/large_feeder.py [--times 10]

A peer's time is for its two searches alone, half each. It searches on the mean day and gets as many finalists as
`auto`, and places PV beside the stations that `auto` chose, so that the fronts can be compared.
"""

import argparse
import time
from dataclasses import dataclass, field, replace
from statistics import median
from tempfile import TemporaryDirectory

import moocore
import numpy as np
from measuring import run_cost, spread, timed
from pages import markdown
from studies import study_of

from evcs_core.planner import build_model
from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans

STUDY = "study=large_feeder"
PEERS = ("de", "pso", "ga")
# Few weight vectors, since each run of a black box needs many rows to converge in 90 variables.
WEIGHT_STEPS = {"upper": 0.5, "lower": 0.25}
REPEATS, FEEDERS, CLUSTER_CORES = 3, 1000, 256


@dataclass
class ByTheClock:
    """Sets each run's budget from the speed of the run before, so that all together take at least `seconds`."""

    optimizer: object
    seconds: float
    runs: int
    rows_a_second: float = field(default=3000.0, init=False)

    def minimize(self, problem, rng):
        if problem.n_objectives > 1:
            problem.ranges()  # found once, and outside the time
        self.runs -= 1
        share, rows = self.seconds / (self.runs + 1), 0
        while self.seconds > 0 and not (
            rows and self.runs
        ):  # the last run is repeated until the time is used
            margin = 1.05 if not self.runs else 1.0
            rows = max(2000, int(margin * self.rows_a_second * min(share, self.seconds)))
            problem.budget, problem.spent, started = rows, 0, time.perf_counter()
            problem.solve(self.optimizer, rng)
            taken = time.perf_counter() - started
            self.seconds, self.rows_a_second = self.seconds - taken, rows / taken


def fronts_by_layer(seconds_each):
    study, chosen, found = study_of(STUDY), Plans.nothing(), {}
    model = build_model(study)
    for layer, step in WEIGHT_STEPS.items():
        landscape, searches = study.landscape(model, layer, chosen), {"auto": study.search}
        for name in PEERS:
            search = replace(study_of(f"{STUDY} optimizer={name}").search, weight_step=step)
            runs = len(search.weights(list(landscape.objectives)))
            searches[name] = replace(search, optimizer=ByTheClock(search.optimizer, seconds_each, runs))
        found[layer] = {
            name: timed(lambda: search_layer(landscape, search, layer))  # noqa: B023 (called at once)
            for name, search in searches.items()
        }
        front = found[layer]["auto"][1]
        chosen = front.plans.single(study.search.selection.select(front))
    return found


def hypervolumes(fronts):
    """Each objective is scaled from 0 to 1 over all the fronts, and the reference point is 1.1."""
    costs = [front.value * front.sign for front in fronts]
    low, high = np.vstack(costs).min(axis=0), np.vstack(costs).max(axis=0)
    return [moocore.hypervolume((each - low) / (high - low), ref=np.full(low.size, 1.1)) for each in costs]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=float, default=10, help="a peer's time over the whole command's")
    times = parser.parse_args().times
    with TemporaryDirectory() as home:
        run_cost(home, "study=dg_siting dg.count=1")
        seconds, peak_mb = zip(*(run_cost(home, STUDY) for _ in range(REPEATS)), strict=True)
    print(f"The whole command takes {spread(seconds, 1)} s and at most {max(peak_mb):,.0f} MB.\n")

    found = fronts_by_layer(times * median(seconds) / 2).values()
    volumes = [hypervolumes([front for _, front in layer.values()]) for layer in found]
    rows = [
        [
            f"`{name}`",
            f"{sum(layer[name][0] for layer in found):.0f}",
            f"{sum(layer[name][1].evaluations for layer in found):,}",
            *(f"{layer[at]:.3f}" for layer in volumes),
        ]
        for at, name in enumerate(("auto", *PEERS))
    ]
    print(markdown(["Optimizer", "Seconds", "Plans scored", "Hypervolume: stations", "PV"], rows))
    core_hours = FEEDERS * 2 * median(seconds) / 3600
    print(
        f"\nAn estimate, not a measurement: {FEEDERS:,} such feeders, as independent jobs on two cores each, need "
        f"{core_hours:.0f} core-hours, or {60 * core_hours / CLUSTER_CORES:.0f} minutes on {CLUSTER_CORES} cores. "
        "That takes the shared Prefect and MLflow servers to keep up, and leaves out the wait in a queue."
    )


if __name__ == "__main__":
    main()
