"""How much faster a long search is on two Dask workers than on one, each with one thread.

    .venv/bin/python benchmarks/workers.py [--workers 2] [OVERRIDES]

It times the first layer's search, without the start of the cluster, and checks that the fronts are identical.
"""

import argparse
import time
from dataclasses import asdict

import numpy as np
from studies import study_of

from evcs_core.planner import build_model
from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans
from evcs_flows.runner.choices import Dask

LONG_SEARCH = ["case=1", "stations.count=5", "optimizer=exhaustive"]
WARM_UP = "case=1"


def search(overrides, runner):
    study = study_of(overrides)
    layer = next(iter(study.searches))
    landscape = study.landscape(build_model(study), layer, Plans.nothing())
    started = time.perf_counter()
    front = search_layer(landscape, study.search, layer, runner=runner)
    return front, time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("overrides", nargs="*", default=LONG_SEARCH)
    options = parser.parse_args()
    results = []
    for workers in (1, options.workers):
        started = time.perf_counter()
        with Dask(workers=workers).opened() as runner:
            search(WARM_UP, runner)
            ready = time.perf_counter() - started
            front, seconds = search(" ".join(options.overrides), runner)
            assert not runner.given_up
        print(
            f"{workers} worker(s): {front.evaluations:,} plans in {seconds:.1f} s, after {ready:.1f} s to start"
        )
        results.append((asdict(front), seconds))
    (one, slow), (several, fast) = results
    np.testing.assert_equal(several, one)
    print(f"{slow / fast:.2f} times as fast, with an identical front")


if __name__ == "__main__":
    main()
