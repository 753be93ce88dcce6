"""What each further job of a sweep costs beyond its own computing.

    .venv/bin/python benchmarks/sweep.py [--jobs 40] [OVERRIDES]

A short and a long sweep, each with an empty cache, differ by the further jobs alone. A job's own computing is
what its stages took to compute, without the writing of their files.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from measuring import EVCS, command_cost, spread
from pages import markdown

from evcs_flows.store import netcdf

SMALL_STUDY = ["study=dg_siting", "optimizer=de", "budget=1000"]


def sweep(home, jobs, overrides):
    """Seconds from command to exit, and seconds of computing."""
    shutil.rmtree(home / "cache", ignore_errors=True)
    cost = command_cost([EVCS, "-m", *overrides, f"seed=range({jobs})"], home, {"EVCS_HOME": str(home)})
    return cost.seconds, sum(float(netcdf.attribute(file, "seconds")) for file in home.glob("cache/*/*.nc"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=40)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("overrides", nargs="*", default=SMALL_STUDY)
    options = parser.parse_args()
    rounds = []
    with tempfile.TemporaryDirectory() as home:
        sweep(Path(home), 1, options.overrides)  # creates the stores
        for _ in range(options.repeats):
            short, long = (sweep(Path(home), jobs, options.overrides) for jobs in (2, options.jobs))
            total, computing = ((b - a) / (options.jobs - 2) for a, b in zip(short, long, strict=True))
            rounds.append((short[0], long[0], total, total - computing))
    header = ["2 jobs, s", f"{options.jobs} jobs, s", "Each further job, s", "Beyond its own computing, s"]
    print(markdown(header, [[spread(column) for column in zip(*rounds, strict=True)]]))


if __name__ == "__main__":
    main()
