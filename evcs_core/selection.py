"""Picks the compromise from a Pareto front."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from .arrays import Floats
from .errors import require
from .search.front import Front
from .search.scaling import scaled


@dataclass(frozen=True, kw_only=True)
class Selection(ABC):
    linear: ClassVar[bool] = True
    bounds: Literal["front", "all", "baseline", "none"] = "front"
    """Scale each objective by its range over the front or all admissible plans, by its value with nothing built,
    or not at all. With `baseline`, an objective that has no such value is scaled as with `all`."""

    def preferred(self, objectives: Sequence[str]) -> Floats:
        """The weights under which a search is most likely to find what will be selected."""
        return np.full(len(objectives), 1 / len(objectives))

    @abstractmethod
    def regret(self, shortfall: Floats, objectives: Sequence[str]) -> Floats:
        """The least is selected. `shortfall` is (..., objectives): 0 at the best value and 1 at the worst."""

    def select(self, front: Front) -> int:
        shortfall = scaled(front.value * front.sign, front.best * front.sign, front.worst * front.sign)
        return int(np.round(self.regret(shortfall, front.objective.tolist()), 12).argmin())


@dataclass(frozen=True, kw_only=True)
class Fuzzy(Selection):
    """The greatest sum of memberships, each 1 at the best value and 0 at the worst (Pal et al. 2023, 3.6.2)."""

    def regret(self, shortfall: Floats, objectives: Sequence[str]) -> Floats:
        return np.asarray(shortfall.mean(axis=-1))


@dataclass(frozen=True, kw_only=True)
class MinMax(Selection):
    """The plan whose worst membership is greatest; among equals, the best on average."""

    linear: ClassVar[bool] = False

    def regret(self, shortfall: Floats, objectives: Sequence[str]) -> Floats:
        return np.asarray(shortfall.max(axis=-1) + 1e-6 * shortfall.mean(axis=-1))


@dataclass(frozen=True, kw_only=True)
class Weighted(Selection):
    """The least weighted sum. An objective that `weights` does not name has the weight 1."""

    weights: dict[str, float] = field(default_factory=dict)

    def preferred(self, objectives: Sequence[str]) -> Floats:
        weights = np.array([self.weights.get(name, 1.0) for name in objectives], dtype=float)
        valid = weights.min() >= 0 < weights.sum()
        require(valid, "selection.weights", self.weights, "0 or more, and not all 0 within a layer")
        return np.asarray(weights / weights.sum())

    def regret(self, shortfall: Floats, objectives: Sequence[str]) -> Floats:
        return np.asarray((shortfall * self.preferred(objectives)).sum(axis=-1))
