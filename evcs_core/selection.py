"""Picks the compromise from a Pareto front."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .arrays import Floats
from .search.front import Front
from .search.problem import scaled


@dataclass(frozen=True, kw_only=True)
class Selection(ABC):
    bounds: Literal["front", "all"] = "front"
    """Scale each objective by its range over the front, or over all admissible plans."""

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
