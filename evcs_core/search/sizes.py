"""The best sizes for many choices of sites at once. Every cost here is an AC result."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..arrays import Floats
from ..siting.space import PlanSpace
from .quadratic import best_steps

Cost = Callable[[Floats], Floats]
"""One cost for each row."""

TOLERANCE = 1e-4
"""Of a size's range."""
_PROBE = 3e-3


def newton_rows(count: int) -> int:
    """About how many rows `newton` scores for one choice of sites with this many free sizes."""
    return 5 * (count + 1) * (count + 2) // 2


def evolution_rows(count: int) -> int:
    return _offspring(count) * _generations(count) // 2


def newton(space: PlanSpace, rows: Floats, cost: Cost, most_steps: int = 30) -> tuple[Floats, Floats]:
    """Rows and costs at the least of a smooth cost, ignoring steps: Newton's method on finite differences."""
    low, high, _ = space.size_bounds
    count, span = low.size, high - low
    one, other = np.triu_indices(count, 1)
    axes = np.eye(count)
    offsets = np.vstack([np.zeros(count), axes, -axes, axes[one] + axes[other]]) * _PROBE * span
    best, least = rows.copy(), np.full(len(rows), np.inf)
    trial, open_ = space.with_sizes(rows, rows[:, space.units :], steps=False), np.arange(len(rows))
    for _ in range(most_steps):
        sizes = trial[:, space.units :]
        centre = sizes.clip(low + _PROBE * span, high - _PROBE * span)  # so that no probe leaves the range
        probes = trial[:, None].repeat(len(offsets) + 1, axis=1)
        probes[:, 1:, space.units :] = centre[:, None] + offsets
        values = cost(probes.reshape(-1, space.width)).reshape(len(trial), -1)
        better = (values[:, 0] < least[open_]) & np.isfinite(values).all(axis=1)
        best[open_[better]], least[open_[better]] = trial[better], values[better, 0]

        good = values[better, 1:] - values[better, 1:2]
        ahead, behind = good[:, 1 : count + 1], good[:, count + 1 : 2 * count + 1]
        curvature = (ahead + behind)[:, :, None] * axes
        curvature[:, one, other] = curvature[:, other, one] = (
            good[:, 2 * count + 1 :] - ahead[:, one] - ahead[:, other]
        )
        spectrum, basis = np.linalg.eigh(curvature)
        hessian = (
            np.einsum("pik,pjk->pij", basis * np.abs(spectrum)[:, None], basis)
            / np.outer(span, span)
            / _PROBE**2
        )
        gradient = (ahead - behind) / (2 * _PROBE * span) + np.einsum(
            "pij,pj->pi", hessian, (sizes - centre)[better]
        )

        target = (sizes + best[open_, space.units :]) / 2  # where a step gained nothing, half of it is tried
        target[better] = sizes[better] + best_steps(space, hessian, gradient, sizes[better])
        going = (np.abs(target - best[open_, space.units :]) > TOLERANCE * span).any(axis=1)
        trial, open_ = space.with_sizes(trial[going], target[going], steps=False), open_[going]
        if not open_.size:
            break
    return best, least


def evolve(space: PlanSpace, rows: Floats, cost: Cost, rng: np.random.Generator) -> Floats:
    """The best admissible rows that an evolution strategy finds, from these and on their sites.

    It only ranks costs, so it copes with kinks and with limits, where Newton's method does not. Its sampling
    ellipsoid follows the successful steps (the rank-μ update of Hansen, Müller and Koumoutsakos 2003).
    """
    low, high, step = space.size_bounds
    count, span, offspring = low.size, high - low, _offspring(low.size)
    weight = np.log(offspring / 4 + 0.5) - np.log(np.arange(1, offspring // 4 + 1))
    weight /= weight.sum()
    rate = min(0.35, 2 / (weight @ weight) / (count + 2) ** 2 + 0.1)
    best = space.with_sizes(rows, rows[:, space.units :])
    least, open_ = cost(best), np.arange(len(rows))
    mean, covariance = (
        (best[:, space.units :] - low) / span,
        np.tile(0.1**2 * np.eye(count), (len(rows), 1, 1)),
    )
    for _ in range(_generations(count)):
        shape = np.linalg.cholesky(covariance + 1e-14 * np.eye(count))
        drawn = mean[:, None] + np.einsum(
            "pij,poj->poi", shape, rng.standard_normal((len(mean), offspring, count))
        )
        parents = best[open_].repeat(offspring, axis=0)
        relaxed = space.with_sizes(parents, low + drawn.reshape(-1, count) * span, steps=False)[
            :, space.units :
        ]
        tried = space.with_sizes(parents, relaxed)
        costs = cost(tried).reshape(-1, offspring)
        order = (
            np.argsort(costs, axis=1, kind="stable")[:, : weight.size]
            + offspring * np.arange(len(mean))[:, None]
        )
        better = costs.min(axis=1) < least[open_]
        best[open_[better]], least[open_[better]] = tried[order[better, 0]], costs.min(axis=1)[better]

        moves = (relaxed[order] - low) / span - mean[:, None]
        shift = np.einsum("o,poi->pi", weight, moves)
        # The mean's own step counts extra, which keeps the ellipsoid long while it travels along a limit.
        learnt = np.einsum("o,poi,poj->pij", weight, moves, moves) + shift[:, :, None] * shift[:, None]
        mean, covariance = mean + shift, (1 - rate) * covariance + rate * learnt
        spread = np.sqrt(np.einsum("pii->pi", covariance))
        going = (spread > np.maximum(TOLERANCE, 0.2 * step / span)).any(axis=1)
        mean, covariance, open_ = mean[going], covariance[going], open_[going]
        if not open_.size:
            break
    return best


def walk_steps(space: PlanSpace, rows: Floats, cost: Cost) -> Floats:
    """The nearest admissible rows, moved by whole steps of size for as long as that gains."""
    step = space.size_bounds[2]
    if step.size <= 4:
        moves = np.array(list(product((0, -1, 1), repeat=step.size)))
    else:
        single = np.vstack([np.zeros(step.size), np.eye(step.size), -np.eye(step.size)])
        moves = single[np.array(np.triu_indices(len(single)))].sum(axis=0) if step.size <= 20 else single
    moves = np.vstack([0 * step, np.unique(moves * step, axis=0)])
    rows, open_ = space.with_sizes(rows, rows[:, space.units :]), np.arange(len(rows))
    while open_.size:
        sizes = (rows[open_, None, space.units :] + moves).reshape(-1, step.size)
        tried = space.with_sizes(rows[open_].repeat(len(moves), axis=0), sizes)
        pick = cost(tried).reshape(open_.size, -1).argmin(axis=1)
        rows[open_] = tried[pick + len(moves) * np.arange(open_.size)]
        open_ = open_[pick > 0]
    return rows


def _offspring(count: int) -> int:
    return 4 * (3 + count)


def _generations(count: int) -> int:
    return 60 + 15 * count
