"""What each further job of a sweep costs beyond its own computing.

    .venv/bin/python benchmarks/sweep.py [--jobs 40] [OVERRIDES]

A short and a long sweep, each with an empty cache, differ by the further jobs alone. A job's own computing is
what its stages took to compute, without the writing of their files.
"""

import argparse
import os
import shutil
import subprocess
import sysconfig
import tempfile
import time
from pathlib import Path

from evcs_flows.store import netcdf

EVCS = Path(sysconfig.get_path("scripts")) / "evcs"
SMALL_STUDY = ["study=dg_siting", "optimizer=de", "budget=1000"]


def sweep(home, name, jobs, overrides):
    """Seconds from command to exit, and seconds of computing."""
    shutil.rmtree(home / "cache", ignore_errors=True)
    command = [EVCS, "-m", *overrides, f"seed=range({jobs})", f"output_dir={home / name}"]
    started = time.perf_counter()
    subprocess.run(command, env=os.environ | {"EVCS_HOME": str(home)}, check=True, capture_output=True)
    elapsed = time.perf_counter() - started
    return elapsed, sum(float(netcdf.read(file).attrs["seconds"]) for file in home.glob("cache/*/*.nc"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=40)
    parser.add_argument("overrides", nargs="*", default=SMALL_STUDY)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        sizes = {"warm-up": 1, "short": 2, "long": options.jobs}
        _, short, long = (sweep(Path(home), name, jobs, options.overrides) for name, jobs in sizes.items())
    total, computing = ((more - less) / (options.jobs - 2) for less, more in zip(short, long, strict=True))
    print(f"2 jobs: {short[0]:.1f} s; {options.jobs} jobs: {long[0]:.1f} s")
    print(f"each further job: {total:.2f} s, of which {total - computing:.2f} s beyond its own computing")


if __name__ == "__main__":
    main()
