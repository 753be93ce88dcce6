"""Whether plans keep the limits with the accepted risk, at the cost of few power flows."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..grid.sweep import OVER, THERMAL, UNDER
from ..model import Model, blocks
from ..siting.plans import DG, Plans
from .allowance import fault_loading
from .settings import TOLERANCE

NO_SOLUTION = 10.0
"""The excess of a case whose power flow does not converge."""


def violation(model: Model, plans: Plans) -> Floats:
    """0 for a plan that breaks a limit on no more than the allowed share of any hour's draws.

    The verdict is that of solving every draw. The size of a violation, in p.u. of voltage or rating, is the
    excess at the worst corner of the draws that had to pass.
    """
    hours, _, corners, _ = model.stress.corners.shape
    by_flows = [_flow_excess(model, plans[at]) for at in blocks(len(plans), hours * corners)]
    return np.asarray(np.maximum(np.concatenate([np.zeros(0), *by_flows]), fault_excess(model, plans)))


def _flow_excess(model: Model, plans: Plans) -> Floats:
    stress, result = model.stress, np.zeros(len(plans))
    doubtful = np.flatnonzero(
        _excess(model, plans, stress.envelope, 0, len(stress.envelope)).max(1) > TOLERANCE
    )
    if doubtful.size:
        plans_in_doubt = plans[doubtful]
        hours, draws, corners, _ = stress.corners.shape
        boxes = stress.corners[:, model.limits.allowed(draws)]
        excess = (
            _excess(model, plans_in_doubt, boxes, 0, hours * corners).reshape(-1, hours, corners).max(axis=2)
        )
        worst = excess.max(axis=1)
        one_point = stress.draws.shape[1:3] == (1, 1)
        broken = worst > TOLERANCE if one_point else _too_often(model, plans_in_doubt, excess)
        result[doubtful] = np.where(broken, worst, 0)
    return result


def fault_excess(model: Model, plans: Plans) -> Floats:
    """By how much each plan passes the short-circuit limit, or 0."""
    result = np.zeros(len(plans))
    if model.limits.short_circuit_ka and (plans.kind == DG).any():
        for block in blocks(len(plans), model.feeder.bus_ids.size):
            over = model.allowance.excess("short_circuit", short_circuit_loading(model, plans[block])).max(
                axis=1
            )
            result[block] = np.where(over > TOLERANCE, over, 0)
    return result


def short_circuit_loading(model: Model, plans: Plans) -> Floats:
    """By (plans, buses)."""
    limits = model.limits
    factor = np.where(plans.technology == "pv", limits.pv_fault_factor, limits.dispatchable_fault_factor)
    fault_kva = np.zeros((len(plans), model.feeder.bus_ids.size))
    by_unit = np.hypot(plans.kw, plans.kvar) * factor * (plans.kind == DG)
    np.add.at(fault_kva, (np.arange(len(plans))[:, None], plans.bus), by_unit)
    return fault_loading(model.feeder, limits, fault_kva)


def excess_by_limit(model: Model, plans: Plans, points: Floats, first: Ints | int, each: int) -> Floats:
    """(limits, plans, points): by how much each of `FLOW_LIMITS` is passed where it is worst; NaN if unsolved."""
    rated = any(model.allowance.applies[2:])
    figures = model.figures(plans, points.reshape(-1, points.shape[-1]), first, each, branches=rated)
    unrated = np.repeat(0 * figures[UNDER : UNDER + 1] - 1, 2, axis=0)
    return np.concatenate([figures[UNDER : OVER + 1], figures[THERMAL:] if rated else unrated])


def broken_limits(model: Model, plan: Plans, points: Floats) -> Bools:
    """(limits, points) for one plan. A point that repeats the one before it, as at night, is not solved again."""
    new = np.r_[True, (points[1:] != points[:-1]).any(axis=1)][: len(points)]
    excess = excess_by_limit(model, plan, points[new], 0, int(new.sum()))[:, 0]
    return np.asarray(np.fmin(excess, NO_SOLUTION) > TOLERANCE)[:, np.cumsum(new) - 1]


def _excess(model: Model, plans: Plans, points: Floats, first: Ints | int, each: int) -> Floats:
    excess, starts = np.empty((len(plans), each)), np.broadcast_to(first, len(plans))
    for block in blocks(len(plans), each):
        excess[block] = excess_by_limit(model, plans[block], points, starts[block], each).max(axis=0)
    return np.fmin(excess, NO_SOLUTION)


def _too_often(model: Model, plans: Plans, corner_excess: Floats) -> Bools:
    """Count breaches in the hours whose box did not pass: first in each plan's worst, which mostly settles it."""
    failed = np.zeros(len(plans), dtype=bool)
    doubtful = corner_excess > TOLERANCE
    is_worst = corner_excess.argmax(axis=1)[:, None] == np.arange(doubtful.shape[1])
    for turn in (is_worst, ~is_worst):
        plan, hour = np.nonzero(doubtful & turn & ~failed[:, None])
        _count_breaches(model, plans, plan, hour, failed)
    return failed


def _count_breaches(model: Model, plans: Plans, plan: Ints, hour: Ints, failed: Bools) -> None:
    """Solve the draws of pairs of plan and hour, until too many have failed or a box clears the rest."""
    stress = model.stress
    (_, draws, corners, _), steps = stress.corners.shape, stress.draws.shape[2]
    spare, seen = np.full(plan.size, model.limits.allowed(draws)), 0
    while plan.size:
        batch = min(max(64, seen // 2), draws - seen)
        excess = _excess(model, plans[plan], stress.draws, (hour * draws + seen) * steps, batch * steps)
        spare -= (excess.reshape(-1, batch, steps) > TOLERANCE).any(axis=2).sum(axis=1)
        seen += batch
        failed[plan[spare < 0]] = True
        pending = np.flatnonzero(~failed[plan] & (seen + spare < draws))
        first = (hour * draws + seen + spare)[pending] * corners
        cleared = (
            _excess(model, plans[plan[pending]], stress.corners, first, corners).max(axis=1) <= TOLERANCE
        )
        plan, hour, spare = (values[pending[~cleared]] for values in (plan, hour, spare))
