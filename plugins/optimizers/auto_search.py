"""The search of `auto`: predictions choose what to try, and only AC results decide."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats, Ints
from evcs_core.search.breeding import offspring
from evcs_core.search.front import not_dominated, pareto_rows
from evcs_core.search.goals import Goal, goals, own_goal
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.problem import INFEASIBLE
from evcs_core.search.screening import Moves, by_mean_day, by_sensitivities, cheap_to_solve
from evcs_core.search.sizes import newton_rows

from .auto_many import MANY_UNITS, regroup

_FIRST_TRIED = 12
_SHORTLIST = 64
_SIZING_WORK = 400_000  # says how many of the rows tried get new sizes, beyond the best three
_VECTORS = 21
_MOST_BRED, _GENERATIONS = 40_000, 50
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
        if space.units >= MANY_UNITS:
            guided = regroup(self.problem, self.landscape, (work.done + self.last_work) / 2, self.rng)
            # Sizes and enforced limits are beyond that model, and need all of the search below.
            if guided and not (space.free_sizes or self.landscape.enforce):
                self._until = self.last_work
                self._improve(own_goal(self.problem, self.landscape), 0, last=True)
                return

        count, left = self.problem.n_objectives, self.last_work - work.done
        for_breeding = min(0.2 * left, _MOST_BRED * self.landscape.work_per_plan) * bool(space.free_sizes)
        if count == 1:
            self._until = self.last_work
            self._improve(next(goals(self.problem, self.landscape, _VECTORS)), restarts, last=True)
            return
        self.last_work, left = self.last_work - for_breeding, left - for_breeding
        # At most a quarter of the work is for the objectives alone, and a quarter for the weighted sums.
        for number, goal in enumerate(goals(self.problem, self.landscape, _VECTORS)):
            alone = number < count
            self._until = work.done + left / 4 / (count if alone else _VECTORS)
            if alone or work.done < self.last_work - 0.4 * left:
                self._improve(goal, restarts if alone else restarts // 6, last=False)
        self._until = work.done + max(0.2 * left, 0.6 * (self.last_work - work.done))
        self._improve(goal, restarts // 2, last=True)  # the last goal is the selection's own
        self._until = self.last_work
        self._widen_front(goal)
        if (each := int(for_breeding / self.landscape.work_per_plan / _GENERATIONS)) > 0:
            self._until = work.done + 2 * for_breeding  # testing limits takes work too
            for _ in range(_GENERATIONS):
                if self._may_go_on:
                    self.problem.evaluate_rows(offspring(space, self.problem.record, each, self.rng))

    @property
    def _may_go_on(self) -> bool:
        return self.landscape.work.done < self._until

    def _improve(self, goal: Goal, restarts: int, *, last: bool) -> None:
        """Iterated local search from the best plan so far. The `last` solves its sizes to tolerance."""
        visited: set[bytes] = set()
        best, least = self._descend(goal, goal.best(), visited)
        failures = 0
        while failures < restarts and self._may_go_on:
            row, cost = self._descend(goal, self._shaken(best), visited)
            failures = 0 if _gains(cost, least) else failures + 1
            if cost < least:
                best, least = row, cost
        if self.landscape.space.free_sizes and last:
            goal.settled(goal.relaxed(best[None])[0], self.rng)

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
        row, cost = self._confirm(goal, row[None], np.inf, row)
        while (sites := row[: self.landscape.space.units].tobytes()) not in visited and self._may_go_on:
            visited.add(sites)
            for rows in self._suggestions(goal, row, cost):
                found, found_cost = self._confirm(goal, rows, cost, row)
                if _gains(found_cost, cost):
                    row, cost = found, found_cost
                    break
        return row, cost

    def _suggestions(self, goal: Goal, row: Floats, cost: float) -> Iterator[Floats]:
        """Batches of neighbours, the most promising first. Limits may rule those out, so the batches grow."""
        costs = self.problem.evaluate_rows(row[None])[0][0]
        predicted = by_sensitivities(self.landscape, row, costs, goal)
        shortlist = None
        if predicted and predicted.unit.size:
            order = np.argsort(goal.of(predicted.costs), kind="stable")
            yield self._first_tried(row, predicted, order)
            if goal.smooth and predicted.sizes is not None and not self.landscape.enforce:
                return  # the model has solved the sizes for every move, which the mean day would not
            if not (cheap_to_solve(self.landscape, predicted) or cost >= INFEASIBLE):
                gaining = int((goal.of(predicted.costs) < cost).sum()) * self.landscape.enforce
                shortlist = predicted.only(order[: max(_SHORTLIST, gaining)])

        moves = by_mean_day(self.landscape, row, costs, self.rng, shortlist)
        if moves.unit.size:
            expected = goal.of(moves.costs)
            order = np.argsort(expected, kind="stable")
            yield self._first_tried(row, moves, order)
            worth_trying = order.size if cost >= INFEASIBLE else int((expected < cost).sum())
            first = _FIRST_TRIED
            while self.landscape.enforce and first < worth_trying and self._may_go_on:
                yield moves.rows(self.landscape, row, order[first : min(4 * first, worth_trying)])
                first *= 4

    def _first_tried(self, row: Floats, moves: Moves, order: Ints) -> Floats:
        return np.vstack(
            [moves.rows(self.landscape, row, order[:_FIRST_TRIED]), *self._together(row, moves, order)]
        )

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

    def _confirm(self, goal: Goal, rows: Floats, to_beat: float, present: Floats) -> tuple[Floats, float]:
        """The best of these rows by AC power flow. If none gains as it is, they and the `present` one get new sizes."""
        space, costs = self.landscape.space, goal.cost(rows)
        if space.free_sizes and not (costs.min() < INFEASIBLE and _gains(costs.min(), to_beat)):
            affordable = _SIZING_WORK // (
                newton_rows(space.free_sizes) * self.landscape.on_mean_day.work_per_plan
            )
            order = np.argsort(goal.of(self.problem.evaluate_rows(rows)[0]), kind="stable")
            relaxed, bound = goal.roughly_relaxed(
                np.unique(np.vstack([present, rows[order[: max(3, affordable)]]]), axis=0)
            )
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
        waiting: list[int] = []
        while len(expanded) < _MOST_EXPANDED and self._may_go_on:
            if not waiting:  # a large front is dear to find, so it serves for several turns
                front = pareto_rows(record)
                first = front[np.unique(record.rows[front, : space.units], axis=0, return_index=True)[1]]
                fresh = [
                    at for at in first.tolist() if record.rows[at, : space.units].tobytes() not in expanded
                ]
                waiting = self.rng.permutation(fresh)[: 1 + front.size // 50].tolist()
            if not waiting:
                return
            row, costs = record.rows[waiting[-1]].copy(), record.costs[waiting.pop()].copy()
            expanded.add(row[: space.units].tobytes())
            moves = by_sensitivities(self.landscape, row, costs, goal) if np.isfinite(costs).all() else None
            if moves is None or cheap_to_solve(self.landscape, moves):
                moves = by_mean_day(self.landscape, row, costs, self.rng)
            solved = np.flatnonzero(np.isfinite(moves.costs).all(axis=1))
            if solved.size and np.isfinite(costs).all():
                new = not_dominated(np.vstack([moves.costs[solved], record.costs[front]]))
                goal.cost(moves.rows(self.landscape, row, solved[new[new < solved.size]]))


def _gains(new: float, old: float) -> bool:
    return new < old - 1e-7 * abs(old) if np.isfinite(old) else new < old
