"""One way of making several objectives into one cost, and the sizes that are best for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .front import pareto_rows
from .landscape import PlanLandscape
from .problem import INFEASIBLE, Problem
from .record import Record
from .scaling import cost_ranges, scaled
from .sizes import evolve, newton, walk_steps
from .weights import ROWS_FOR_A_VECTOR, weight_vectors

_TIE_BREAK = 1e-6


@dataclass(frozen=True, eq=False)
class Goal:
    problem: Problem
    landscape: PlanLandscape
    value: Callable[[Floats], Floats]
    """From costs (rows, objectives) to one cost for each row."""
    linear: bool = True

    def rank(self, costs: Floats, violations: Floats) -> Floats:
        return np.where(violations > 0, INFEASIBLE * (1 + violations), self.of(costs))

    def of(self, costs: Floats) -> Floats:
        solved = np.asarray(np.isfinite(costs).all(axis=1))
        return np.where(solved, self.value(np.where(solved[:, None], costs, 0)), np.inf)

    def cost(self, rows: Floats) -> Floats:
        """Scores the rows into the record."""
        return self.rank(*self.problem.evaluate_rows(rows))

    def best(self) -> Floats:
        record = self.problem.record
        return np.array(record.rows[self.rank(record.costs, record.violation).argmin()])

    @property
    def smooth(self) -> bool:
        return self.linear and self.landscape.smooth

    def relaxed(self, rows: Floats) -> tuple[Floats, Floats]:
        """The best sizes and their cost if there were no limits and no steps. The probes are not recorded."""
        return newton(
            self.landscape.space, rows, lambda probes: self.of(self.landscape.unlimited_costs(probes))
        )

    def roughly_relaxed(self, rows: Floats) -> tuple[Floats, Floats]:
        """As `relaxed`, with sizes that are about the best on the mean day, which takes far fewer power flows."""
        mean_day, steps = self.landscape.on_mean_day, 30 if self.smooth else 4  # kinks would use them all up
        landscape = mean_day if 2 * mean_day.work_per_plan <= self.landscape.work_per_plan else self.landscape
        rows, cost = newton(
            landscape.space, rows, lambda probes: self.of(landscape.unlimited_costs(probes)), steps
        )
        return rows, self.of(self.landscape.unlimited_costs(rows)) if landscape is mean_day else cost

    def settled(self, rows: Floats, rng: np.random.Generator, *, kinks: bool = True) -> Floats:
        """From `relaxed` rows, the best admissible ones. Without `kinks`, the relaxed optimum is trusted."""
        space = self.landscape.space
        rows = space.with_sizes(rows, rows[:, space.units :])
        stepped = space.size_bounds[2] > 0
        mixed = stepped.any() and not stepped.all()
        hard = (self.cost(rows) >= INFEASIBLE) | (kinks and (mixed or not self.smooth))
        if hard.any():
            rows[hard] = evolve(space, rows[hard], self.cost, rng)
        return walk_steps(space, rows, self.cost) if stepped.any() else rows


def goals(problem: Problem, landscape: PlanLandscape, vectors: int) -> Iterator[Goal]:
    """Each objective alone, then about `vectors` weighted sums, and last the selection's own measure.

    Each is scaled by the front that the record holds when its turn comes.
    """
    count = problem.n_objectives
    if count == 1:
        yield Goal(problem, landscape, lambda costs: costs[:, 0])
        return

    def weighted(weights: Floats) -> Goal:
        low, high = front_ranges(problem.record)
        return Goal(
            problem, landscape, lambda costs: (scaled(costs, low, high) * (weights + _TIE_BREAK)).sum(axis=1)
        )

    grid = weight_vectors(problem.weights, vectors * ROWS_FOR_A_VECTOR)
    yield from map(weighted, [*np.eye(count), *grid[grid.max(axis=1) < 1]])
    if problem.selection:
        yield own_goal(problem, landscape)


def own_goal(problem: Problem, landscape: PlanLandscape) -> Goal:
    """The measure by which the plan will be selected."""
    selection, names = problem.selection, list(landscape.objectives)
    if not selection or len(names) == 1:
        return next(goals(problem, landscape, 0))
    low, high = front_ranges(problem.record) if selection.bounds == "front" else problem.ranges()
    return Goal(
        problem, landscape, lambda costs: selection.regret(scaled(costs, low, high), names), selection.linear
    )


def front_ranges(record: Record) -> tuple[Floats, Floats]:
    """An objective that is the same all over the front takes its highest cost from the whole record."""
    low, high = cost_ranges(record.costs[pareto_rows(record)])
    return low, np.where(high > low, high, cost_ranges(record.costs)[1])
