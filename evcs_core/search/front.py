"""What a layer's search found."""

from dataclasses import dataclass

import moocore
import numpy as np

from ..arrays import Floats, Ints, Texts, variable
from ..siting.plans import Plans
from .record import Record

_OWN = "see objective_unit"


@dataclass(frozen=True, eq=False)
class Front:
    """The feasible plans that no other dominates or, if none is feasible, the least violating."""

    evaluations: int
    submitted: int
    exhaustive: bool
    plans: Plans
    objective: Texts = variable("objective", "1", "objective")
    objective_unit: Texts = variable("objective", "1", "the objective's unit")
    sign: Floats = variable("objective", "1", "1 if the objective is minimised, -1 if maximised")
    value: Floats = variable("plan objective", _OWN, "expected value; NaN if the plan has no solution")
    violation: Floats = variable("plan", "p.u.", "excess over the enforced limits")
    best: Floats = variable("objective", _OWN, "the value of membership 1")
    worst: Floats = variable("objective", _OWN, "the value of membership 0")
    curve_rows: Ints = variable("improvement", "1", "rows submitted when the best plan improved")
    curve_cost: Floats = variable("improvement", "the one objective's, or 1", "its value or selection cost")
    free_sizes: bool | None = None
    """Whether the search also chose sizes, which are solved to a tolerance. None if a stored front does not say."""


def pareto_rows(record: Record) -> Ints:
    """Indices in the record, ordered by cost and row, so that the order of discovery does not matter."""
    index = np.flatnonzero(record.violation == record.violation.min())
    if np.isfinite(record.costs[index]).all():
        index = index[not_dominated(record.costs[index])]
    index = index[np.lexsort(np.hstack([record.costs[index], record.rows[index]]).T[::-1])]
    costs = record.costs[index]
    return index[np.r_[True, (costs[1:] != costs[:-1]).any(axis=1)]]


def not_dominated(costs: Floats) -> Ints:
    if costs.shape[1] == 1:
        return np.flatnonzero(costs[:, 0] == costs.min())
    return np.flatnonzero(moocore.is_nondominated(costs, keep_weakly=True))
