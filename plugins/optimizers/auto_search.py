"""The search of `auto`: predictions choose what to try, and only AC results decide."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats, Ints
from evcs_core.search.front import not_dominated, pareto_rows
from evcs_core.search.goals import Goal, goals
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.problem import INFEASIBLE
from evcs_core.search.screening import Moves, by_mean_day, by_sensitivities

_FIRST_TRIED = 12
_VECTORS = 21
_MOST_EXPANDED = 300  # plans of the front whose neighbours are looked at


@dataclass
class LocalSearch:
    problem: Problem
    landscape: PlanLandscape
    rng: np.random.Generator
    last_work: float
    _until: float = field(default=np.inf, init=False)

    def run(self, restarts: int) -> None:
        space, work = self.landscape.space, self.landscape.work
        starts = int(np.clip((self.last_work - work.done) / self.landscape.work_per_plan / 50, 2, 32))
        genes = self.rng.random((starts, space.width))
        genes[:, space.units :] *= (
            np.linspace(0, 1, starts)[:, None] ** 2
        )  # small sizes surely have a solution
        self.problem.evaluate_rows(space.decode(genes))

        several = self.problem.n_objectives > 1
        for number, goal in enumerate(goals(self.problem, self.landscape, _VECTORS)):
            self._until = work.done + (self.last_work - work.done) / (4 if several else 1)
            alone = number < self.problem.n_objectives
            self._improve(goal, restarts if not several else restarts // (2 if alone else 6))
        if several:
            self._until = self.last_work
            self._improve(goal, restarts // 2)  # the last goal is the selection's own
            self._widen_front(goal)

    @property
    def _may_go_on(self) -> bool:
        return self.landscape.work.done < self._until

    def _improve(self, goal: Goal, restarts: int) -> None:
        """Iterated local search from the best plan so far."""
        visited: set[bytes] = set()
        best, least = self._descend(goal, goal.best(), visited)
        failures = 0
        while failures < restarts and self._may_go_on:
            row, cost = self._descend(goal, self._shaken(best), visited)
            failures = 0 if _gains(cost, least) else failures + 1
            if cost < least:
                best, least = row, cost
        if self.landscape.space.free_sizes and not goal.smooth:
            goal.settled(best[None], self.rng)

    def _shaken(self, row: Floats) -> Floats:
        """A few units moved at random; now and then, all."""
        space = self.landscape.space
        for _ in range(self.rng.integers(2, min(space.units, 5) + 2)):
            unit, target = space.moves(row)
            if unit.size:
                pick = self.rng.integers(unit.size, size=1)
                row = space.moved(row, unit[pick], target[pick])[0]
        return row

    def _descend(self, goal: Goal, row: Floats, visited: set[bytes]) -> tuple[Floats, float]:
        """Take the best confirmed move until none gains, or until the path joins one already taken."""
        row, cost = self._confirm(goal, row[None], np.inf)
        while (sites := row[: self.landscape.space.units].tobytes()) not in visited and self._may_go_on:
            visited.add(sites)
            for rows in self._suggestions(goal, row, cost):
                found, found_cost = self._confirm(goal, rows, cost)
                if _gains(found_cost, cost):
                    row, cost = found, found_cost
                    break
        return row, cost

    def _suggestions(self, goal: Goal, row: Floats, cost: float) -> Iterator[Floats]:
        """Batches of neighbours, the most promising first. Limits may rule those out, so the batches grow."""
        costs = self.problem.evaluate_rows(row[None])[0][0]
        for screen in (by_sensitivities, None):
            moves = screen(goal, row, costs) if screen else by_mean_day(self.landscape, row, costs, self.rng)
            if moves is None or not moves.unit.size:
                continue
            predicted = goal.of(moves.costs)
            order = np.argsort(predicted, kind="stable")
            yield np.vstack(
                [moves.rows(self.landscape, row, order[:_FIRST_TRIED]), *self._together(row, moves, order)]
            )
            if screen is None and self.landscape.enforce:
                worth_trying = order.size if cost >= INFEASIBLE else int((predicted < cost).sum())
                first = _FIRST_TRIED
                while first < worth_trying and self._may_go_on:
                    yield moves.rows(self.landscape, row, order[first : min(4 * first, worth_trying)])
                    first *= 4

    def _together(self, row: Floats, moves: Moves, order: Ints) -> Iterator[Floats]:
        """The best moves of 2, 4, 8 ... different units made at once, which a plan of many units needs."""
        space, moved, made = self.landscape.space, row.copy(), 0
        groups = [asset.candidates.group for asset in space.assets for _ in range(asset.count)]
        asset_of = np.repeat(np.arange(len(space.assets)), [asset.count for asset in space.assets])
        taken: set[tuple[int, int]] = set()
        for move in order[np.sort(np.unique(moves.unit[order], return_index=True)[1])]:
            unit, target = moves.unit[move], moves.target[move]
            if (place := (asset_of[unit], groups[unit][target])) not in taken:
                taken.add(place)
                moved[unit], made = target, made + 1
                if made > 1 and made.bit_count() == 1:
                    yield space.canonical(moved[None])

    def _confirm(self, goal: Goal, rows: Floats, to_beat: float) -> tuple[Floats, float]:
        """The best of these choices of sites by AC power flow, each at its best sizes."""
        space = self.landscape.space
        if space.free_sizes:
            relaxed, bound = goal.relaxed(rows)
            hopeful = np.argsort(bound, kind="stable")[: min(_FIRST_TRIED, int((bound < to_beat).sum()))]
            rows = np.vstack([rows, space.with_sizes(relaxed, relaxed[:, space.units :])])
            if hopeful.size:
                rows = np.vstack([rows, goal.settled(relaxed[hopeful], self.rng, kinks=False)])
        costs = goal.cost(rows)
        return rows[costs.argmin()], float(costs.min())

    def _widen_front(self, goal: Goal) -> None:
        """Weighted sums miss the hollows of a front; its plans' neighbours fill them in."""
        record, space = self.problem.record, self.landscape.space
        expanded: set[bytes] = set()
        while len(expanded) < _MOST_EXPANDED and self._may_go_on:
            front = pareto_rows(record)
            fresh = [at for at in front if record.rows[at, : space.units].tobytes() not in expanded]
            if not fresh:
                return
            at = fresh[self.rng.integers(len(fresh))]
            row, costs = record.rows[at].copy(), record.costs[at].copy()
            expanded.add(row[: space.units].tobytes())
            moves = by_mean_day(self.landscape, row, costs, self.rng)
            solved = np.flatnonzero(np.isfinite(moves.costs).all(axis=1))
            if solved.size and np.isfinite(costs).all():
                new = not_dominated(np.vstack([moves.costs[solved], record.costs[front]]))
                goal.cost(moves.rows(self.landscape, row, solved[new[new < solved.size]]))


def _gains(new: float, old: float) -> bool:
    return new < old - 1e-7 * abs(old) if np.isfinite(old) else new < old
