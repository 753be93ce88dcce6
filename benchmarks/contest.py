"""What the optimizers' benchmarks share: the entrants, the arguments and the tables."""

import argparse
import os

# One thread for each process: batches of a few dozen rows gain nothing from more.
os.environ.update(NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from pages import markdown

from evcs_plugins.optimizers import evcs_optimizers

OPTIMIZERS = evcs_optimizers()
BLACK_BOXES = [name for name in OPTIMIZERS if name not in ("auto", "exhaustive", "pymoo")]


def parser(description, seeds):
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--seeds", type=int, default=seeds)
    arguments.add_argument("--budget", type=int, default=5000, help="rows for each search")
    arguments.add_argument("--jobs", type=int, default=2, help="processes, where nothing is timed")
    arguments.add_argument("--quick", action="store_true", help="one seed and 300 rows, to see that it runs")
    return arguments


def parse(arguments):
    options = arguments.parse_args()
    if options.quick:
        options.seeds, options.budget = 1, 300
    return options


def print_table(title, header, rows):
    print(f"\n{title}\n\n{markdown(header, rows)}", flush=True)
