"""The optimizers on planning problems: how well each does (quality), and ours against pymoo's (peers)."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial

from contest import BLACK_BOXES, OPTIMIZERS, parse, parser, print_table  # isort: skip

import numpy as np
from studies import study_of

from evcs_core.planner import build_model, search_layers
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.layer import search_layer
from evcs_core.search.record import Record
from evcs_core.siting.plans import Plans

CASE_7 = "study=pal2023 case=7 uncertainty=mean"
SEVEN_DGS = "study=dg_siting network=case118zh dg.count=7"
PAIRS = [("de", "DE"), ("ga", "GA"), ("pso", "PSO"), ("auto", "GA")]


@cache
def prepared(overrides):
    study = study_of(overrides)
    return study, build_model(study)


@dataclass(frozen=True, eq=False)
class Remembering(PlanLandscape):
    """Scores each plan once for all seeds. Every search still has its own record and budget."""

    records: dict = field(default_factory=dict)

    def score(self, rows, *, enforce=None):
        if enforce not in self.records:
            scorer = partial(super().score, enforce=enforce)
            self.records[enforce] = Record(self.space.width, self.n_objectives, scorer)
        record = self.records[enforce]
        index = record.look_up(rows)
        return record.costs[index], record.violation[index]


def case_7_buses(optimizer, budget, seed, landscapes):
    (study, model), chosen = prepared(CASE_7), Plans.nothing()
    search = replace(study.search, optimizer=optimizer, budget=budget, seed=seed)
    for layer in study.searches:
        plain = study.landscape(model, layer, chosen)
        fresh = Remembering(model, plain.space, plain.objectives, plain.enforce)
        front = search_layer(landscapes.setdefault(chosen.bus.tobytes(), fresh), search, layer)
        chosen = front.plans[[search.selection.select(front)]]
    return chosen.bus.tolist()


def loss_kw_and_seconds(optimizer, budget, seed):
    study, model = prepared(SEVEN_DGS)
    study = replace(study, search=replace(study.search, optimizer=optimizer, budget=budget, seed=seed))
    started = time.perf_counter()
    (front,) = search_layers(study, model)[1].values()
    return front.value.min(), time.perf_counter() - started


def quality_row(options, name):
    optimizer, seeds, landscapes = OPTIMIZERS[name](), range(options.seeds), {}
    proven = case_7_buses(OPTIMIZERS["exhaustive"](), options.budget, 0, landscapes)
    found = sum(case_7_buses(optimizer, options.budget, seed, landscapes) == proven for seed in seeds)
    losses = [loss_kw_and_seconds(optimizer, options.budget, seed)[0] for seed in seeds]
    spread = (f"{loss:.1f}" for loss in np.percentile(losses, [0, 50, 100]))
    return [f"`{name}`", f"{found} of {options.seeds}", *spread]


def quality(options):
    header = ["Optimizer", "Case 7: proven plan found", "7 DGs: best, kW", "median", "worst"]
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = pool.map(partial(quality_row, options), options.optimizers)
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
    arguments.add_argument(
        "--optimizers", nargs="+", choices=BLACK_BOXES, default=BLACK_BOXES, help="for quality"
    )
    options = parse(arguments)
    for part in (quality, peers):
        if options.only in (None, part.__name__):
            part(options)
