"""The default: a proof where that is affordable, and else a local search."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats
from evcs_core.search.descent import descend
from evcs_core.search.weights import weight_vectors

from .exhaustive import Exhaustive, plans_of


@dataclass(frozen=True)
class Auto:
    """Exhaustive where affordable, else a local search along the front."""

    multi_objective: ClassVar[bool] = True
    budgeted: ClassVar[bool] = False

    max_work: float = 2e9

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        landscape, proof = plans_of(problem), Exhaustive(self.max_work)
        if proof.affords(landscape):
            proof.minimize(problem, rng)
            return

        def cost(rows: Floats, weights: Floats) -> Floats:
            return problem.combine(*problem.evaluate_rows(rows), weights)

        record, most = problem.record, max(100, int(self.max_work / landscape.work_per_plan))
        problem.evaluate_rows(landscape.decode(rng.random((32, landscape.space.width))))
        for weights in weight_vectors(problem.weights, 10_000):
            start = record.rows[problem.combine(record.costs, record.violation, weights).argmin()]
            descend(landscape.space, start, partial(cost, weights=weights), most - len(record), rng)
