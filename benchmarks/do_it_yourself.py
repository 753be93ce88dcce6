"""Seven DGs on case118zh: `auto` against pymoo driving power-grid-model, to the loss that the peer reaches."""

import os
import time

os.environ["NUMBA_NUM_THREADS"] = str(THREADS := 2)

import numpy as np
from measuring import spread
from pages import markdown
from peers import power_grid_model
from power_grid_model import ComponentType
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PeerProblem
from pymoo.optimize import minimize
from studies import study_of

from evcs_core import Problem
from evcs_core.planner import build_model
from evcs_core.search.record import Record
from evcs_core.siting.plans import Plans

UNITS, MOST_KW, EVALUATIONS, SEEDS = 7, 5000, 50_000, 5
STUDY = f"study=dg_siting network=case118zh dg.count={UNITS} dg.max_kw={MOST_KW}"


class Siting(PeerProblem):
    """A bus and a size for each DG. A whole population is one batch for power-grid-model."""

    def __init__(self, feeder):
        self.feeder, self.buses, self.history = feeder, np.flatnonzero(~feeder.is_source), []
        self.grid, self.update = power_grid_model(feeder)
        super().__init__(
            n_var=2 * UNITS, n_obj=1, xl=0, xu=np.repeat([self.buses.size - 1e-9, MOST_KW], UNITS)
        )

    def _evaluate(self, x, out, *args, **kwargs):
        p_kw, q_kvar = (np.tile(loads, (len(x), 1)) for loads in (self.feeder.p_kw, self.feeder.q_kvar))
        np.subtract.at(p_kw, (np.arange(len(x))[:, None], self.buses[x[:, :UNITS].astype(int)]), x[:, UNITS:])
        supplied = self.grid.calculate_power_flow(
            update_data=self.update(p_kw, q_kvar),
            calculation_method="iterative_current",
            error_tolerance=1e-8,
            threading=THREADS,
            output_component_types={ComponentType.line: ["p_from", "p_to"]},
            continue_on_batch_error=True,
        )[ComponentType.line]
        out["F"] = (supplied["p_from"] + supplied["p_to"]).sum(axis=1) / 1e3
        if self.grid.batch_error:
            out["F"][self.grid.batch_error.failed_scenarios] = 1e9
        self.history.append((time.perf_counter(), out["F"].min()))


def peer(feeder, algorithm, seed):
    """Rows of seconds and loss."""
    problem, started = Siting(feeder), time.perf_counter()
    minimize(problem, algorithm(), ("n_eval", EVALUATIONS), seed=seed)
    return np.array(problem.history) - [started, 0]


def ours(study, model, seed):
    landscape, ones, history = study.landscape(model, "upper", Plans.nothing()), np.ones(1), []
    record, started = Record(landscape.space.width, 1, landscape.score), time.perf_counter()
    record.progress = lambda _: history.append((time.perf_counter() - started, record.costs.min()))
    problem = Problem(landscape, 1 << 62, record, ones, lambda: (0 * ones, ones))
    problem.solve(study.search.optimizer, np.random.default_rng(seed))
    return np.array(history)


def row(study, model, algorithm):
    rounds = []
    for seed in range(SEEDS):
        histories = peer(model.feeder, algorithm, seed), ours(study, model, seed)
        least = [history[:, 1].min() for history in histories]
        # To within a watt of the loss that both reach.
        theirs, own = (history[(history[:, 1] <= max(least) + 1e-3).argmax(), 0] for history in histories)
        rounds.append((*least, theirs, own, theirs / own))
    columns = zip(*rounds, strict=True)
    return [algorithm.__name__, *map(spread, columns, (1, 1, 1, 3, 0))]


if __name__ == "__main__":
    study = study_of(STUDY)
    model = build_model(study)
    ours(study, model, 0)  # loads the kernels, outside the time
    header = [
        "pymoo's",
        "Its loss, kW",
        "Ours in the end, kW",
        "Its seconds",
        "Ours to that loss",
        "Times as fast",
    ]
    print(markdown(header, [row(study, model, algorithm) for algorithm in (GA, DE)]))
