"""Objective values and violations for any number of plans, in bounded memory."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..hooks import Objective
from ..limits.violation import NO_SOLUTION, violation
from ..model import Model, blocks
from ..siting.plans import Plans
from .assessment import Assessment


def objective_values(assessment: Assessment, objectives: Mapping[str, Objective]) -> Floats:
    """(plans, objectives), in each objective's own unit and sense."""
    values = np.empty((len(assessment.plans), len(objectives)))
    for column, (name, objective) in enumerate(objectives.items()):
        value = np.asarray(objective(assessment), dtype=float)
        if value.shape != (len(values),):
            cause = f"it gave the shape {value.shape} for {len(values)} plans."
            raise InputError(cause, f"objective '{name}'", "An objective returns one value for each plan.")
        values[:, column] = value
    return values


def signs(objectives: Mapping[str, Objective]) -> Floats:
    """The factors that turn objective values into costs, and back."""
    return np.array([-1.0 if objective.sense == "max" else 1.0 for objective in objectives.values()])


def score(
    model: Model, plans: Plans, objectives: Mapping[str, Objective], *, enforce: bool
) -> tuple[Floats, Floats]:
    """Costs (plans, objectives), all to be minimised, and violations (plans,), which are 0 if feasible.

    A plan with no power flow solution, or with an objective that is no number, has infinite costs and ranks
    behind every other, whether limits are enforced or not.
    """
    costs, violations = np.empty((len(plans), len(objectives))), np.zeros(len(plans))
    for block in blocks(len(plans), len(model.scenarios.distinct_points[0])):
        assessment = Assessment(model, plans[block])
        costs[block] = objective_values(assessment, objectives) * signs(objectives)
        unsolved = np.isnan(assessment.loss_kw).mean(axis=1) if model.feeder.exists else violations[block]
        failed = (unsolved > 0) | ~np.isfinite(costs[block]).all(axis=1)
        costs[block][failed] = np.inf
        violations[block][failed] = (NO_SOLUTION * (2 + unsolved))[failed]
    if enforce and model.feeder.exists:
        solved = np.flatnonzero(violations == 0)
        violations[solved] = violation(model, plans[solved])
    return costs, violations
