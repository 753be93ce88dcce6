"""A second default run of `evcs`, from command to exit, against one empty flow on Prefect's stock server.

    .venv/bin/python benchmarks/start_up.py [--repeats 5]

Both have stores that exist already, and usage data off; `evcs` has an empty stage cache.
Memory is resident memory summed over the process tree, so shared libraries count once per process.
It is read from /proc, and left out where there is none.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

EVCS = str(Path(sysconfig.get_path("scripts")) / "evcs")
EMPTY_FLOW = """
from prefect import flow

@flow
def empty():
    pass

empty()
"""
SAMPLE_EVERY_S = 0.05


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float


def resident_mb(pid: int) -> float:
    """Resident memory of a process and all its descendants."""
    total = 0.0
    with suppress(OSError):  # Processes and threads end while they are being read.
        total += int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(resident_mb(int(child)) for child in children.read_text().split())
    return total


def measure(command: list[str], folder: Path, environment: dict[str, str]) -> Cost:
    samples, ended = [0.0], threading.Event()

    def sample(pid: int) -> None:
        while not ended.wait(SAMPLE_EVERY_S):
            samples.append(resident_mb(pid))

    with (folder / "output.txt").open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        threading.Thread(target=sample, args=(process.pid,), daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - start
        ended.set()
    if status != 0:
        sys.exit(f"{' '.join(command)} ended with status {status}:\n{(folder / 'output.txt').read_text()}")
    return Cost(seconds, max(samples))


def spread(values: list[float]) -> str:
    return f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats

    ignored = ("EVCS_", "MLFLOW_", "PREFECT_", "PYTHONDONTWRITEBYTECODE")
    plain = {name: value for name, value in os.environ.items() if not name.startswith(ignored)}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "empty_flow.py").write_text(EMPTY_FLOW)
        ours = plain | {"EVCS_HOME": str(folder / "home")}
        stock = plain | {
            "PREFECT_HOME": str(folder / "stock"),
            "DO_NOT_TRACK": "1",
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            # The first start, which is not timed, can exceed the default 20 s.
            "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300",
        }
        commands = {
            "Empty Prefect flow": ([sys.executable, "empty_flow.py"], stock),
            "`evcs`": ([EVCS], ours),
            "`evcs --help`": ([EVCS, "--help"], ours),
        }
        costs: dict[str, list[Cost]] = {name: [] for name in commands}
        for repeat in range(repeats + 1):
            for name, (command, environment) in commands.items():
                shutil.rmtree(folder / "home" / "cache", ignore_errors=True)
                cost = measure(command, folder, environment)
                if repeat > 0:  # The first round creates the stores and compiles the kernels.
                    costs[name].append(cost)

    print(f"Median (least to most) of {repeats} interleaved rounds; {os.cpu_count()} cores, ", end="")
    print(f"{platform.machine()}, Python {platform.python_version()}.\n")
    print("| Command | Seconds | Ratio to the empty flow | Peak memory, MB |\n|---|---|---|---|")
    for name, runs in costs.items():
        pairs = zip(runs, costs["Empty Prefect flow"], strict=True)
        ratios = [run.seconds / empty.seconds for run, empty in pairs]
        peak_mb = max(run.peak_mb for run in runs)
        memory = f"{peak_mb:.0f}" if peak_mb else "not measured"
        print(f"| {name} | {spread([run.seconds for run in runs])} | {spread(ratios)} | {memory} |")


if __name__ == "__main__":
    main()
