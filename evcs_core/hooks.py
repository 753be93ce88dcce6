"""What a plugin may provide. Every hook returns names mapped to dataclasses, whose fields are options."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import pluggy

if TYPE_CHECKING:
    import numpy as np

    from .arrays import Floats
    from .grid.feeder import Feeder
    from .objectives.assessment import Assessment
    from .search.problem import Problem

ENTRY_POINT_GROUP = "evcs"
hookspec = pluggy.HookspecMarker(ENTRY_POINT_GROUP)
hookimpl = pluggy.HookimplMarker(ENTRY_POINT_GROUP)


class Optimizer(Protocol):
    """A search. Optional class attributes change how it is called:

    `multi_objective = True`: once for each layer, not once for each weight vector.
    `budgeted = False`: it has its own limit of work, and the study's `budget` does not apply.
    `most_choices`: a layer with more choices of sites is refused before any work.
    """

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None: ...


class Network(Protocol):
    def load(self) -> Feeder: ...


class Reader(Protocol):
    """A file format. `reads` says of what: a reader of "network" returns a `Feeder`.

    A reader of networks that opens other files than `path` lists all of them in a static `files(path)`.
    """

    reads: ClassVar[str]

    @staticmethod
    def recognises(path: Path) -> bool: ...

    def read(self, path: Path) -> Any: ...


class Objective(Protocol):
    """One value for each plan of a batch. `sense` is "min" or "max".

    Optional attributes:

    `proportional_to`, "loss" or "deviation", lets `auto` predict it; so does "weightage" or "land_cost", for the
    sum of that over the stations' sites.
    `smooth = True` tells `auto` that it has no kinks or steps as sizes change.
    `needs` names what a study must have: "feeder", "roads", "ports", or a column of the sites.
    `of_worst_bus = True` says that it is no sum over buses, which point estimates for many stations need.
    `time_base`, "year" or "horizon", makes it a cost that `total_cost` can add.
    `includes` names the costs that are part of this one, and that `total_cost` does not add again.

    Optional methods, which take the assessment and split the value into parts that add up to it:

    `by_station` returns (plans, stations), and gives stations.csv a column; or None, if it cannot be split.
    `by_point` returns (plans, points of demand), and gives demand_points.csv a column.
    """

    unit: ClassVar[str]
    sense: ClassVar[str]

    def __call__(self, assessment: Assessment) -> Floats: ...


@hookspec
def evcs_optimizers() -> dict[str, type]:
    """Classes that follow `Optimizer`, by the name that `optimizer=` takes."""
    raise NotImplementedError


@hookspec
def evcs_networks() -> dict[str, type]:
    """Classes that follow `Network`, by the name that `network=` takes."""
    raise NotImplementedError


@hookspec
def evcs_readers() -> dict[str, type]:
    """Classes that follow `Reader`, by the name that a source's `format` option takes."""
    raise NotImplementedError


@hookspec
def evcs_objectives() -> dict[str, type]:
    """Classes that follow `Objective`, by the name that a layer's `objectives` list takes."""
    raise NotImplementedError
