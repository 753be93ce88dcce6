"""Predicts the costs of every move of one unit, so that only the promising ones need AC power flows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiled import one_blas_thread
from ..grid.power_flow import power_flow
from ..grid.sensitivity import load_sensitivities, loss_resistance, shared_resistance
from ..objectives.scoring import signs
from ..siting.plans import KINDS
from .goals import Goal
from .landscape import PlanLandscape
from .quadratic import best_steps

FIGURES = ("loss", "deviation")
SITE_FIGURES = ("weightage", "land_cost")
_MOST_RESIZING_WORK = 300_000_000  # moves × free sizes³
_MOST_DIRECT_WORK = 100_000_000  # bus solutions
_CHEAP_WORK = 1_000_000
_WORK_PER_MOVE, _SENSITIVITY_FLOWS = 20, 40  # what predictions cost: bus solutions, and plans on the mean day


class Coupling(NamedTuple):
    """What the loss gains when two units move, beyond what each move gives alone."""

    resistance: Floats  # by node
    together: Floats  # (units, units): the mean product of two units' powers
    per_loss: Floats  # each objective's change for a kW of loss


class Moves(NamedTuple):
    unit: Ints
    target: Ints
    costs: Floats  # predicted, (moves, objectives)
    sizes: Floats | None = None  # the free sizes after each move
    coupling: Coupling | None = None

    def only(self, which: Ints) -> "Moves":
        return Moves(
            self.unit[which],
            self.target[which],
            self.costs[which],
            None if self.sizes is None else self.sizes[which],
        )

    def rows(self, landscape: PlanLandscape, row: Floats, which: Ints) -> Floats:
        sizes = None if self.sizes is None else self.sizes[which]
        return landscape.space.moved(row, self.unit[which], self.target[which], sizes)


def by_mean_day(
    landscape: PlanLandscape, row: Floats, costs: Floats, rng: np.random.Generator, among: Moves | None = None
) -> Moves:
    """Any objectives: the moves (all, or those `among`) or a sample, solved on the mean day at the present sizes."""
    mean_day, (unit, target) = landscape.on_mean_day, among[:2] if among else landscape.space.moves(row)
    kept = np.sort(rng.permutation(unit.size)[: max(16, _MOST_DIRECT_WORK // mean_day.work_per_plan)])
    found = mean_day.unlimited_costs(np.vstack([row, landscape.space.moved(row, unit[kept], target[kept])]))
    return Moves(unit[kept], target[kept], costs + found[1:] - np.nan_to_num(found[0], posinf=0))


def cheap_to_solve(landscape: PlanLandscape, moves: Moves) -> bool:
    return moves.unit.size * landscape.on_mean_day.work_per_plan <= _CHEAP_WORK


def by_sensitivities(
    landscape: PlanLandscape, row: Floats, costs: Floats, goal: Goal | None = None
) -> Moves | None:
    """Loss to second order and deviation to first, with the free sizes solved anew for each move if there is a `goal`.

    Sums over sites are looked up, and other objectives worked out directly. None if there is nothing to go by.
    """
    space = landscape.space
    follows = [getattr(objective, "proportional_to", None) for objective in landscape.objectives.values()]
    tabled = np.array([figure in SITE_FIGURES for figure in follows])
    modelled = np.array([figure in FIGURES for figure in follows])
    others = ~modelled & ~tabled
    unit, target = space.moves(row)
    too_many = others.any() and unit.size * space.width > _MOST_DIRECT_WORK // 30
    counts_vary = any(asset.candidates.spare for asset in space.assets)
    local = (
        _linearise(landscape, row) if modelled.any() and unit.size and not (too_many or counts_vary) else None
    )
    if local is None:
        return None
    factor = (
        np.array([[figure == name for name in FIGURES] for figure in follows])
        * costs[:, None]
        / local.figures
    )
    bus, site, _ = space.whereabouts(unit, target)
    landscape.work.done += (
        _WORK_PER_MOVE * unit.size + _SENSITIVITY_FLOWS * landscape.on_mean_day.work_per_plan
    )

    change, sizes = local.relocation(unit, bus), None
    if goal and space.free_sizes and unit.size * space.free_sizes**3 <= _MOST_RESIZING_WORK:
        # The goal's weights at this point, and the slopes by size of the objectives that have no model.
        nudge = 1e-6 * (np.abs(costs) + 1)
        weights = (goal.of(costs + np.diag(nudge)) - goal.of(costs[None])) / nudge
        slopes = _size_slopes(landscape, row, others) @ weights[others]
        gained, sizes = local.resizing(landscape, unit, bus, weights @ factor, slopes)
        change = change + gained
    predicted = costs + np.einsum("fm,of->mo", change, factor)
    for at in np.flatnonzero(tabled):
        by_site = (
            np.append(getattr(landscape.model.sites, str(follows[at])), 0) * signs(landscape.objectives)[at]
        )
        predicted[:, at] += by_site[site] - by_site[space.whereabouts(unit, row[unit].astype(np.int64))[1]]
    if others.any():
        rows = np.vstack([row, space.moved(row, unit, target, sizes)])
        found = landscape.on_mean_day.some_costs(rows, others)
        predicted[:, others] += found[1:] - found[0]
    coupling = Coupling(local.resistance, local.together * np.outer(local.size, local.size), factor[:, 0])
    return Moves(unit, target, np.where(np.isnan(predicted), np.inf, predicted), sizes, coupling)


def _size_slopes(landscape: PlanLandscape, row: Floats, objectives: Bools) -> Floats:
    space = landscape.space
    if not objectives.any():
        return np.zeros((space.free_sizes, 0))
    nudge = 1e-3 * (space.size_bounds[1] - space.size_bounds[0])
    rows = np.tile(row, (nudge.size + 1, 1))
    rows[1:, space.units :] += np.diag(nudge)
    found = landscape.on_mean_day.some_costs(rows, objectives)
    return np.asarray(np.nan_to_num((found[1:] - found[0]) / nudge[:, None]))


@dataclass(frozen=True, eq=False)
class _Local:
    """The feeder near one plan. A unit's `size` is its free size, or 1 if it has none."""

    figures: Floats  # the mean loss and deviation
    slope: Floats  # (figures, units, buses): for each unit of size placed at the bus
    together: Floats  # (units, units): the mean product of two units' powers for each unit of size
    resistance: Floats  # by node
    shared: Floats  # (units, buses): resistance of the path shared with the unit's bus
    path: Floats  # (buses,)
    bus: Ints
    size: Floats
    free: Ints  # the units that have a free size

    def relocation(self, unit: Ints, bus: Ints) -> Floats:
        """(figures, moves)."""
        here, size = self.bus[unit], self.size[unit]
        change = size * (self.slope[:, unit, bus] - self.slope[:, unit, here])
        apart = self.path[bus] + self.path[here] - 2 * self.shared[unit, bus]
        change[0] += size**2 * self.together[unit, unit] * apart
        return np.asarray(change)

    def resizing(
        self, landscape: PlanLandscape, unit: Ints, bus: Ints, weights: Floats, other_slopes: Floats
    ) -> tuple[Floats, Floats]:
        """The further change (figures, moves) from the best sizes after each move, and those sizes."""
        free, here = self.free, self.bus[unit, None]
        moving = free == unit[:, None]  # (moves, free sizes)
        at = np.where(moving, bus[:, None], self.bus[free])
        to_new = np.where(moving, self.path[bus, None], self.shared[free, bus[:, None]])
        to_old = np.where(moving, self.shared[unit, bus, None], self.shared[free, here])
        slope = self.slope[:, free, at]
        slope[0] += 2 * self.size[unit, None] * self.together[unit][:, free] * (to_new - to_old)
        resistance = np.where(moving[:, :, None], to_new[:, None], self.shared[free][:, self.bus[free]])
        curvature = (
            2 * np.where(moving[:, None], to_new[:, :, None], resistance) * self.together[free][:, free]
        )

        sizes = np.tile(self.size[free], (unit.size, 1))
        gradient = np.einsum("f,fms->ms", weights, slope) + other_slopes
        step = best_steps(landscape.space, max(weights[0], 0) * curvature, gradient, sizes)
        change = np.einsum("fms,ms->fm", slope, step)
        change[0] += np.einsum("ms,ms->m", np.einsum("mst,mt->ms", curvature, step), step) / 2
        return change, sizes + step


