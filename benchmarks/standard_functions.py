"""The single-objective optimizers on the 23 standard functions, plain and with the minimum shifted."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

from contest import BLACK_BOXES, OPTIMIZERS, parse, parser, print_table  # isort: skip

import numpy as np
from function_suite import FUNCTIONS
from scipy.stats import rankdata

NAMES = [name for name in BLACK_BOXES if not getattr(OPTIMIZERS[name], "multi_objective", False)]
SOLVED = 1e-8  # smaller errors count as 0, so that they tie


def median_errors(options, shifted, number):
    """For each optimizer, how far its best value is above the function's minimum."""
    function = FUNCTIONS[number].shifted() if shifted else FUNCTIONS[number]

    def error(name, seed):
        search, noise = np.random.default_rng(seed).spawn(2)
        problem = function.problem(options.budget, noise)
        problem.solve(OPTIMIZERS[name](), search)
        return problem.record.costs.min() - function.minimum

    errors = np.median([[error(name, seed) for seed in range(options.seeds)] for name in NAMES], axis=1)
    return np.where(errors < SOLVED, 0, errors)


def short(error):
    return f"{error:.0e}".replace("e-0", "e-").replace("e+0", "e") if error else "0"


if __name__ == "__main__":
    options = parse(parser(__doc__, seeds=5))
    with ProcessPoolExecutor(options.jobs) as pool:
        for form in ("Plain", "Shifted"):
            errors = list(pool.map(partial(median_errors, options, form == "Shifted"), range(len(FUNCTIONS))))
            rows = [[f"{n + 1} {FUNCTIONS[n].name}", *map(short, row)] for n, row in enumerate(errors)]
            ranks = ["**Mean rank**", *(f"{rank:.1f}" for rank in rankdata(errors, axis=1).mean(axis=0))]
            title = f"{form}: median error of {options.seeds} seeds after {options.budget:,} rows."
            print_table(title, ["Function", *NAMES], [*rows, ranks])
