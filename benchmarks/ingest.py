"""Reading a large trip file against a bare `pandas.read_csv`, and the memory of sampling a large fleet.

    .venv/bin/python benchmarks/ingest.py [--repeats 5] [--rows 1000000] [--vehicles 100000] [--only ingest]

The file is made up, with the width and the codes of the NHTS 2017. Each measurement has a fresh process,
and starts after the imports. Memory is the process's peak resident size, imports included.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from measuring import spread

NEEDED = ["HOUSEID", "VEHID", "VEHTYPE", "DRVR_FLG", "VMT_MILE", "ENDTIME", "WTTRDFIN", "TRAVDAY"]
COLUMNS = 115
ROWS_AT_ONCE = 50_000
DAYS = (200, 2_000)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float


def write_trips(path: str, rows: int) -> None:
    """Households of seven trips in two vehicles; a third of the rows are not a driver's."""
    import numpy as np
    import pyarrow as pa
    from pyarrow import csv

    rng = np.random.default_rng(0)
    two_digits = pa.array([f"{code:02}" for code in range(99)] + ["-1"])
    clock = pa.array([f"{minute // 60:02}{minute % 60:02}" for minute in range(1440)] + ["-9"])
    names = [f"OTHER{number}" for number in range(COLUMNS - len(NEEDED))]
    for number, name in enumerate(NEEDED):
        names.insert(14 * number, name)
    with Path(path).open("wb") as file:
        file.write(",".join(names).encode() + b"\n")
        for first in range(0, rows, ROWS_AT_ONCE):
            household = np.arange(first, min(first + ROWS_AT_ONCE, rows)) // 7
            size = household.size
            vehicle, drove = rng.integers(1, 3, size), rng.random(size) < 2 / 3
            needed = {
                "HOUSEID": pa.array(30_000_000 + household),
                "VEHID": two_digits.take(vehicle),
                "VEHTYPE": two_digits.take((household + vehicle) % 4 + 1),
                "DRVR_FLG": two_digits.take(np.where(drove, 1, 2)),
                "VMT_MILE": pa.array(np.where(drove, rng.lognormal(1.4, 1.2, size).round(3), -1)),
                "ENDTIME": clock.take(rng.integers(0, len(clock), size)),
                "WTTRDFIN": pa.array(rng.lognormal(12, 1, size).round(6)),
                "TRAVDAY": two_digits.take(household % 7 + 1),
            }
            columns = [needed.get(name) or two_digits.take(rng.integers(0, 100, size)) for name in names]
            options = csv.WriteOptions(include_header=False, quoting_style="none")
            csv.write_csv(pa.table(columns, names), file, options)


def survey(path: str, **options: Any) -> Any:
    from evcs_core.demand.survey import SurveySource
    from evcs_core.demand.trips import VehicleType

    types = {"small": VehicleType(40, 240, 0.5), "large": VehicleType(75, 420, 0.5)}
    return SurveySource(path=path, types=types, **options)


def prepare(job: str, path: str, *sizes: str) -> Callable[[], object]:
    """Import what a job needs, and give the work that is timed."""
    import pandas as pd

    if job == "write":
        return lambda: write_trips(path, int(sizes[0]))
    if job == "pandas":
        return lambda: pd.read_csv(path, usecols=NEEDED)
    if job == "ingest":
        survey(sizes[0]).load()  # a few rows, for the imports that are put off until a file is read
        load: Callable[[], object] = survey(path).load
        return load

    import numpy as np

    from evcs_core.uncertainty.draws import Draws

    source = survey(path, vehicles=int(sizes[0]), sampling=job)
    fleet, shares, draws = source.fleet(source.load()), np.full(3, 1 / 3), Draws(np.random.default_rng(0))
    fleet.station_days(shares, 1, draws)
    return lambda: fleet.station_days(shares, int(sizes[1]), draws)


def run_job(*arguments: str) -> None:
    work = prepare(*arguments)
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, peak / 1e6]))


def measure(*arguments: object) -> Cost:
    command = [sys.executable, __file__, "--job", *map(str, arguments)]
    return Cost(*json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def compare_ingest(large: Path, small: Path, rows: int, repeats: int) -> None:
    measure("write", large, rows)
    pairs = [(measure("pandas", large), measure("ingest", large, small)) for _ in range(repeats)]
    print(
        f"{rows:,} rows, {COLUMNS} columns, {large.stat().st_size / 1e6:.0f} MB; median and range of {repeats}.\n"
    )
    print("| Reader | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|")
    names = f"`pandas.read_csv` of {len(NEEDED)} columns", "`SurveySource.load`"
    for name, costs in zip(names, zip(*pairs, strict=True), strict=True):
        wall, cpu, peak = map(list, zip(*costs, strict=True))
        print(f"| {name} | {spread(wall)} | {spread(cpu)} | {max(peak):.0f} |")
    wall, cpu = ([ours[at] / bare[at] for bare, ours in pairs] for at in (0, 1))
    print(f"| Ratio, pair by pair | {spread(wall)} | {spread(cpu)} | |\n")


def compare_sampling(small: Path, vehicles: int) -> None:
    print("| Sampling | Vehicles | Days | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|---|---|")
    for sampling in ("resample", "fit"):
        for days in DAYS:
            wall, cpu, peak = measure(sampling, small, vehicles, days)
            print(
                f"| `{sampling}` | {vehicles:,} | {days:,} | {wall:.1f} | {cpu:.1f} | {peak:.0f} |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--vehicles", type=int, default=100_000)
    parser.add_argument("--only", choices=("ingest", "sampling"))
    parser.add_argument("--job", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        run_job(*options.job)
        return
    with tempfile.TemporaryDirectory() as folder:
        tiny, small, large = (Path(folder) / f"{name}.csv" for name in ("tiny", "small", "large"))
        if options.only != "sampling":
            measure("write", tiny, 100)
            compare_ingest(large, tiny, options.rows, options.repeats)
        if options.only != "ingest":
            measure("write", small, 30_000)  # as many trips as the NHTS 2022 has
            compare_sampling(small, options.vehicles)


if __name__ == "__main__":
    main()
