"""A check of an optimizer's manners, which its author can call from pytest."""

import pickle
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..hooks import Optimizer
from .problem import Problem

_LOWER, _UPPER = np.array([2.0, -30.0, 0.0, 100.0]), np.array([3.0, -10.0, 1e-3, 500.0])
_MOST_IDLE_CALLS = 20_000


def _bowl(x: Floats, centre: float = 0.9) -> Floats:
    at = slice(x.shape[1])
    return np.asarray((((x - _LOWER[at]) / (_UPPER - _LOWER)[at] - centre) ** 2).sum(axis=1))


class _Trial(NamedTuple):
    name: str
    function: Callable[[Floats], Floats]
    budget: int
    variables: int = 4
    objectives: int = 1


_TRIALS = (
    _Trial("a bowl", _bowl, 503),
    _Trial("a bowl", _bowl, 7),
    _Trial("a bowl", _bowl, 1),
    _Trial("a bowl of one variable", _bowl, 211, variables=1),
    _Trial("two objectives", lambda x: np.column_stack([_bowl(x), _bowl(x, 0.2)]), 211, objectives=2),
    _Trial("a constant objective", lambda x: np.zeros(len(x)), 211),
    _Trial("a problem with nothing feasible", lambda x: np.full(len(x), np.inf), 211),
)


class _Fault(BaseException):
    """No `Exception`, so that the optimizer does not swallow it."""


@dataclass(eq=False)
class _WatchedProblem(Problem):
    idle_calls: int = field(default=0, init=False)

    @property
    def remaining(self) -> int:
        self.idle_calls += 1
        if self.idle_calls > _MOST_IDLE_CALLS:
            raise _Fault("it loops without spending its budget. Return if there is nothing left to submit.")
        return super().remaining

    def evaluate_objectives(self, x: ArrayLike) -> tuple[Floats, Floats]:
        rows = np.array(x, dtype=float, ndmin=2)
        if self.remaining <= 0:
            raise _Fault("it went on after its budget was spent. Stop when problem.remaining is 0.")
        result = super().evaluate_objectives(rows)
        if np.isnan(rows).any():
            raise _Fault("it submitted NaN. Look for a division by a spread of costs or positions that is 0.")
        for row, column in np.argwhere((rows < self.lower) | (rows > self.upper))[:1]:
            raise _Fault(
                f"it submitted {rows[row, column]:g} for variable {column}, whose bounds are "
                f"{self.lower[column]:g} and {self.upper[column]:g}. Clip to problem.lower and problem.upper."
            )
        if len(rows):
            self.idle_calls = 0
        return result


def check_optimizer(optimizer: Optimizer | type[Optimizer], *, deterministic: bool = False) -> None:
    """Raise `AssertionError` unless an optimizer, or a class with its default options, behaves well.

    On a few small problems, awkward ones among them, it must submit something, stop when the budget is spent
    (its last batch may be too long), stay within the bounds, submit no NaN, and draw only on the generator
    that it is given. Different seeds must give different searches, unless it is `deterministic`.
    """
    __tracebackhide__ = True
    instance = optimizer() if isinstance(optimizer, type) else optimizer
    name = type(instance).__name__
    if not callable(getattr(instance, "minimize", None)):
        raise AssertionError(f"{name} has no method minimize(problem, rng).")
    for trial in _TRIALS:
        try:
            submitted = _submissions(instance, trial, seed=0)
            if trial is _TRIALS[0]:
                _check_seeding(instance, trial, submitted, deterministic)
        except _Fault as fault:
            message = f"{name}, on {trial.name} with a budget of {trial.budget}: {fault}"
            raise AssertionError(message) from fault.__cause__


def _check_seeding(optimizer: Optimizer, trial: _Trial, submitted: Floats, deterministic: bool) -> None:
    if not np.array_equal(submitted, _submissions(optimizer, trial, seed=0)):
        raise _Fault("one seed gave two searches. Draw only from rng, and keep no state between calls.")
    if not deterministic and np.array_equal(submitted, _submissions(optimizer, trial, seed=1)):
        raise _Fault("two seeds gave one search. Draw from rng, or pass deterministic=True to this check.")


def _submissions(optimizer: Optimizer, trial: _Trial, seed: int) -> Floats:
    scored: list[int] = []

    def function(x: Floats) -> Floats:
        scored.append(len(x))
        return trial.function(x)

    at = slice(trial.variables)
    problem = _WatchedProblem.from_function(function, _LOWER[at], _UPPER[at], trial.budget, trial.objectives)
    before = _global_random_state()
    try:
        optimizer.minimize(problem, np.random.default_rng(seed))
    except Exception as error:
        raise _Fault(f"it raised {type(error).__name__}: {error}") from error
    if _global_random_state() != before:
        raise _Fault("it used the global random state of NumPy or Python. Draw only from rng.")
    if (
        problem.budget != trial.budget
        or sum(scored) > problem.spent
        or problem.record.submitted > problem.spent
    ):
        raise _Fault("it went round its budget. Score only through problem.evaluate or evaluate_objectives.")
    if not len(problem.record):
        raise _Fault("it submitted nothing. Call problem.evaluate at least once, however small the budget.")
    return problem.record.rows


def _global_random_state() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002
