"""The optimizers on planning problems: how well each does (quality), and ours against pymoo's (peers)."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial

from contest import BLACK_BOXES, OPTIMIZERS, parse, parser, print_table  # isort: skip

import numpy as np
from studies import study_of

from evcs_core.planner import build_model, search_layers

CASE_7 = "study=pal2023 case=7 uncertainty=mean"
SEVEN_DGS = "study=dg_siting network=case118zh dg.count=7"
PAIRS = [("de", "DE"), ("ga", "GA"), ("pso", "PSO"), ("auto", "GA")]


@cache
def prepared(overrides):
    study = study_of(overrides)
    return study, build_model(study)


def search(overrides, optimizer, budget, seed):
    study, model = prepared(overrides)
    settings = replace(study.search, optimizer=optimizer, budget=budget, seed=seed)
    return search_layers(replace(study, search=settings), model)


def loss_kw_and_seconds(optimizer, budget, seed):
    started = time.perf_counter()
    (front,) = search(SEVEN_DGS, optimizer, budget, seed)[1].values()
    return front.value.min(), time.perf_counter() - started


def quality_row(options, name):
    optimizer, seeds = OPTIMIZERS[name](), range(options.seeds)
    proven = search(CASE_7, OPTIMIZERS["exhaustive"](), options.budget, 0)[0].bus
    found = sum(np.array_equal(search(CASE_7, optimizer, options.budget, s)[0].bus, proven) for s in seeds)
    losses = [loss_kw_and_seconds(optimizer, options.budget, seed)[0] for seed in seeds]
    spread = (f"{loss:.1f}" for loss in np.percentile(losses, [0, 50, 100]))
    return [f"`{name}`", f"{found} of {options.seeds}", *spread]


def quality(options):
    header = ["Optimizer", "Case 7: proven plan found", "7 DGs: best, kW", "median", "worst"]
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = pool.map(partial(quality_row, options), BLACK_BOXES)
        print_table(f"{options.seeds} seeds, {options.budget:,} rows for each layer.", header, rows)


def peer_row(options, ours, theirs):
    pair = OPTIMIZERS[ours](), OPTIMIZERS["pymoo"](theirs)
    for optimizer in pair:
        loss_kw_and_seconds(optimizer, 200, 0)  # imports and compiles, outside the time
    runs = [[loss_kw_and_seconds(one, options.budget, seed) for one in pair] for seed in range(options.seeds)]
    (loss_kw, seconds), (their_loss_kw, their_seconds) = np.median(runs, axis=0)
    figures = (
        f"{loss_kw:.2f} {their_loss_kw:.2f} {seconds:.3f} {their_seconds:.3f} {their_seconds / seconds:.1f}"
    )
    return [f"`{ours}` against {theirs}", *figures.split()]


def peers(options):
    title = f"7 DGs: medians of {options.seeds} seeds, {options.budget:,} rows (`auto` has no budget), one thread."
    header = ["Ours against pymoo's", "Ours, kW", "pymoo, kW", "Ours, s", "pymoo, s", "Times as fast"]
    print_table(title, header, (peer_row(options, *pair) for pair in PAIRS))


if __name__ == "__main__":
    arguments = parser(__doc__, seeds=30)
    arguments.add_argument("--only", choices=["quality", "peers"])
    options = parse(arguments)
    for part in (quality, peers):
        if options.only in (None, part.__name__):
            part(options)
