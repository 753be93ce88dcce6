"""Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing", Science 220, 671–680."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.search.problem import INFEASIBLE

from .population import attempt, one_variable_each, progress, random_start, reflected, require_range

CALIBRATION_STEPS = 50


@dataclass(frozen=True)
class Annealing:
    """Simulated annealing: independent Metropolis chains, with geometric cooling."""

    chains: int = 5
    acceptance: float = 0.5
    """The chance, at the start, of taking a typical step uphill. It sets the first temperature."""
    cooling: float = 1e-4
    """The last temperature over the first."""
    step_start: float = 0.3
    step_end: float = 0.01
    """The scale of a Cauchy step in one variable, as a share of its range. It shrinks geometrically."""

    def __post_init__(self) -> None:
        require_range(self, 1, 10_000, "chains")
        require_range(self, 0.001, 0.999, "acceptance")
        require_range(self, 1e-30, 1, "cooling", "step_start", "step_end")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.chains, rng)
        lower, upper = problem.lower, problem.upper
        first_temperature, changes = 0.0, np.empty(0)
        while problem.remaining > 0:
            done = progress(problem)
            scale = self.step_start * (self.step_end / self.step_start) ** done * (upper - lower)
            step = rng.standard_cauchy((self.chains, 1)) * scale * one_variable_each(x.shape, rng)
            trial, trial_cost = attempt(problem, reflected(x + step, lower, upper))
            rise = trial_cost - cost
            if changes.size < CALIBRATION_STEPS:
                # A step across a limit says nothing of the objective's scale.
                telling = (rise != 0) & (np.maximum(cost, trial_cost) < INFEASIBLE)
                changes = np.append(changes, np.abs(rise[telling]))
                first_temperature = np.median(changes) / -np.log(self.acceptance) if changes.size else 0.0
            taken = rise <= first_temperature * self.cooling**done * rng.standard_exponential(self.chains)
            x[taken], cost[taken] = trial[taken], trial_cost[taken]
