"""Any algorithm of pymoo: Blank and Deb (2020), "pymoo: Multi-objective optimization in Python", IEEE Access 8."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from math import comb
from typing import Any, ClassVar

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats
from evcs_core.errors import require
from evcs_core.search.scaling import scaled

from .population import require_population, require_range
from .pymoo_classes import construct, find_class, refusal

DEFAULT_POPULATION = 100
MOST_IDLE_STEPS = 100
PENALTY = 1e6  # on objectives scaled to about 0 to 1


class _Interrupt(BaseException):
    """Leaves pymoo at the budget's end, or with an error of the model that is not pymoo's to be blamed for."""


@dataclass(frozen=True)
class Pymoo:
    """Any algorithm of pymoo, by its class's name."""

    algorithm: str = "NSGA2"
    options: dict[str, Any] = field(default_factory=dict)
    """Keywords of its constructor."""

    def __post_init__(self) -> None:
        size = self.options.get("pop_size", DEFAULT_POPULATION)
        whole = isinstance(size, int) and 2 <= size <= 10_000
        require(whole, "optimizer.options.pop_size", size, "a whole number from 2 to 10000")
        self._build(2)

    @property
    def multi_objective(self) -> bool:
        return ".moo." in self._class.__module__

    @property
    def _class(self) -> type[Any]:
        return find_class("algorithm", self.algorithm, "optimizer.algorithm")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        """Where pymoo ends early, by convergence or for want of new offspring, it starts afresh."""
        before = None
        with _contained():
            while problem.remaining not in (0, before):
                before = problem.remaining
                try:
                    self._run(problem, rng)
                except _Interrupt as interrupt:
                    if interrupt.__cause__:
                        raise interrupt.__cause__ from None
                except Exception as error:
                    raise refusal(self._class, error, "optimizer.options") from error

    def _run(self, problem: Problem, rng: np.random.Generator) -> None:
        # Most multi-objective algorithms need two objectives, so a single one is given twice.
        objectives = max(problem.n_objectives, 2) if self.multi_objective else 1
        settings = {"termination": ("n_eval", problem.remaining), "seed": int(rng.integers(1, 2**31))}
        try:
            algorithm = self._build(objectives).setup(_translate(problem, objectives, True), **settings)
        except AssertionError:  # how MOEA/D and a few more refuse constraints
            algorithm = self._build(objectives).setup(_translate(problem, objectives, False), **settings)
        idle = 0
        while problem.remaining > 0 and algorithm.has_next() and idle < MOST_IDLE_STEPS:
            before = problem.remaining
            algorithm.next()
            idle = idle + 1 if problem.remaining == before else 0

    def _build(self, objectives: int) -> Any:
        supplied = {}
        if "ref_dirs" in inspect.signature(self._class.__init__).parameters:
            supplied["ref_dirs"] = _directions(objectives, self.options.get("pop_size", DEFAULT_POPULATION))
        return construct(self._class, self.options, "optimizer.options", **supplied)


@dataclass(frozen=True)
class Nsga2:
    """NSGA-II (Deb et al. 2002), from pymoo."""

    multi_objective: ClassVar[bool] = True

    population: int = DEFAULT_POPULATION
    crossover: float = 0.8
    mutation: float = 0.33
    """The chance for each variable."""

    def __post_init__(self) -> None:
        require_population(self, 2)
        require_range(self, 0, 1, "crossover", "mutation")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        options = {
            "pop_size": self.population,
            "crossover": {"name": "SBX", "prob": self.crossover, "eta": 15},
            "mutation": {"name": "PM", "prob": 1.0, "prob_var": self.mutation, "eta": 20},
        }
        Pymoo("NSGA2", options).minimize(problem, rng)


@contextmanager
def _contained() -> Iterator[None]:
    """No warnings, and NumPy's global random state put back, since CMA-ES seeds and uses it."""
    state = np.random.get_state()  # noqa: NPY002
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _directions(objectives: int, most: int) -> Floats:
    """The finest lattice of Das and Dennis that has no more points than the population."""
    from pymoo.util.ref_dirs import get_reference_directions

    divisions = next(n for n in count(1) if comb(n + objectives, objectives - 1) > most)
    return np.asarray(get_reference_directions("das-dennis", objectives, n_partitions=divisions))


def _translate(problem: Problem, objectives: int, constrained: bool) -> Any:
    """The problem as pymoo takes it, on the unit cube, with the violation as a constraint or a penalty."""
    from pymoo.core.problem import Problem as PymooProblem

    lower, upper = problem.lower, problem.upper

    def score(unit: Floats) -> tuple[Floats, Floats]:
        costs, violations = problem.evaluate_objectives((lower + unit * (upper - lower)).clip(lower, upper))
        if objectives == 1:
            costs = problem.combine(costs, violations)[:, None]
        elif not constrained:
            costs = (
                scaled(costs, *problem.ranges()) + (PENALTY * (violations > 0) * (1 + violations))[:, None]
            )
        return costs + np.zeros(objectives), violations[:, None]

    class Translated(PymooProblem):  # type: ignore[misc]
        def _evaluate(self, unit: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            try:
                out["F"], violations = score(unit)
            except Exception as error:
                raise _Interrupt from error
            if problem.remaining <= 0:
                raise _Interrupt from None
            if constrained:
                out["G"] = violations

    return Translated(n_var=lower.size, n_obj=objectives, n_ieq_constr=int(constrained), xl=0.0, xu=1.0)
