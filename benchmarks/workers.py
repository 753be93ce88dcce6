"""How much faster a long search is on two Dask workers than on one, each with one thread.

    .venv/bin/python benchmarks/workers.py [--workers 2] [OVERRIDES]

It times the first layer's search, without the start of the cluster, and checks that the fronts are identical.
Processes that each do a search of their own, with no Dask, show what the machine's cores can give.
"""

import argparse
import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from multiprocessing import get_context

os.environ.update(NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np
from measuring import spread
from pages import markdown
from studies import study_of

from evcs_core.planner import build_model
from evcs_core.runner import IN_PROCESS
from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans
from evcs_flows.runner.choices import Dask

LONG_SEARCH = ["case=1", "stations.count=5", "optimizer=exhaustive"]
WARM_UP = "case=1 stations.count=4"


def search(overrides, runner):
    study = study_of(overrides)
    layer = next(iter(study.searches))
    landscape = study.landscape(build_model(study), layer, Plans.nothing())
    started = time.perf_counter()
    front = search_layer(landscape, study.search, layer, runner=runner)
    return front, time.perf_counter() - started


def apart(pool, count):
    """The mean seconds of so many searches that run at once."""
    return np.mean([seconds for _, seconds in pool.map(search, [WARM_UP] * count, [IN_PROCESS] * count)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("overrides", nargs="*", default=LONG_SEARCH)
    options = parser.parse_args()
    overrides, count, rounds = " ".join(options.overrides), options.workers, []
    with (
        Dask(workers=1).opened() as one,
        Dask(workers=count).opened() as several,
        ProcessPoolExecutor(count, get_context("spawn")) as pool,
    ):
        search(WARM_UP, one), search(WARM_UP, several), apart(pool, count)
        for _ in range(options.repeats):
            (front, slow), (same, fast) = search(overrides, one), search(overrides, several)
            np.testing.assert_equal(asdict(same), asdict(front))
            rounds.append((slow, fast, slow / fast, count * apart(pool, 1) / apart(pool, count)))
        assert not (one.given_up or several.given_up)
    header = ["1 worker, s", f"{count} workers, s", "Times as fast", f"{count} independent processes"]
    row = [f"{front.evaluations:,}", *(spread(column) for column in zip(*rounds, strict=True))]
    print(markdown(["Plans", *header], [row]))


if __name__ == "__main__":
    main()
