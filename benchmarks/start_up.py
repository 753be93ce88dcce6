"""A second default run of `evcs`, from command to exit, against one empty flow on Prefect's stock server.

    .venv/bin/python benchmarks/start_up.py [--repeats 5]

Both have stores that exist already, and usage data off; `evcs` has an empty stage cache.
Memory is resident memory summed over the process tree, so shared libraries count once per process.
It is read from /proc, and left out where there is none.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from measuring import EVCS, command_cost, spread
from pages import markdown

EMPTY_FLOW = """
from prefect import flow

@flow
def empty():
    pass

empty()
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "empty_flow.py").write_text(EMPTY_FLOW)
        ours = {"EVCS_HOME": str(folder / "home")}
        stock = {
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
        costs = {name: [] for name in commands}
        for repeat in range(repeats + 1):
            for name, (command, environment) in commands.items():
                shutil.rmtree(folder / "home" / "cache", ignore_errors=True)
                cost = command_cost(command, folder, environment)
                if repeat > 0:  # The first round creates the stores and compiles the kernels.
                    costs[name].append(cost)

    rows = []
    for name, runs in costs.items():
        ratios = [
            run.seconds / empty.seconds for run, empty in zip(runs, costs["Empty Prefect flow"], strict=True)
        ]
        peak_mb = max(run.peak_mb for run in runs)
        rows.append([name, spread([run.seconds for run in runs]), spread(ratios), f"{peak_mb:.0f}"])
    print(markdown(["Command", f"Seconds, {repeats} rounds", "Ratio to the empty flow", "MB"], rows))


if __name__ == "__main__":
    main()
