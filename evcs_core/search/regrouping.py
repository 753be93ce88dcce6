"""Moves many units at once, on a model of the feeder in which their losses interact.

The costs of single moves add up, but for the loss that two units cause together on the path that they share.
That term needs two passes over the tree for each unit, and no bus-by-bus matrix.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import in_threads, kernel
from .landscape import PlanLandscape
from .screening import Moves

_PASSES = 4


class _Choices(NamedTuple):
    """A unit's choices are those from `first[unit]` up to the next unit's; the first is to stay."""

    first: Ints
    node: Ints
    place: Ints  # no two units may have the same
    change: Floats  # (choices, objectives), if no other unit moves


@dataclass(frozen=True, eq=False)
class Regrouping:
    """The plans near one `row`, whose single `moves` were predicted by sensitivities."""

    landscape: PlanLandscape
    row: Floats
    costs: Floats
    moves: Moves

    def best_rows(self, weights: Floats, movers: Ints, rng: np.random.Generator) -> Floats:
        """For each row of `weights` on the objectives, the best plan in which so many random units may move."""
        space, coupling, tree = self.landscape.space, self.moves.coupling, self.landscape.model.feeder.tree
        assert coupling
        unit = np.r_[np.arange(space.units), self.moves.unit]
        order = np.argsort(unit, kind="stable")
        unit, target = unit[order], np.r_[self.row[: space.units].astype(np.int64), self.moves.target][order]
        change = np.vstack([np.zeros((space.units, self.costs.size)), self.moves.costs - self.costs])[order]
        bus, _, place = space.whereabouts(unit, target)
        choices = _Choices(np.searchsorted(unit, np.arange(space.units + 1)), tree.node[bus], place, change)

        turns = rng.permuted(np.tile(np.arange(space.units), (len(weights), 1)), axis=1)
        chosen = np.tile(choices.first[:-1], (len(weights), 1))
        work_each = int(movers.mean()) * (tree.parent.size + unit.size // space.units) // 2
        self.landscape.work.done += len(weights) * work_each
        given = tree.parent, coupling.resistance, coupling.together, choices, np.ascontiguousarray(weights)
        in_threads(
            _regroup, len(weights), work_each, *given, weights @ coupling.per_loss, turns, movers, chosen
        )
        rows = np.tile(self.row, (len(weights), 1))
        rows[:, : space.units] = target[chosen]
        return space.canonical(rows)


@kernel
def _regroup(
    start: int,
    stop: int,
    parent: Ints,
    resistance: Floats,
    together: Floats,
    choices: _Choices,
    weights: Floats,
    loss_weight: Floats,
    turns: Ints,
    movers: Ints,
    chosen: Ints,
) -> None:
    """Each unit in turn takes its best free place, given where the others have gone, until none moves."""
    first, node, place, change = choices
    crowding, taken = np.empty(parent.size), np.empty(place.max() + 1, np.bool_)
    for plan in range(start, stop):
        own = chosen[plan]
        taken[:] = False
        taken[place[own]] = True
        for _ in range(_PASSES):
            settled = True
            for unit in turns[plan, : movers[plan]]:
                crowding[:] = 0
                for other in range(own.size):
                    if other != unit:
                        crowding[node[own[other]]] += together[unit, other]
                        crowding[node[first[other]]] -= together[unit, other]
                _over_shared_paths(parent, resistance, crowding)
                taken[place[own[unit]]] = False
                best, least = own[unit], np.inf
                for choice in range(first[unit], first[unit + 1]):
                    cost = 2 * loss_weight[plan] * crowding[node[choice]]
                    for objective in range(change.shape[1]):
                        cost += weights[plan, objective] * change[choice, objective]
                    if cost < least and not taken[place[choice]]:
                        best, least = choice, cost
                settled &= best == own[unit]
                own[unit], taken[place[best]] = best, True
            if settled:
                break


@kernel
def _over_shared_paths(parent: Ints, resistance: Floats, values: Floats) -> None:
    """In place: for each node, the sum of every node's value times the resistance of the path that they share."""
    for node in range(parent.size - 1, -1, -1):
        if parent[node] >= 0:
            values[np.uintp(parent[node])] += values[node]
    for node in range(parent.size):
        above = values[np.uintp(parent[node])] if parent[node] >= 0 else 0.0
        values[node] = above + resistance[node] * values[node]