def _linearise(landscape: PlanLandscape, row: Floats) -> _Local | None:
    space, model = landscape.space, landscape.on_mean_day.model
    points, weight = model.scenarios.distinct_points[0], model.scenarios.distinct_weight
    plan = space.plans(row[None])
    p_kw, q_kvar = model.loads(plan, points)
    flow = power_flow(model.feeder, p_kw, q_kvar)
    if not flow.converged.all():
        return None
    figures = weight @ np.column_stack([flow.loss_kw, np.abs(1 - flow.vm_pu).sum(axis=1)]) + 1e-300

    # `combine` orders a plan's units by kind; find the searched ones among them, in the row's order.
    kinds = [*space.fixed.kind, *(asset.kind for asset in space.assets for _ in range(asset.count))]
    column = np.argsort(np.argsort([KINDS.index(kind) for kind in kinds], kind="stable"))[-space.units :]
    free = np.flatnonzero([asset.sizing is not None for asset in space.assets for _ in range(asset.count)])
    size = np.ones(space.units)
    size[free] = np.maximum(row[space.units :], 1e-9)
    power = (
        model.unit_loads(space.plans(np.r_[row[: space.units], size[free]][None]), points)[..., column] / size
    )

    by_load = load_sensitivities(model.feeder, p_kw, q_kvar, flow.vm_pu)
    weighted = (power * weight[:, None]).reshape(-1, space.units).T
    with one_blas_thread():
        slope = weighted @ by_load.reshape(len(FIGURES), -1, by_load.shape[-1])
        together = weighted @ power.reshape(-1, space.units)
    bus = plan.bus[0, column]
    resistance = loss_resistance(model.feeder, np.einsum("h,hb->b", weight, flow.vm_pu))
    shared, path = shared_resistance(model.feeder, resistance, bus)
    return _Local(figures, slope, together, resistance, shared, path, bus, size, free)
