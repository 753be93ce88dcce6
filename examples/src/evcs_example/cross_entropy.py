"""An optimizer: vectors within the problem's bounds go in, and costs come out."""

from dataclasses import dataclass

import numpy as np

import evcs_core


@dataclass(frozen=True)
class CrossEntropy:
    """The cross-entropy method (Rubinstein 1999), with a normal distribution for each variable."""

    population: int = 50
    elite: float = 0.2
    smoothing: float = 0.7

    def __post_init__(self) -> None:
        if self.population < 2 or not (0 < self.elite <= 1 and 0 < self.smoothing <= 1):
            remedy = "population must be 2 or more, and elite and smoothing in (0, 1]."
            raise evcs_core.InputError("an option is out of range.", "optimizer", remedy)

    def minimize(self, problem: evcs_core.Problem, rng: np.random.Generator) -> None:
        lower, upper = problem.lower, problem.upper
        mean, sd = (lower + upper) / 2, (upper - lower) / 2
        kept = max(2, round(self.elite * self.population))
        while problem.remaining > 0:
            x = rng.normal(mean, sd, (self.population, lower.size)).clip(lower, upper)
            best = x[np.argsort(problem.evaluate(x))[:kept]]
            mean += self.smoothing * (best.mean(axis=0) - mean)
            sd += self.smoothing * (best.std(axis=0) - sd)
