"""The units of one kind that a layer places: how many, how large, and where they may stand."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from .choices import count_choices
from .plans import Plans
from .sizing import Sizing


@dataclass(frozen=True, eq=False)
class Candidates:
    """No two units share a `group`: a zone, or else a candidate."""

    bus: Ints
    site: Ints
    group: Ints
    spare: int = 0
    """The last so many candidates are nowhere: a unit that is put there is not built."""

    @property
    def real(self) -> int:
        return self.bus.size - self.spare

    def choices(self, count: int) -> int:
        """The ways to place up to `count` units."""
        return sum(
            count_choices(self.group[: self.real], count - unbuilt) for unbuilt in range(self.spare + 1)
        )

    def with_spare(self, spare: int) -> "Candidates":
        bus, site = np.r_[self.bus, np.repeat(self.bus[:1], spare)], np.r_[self.site, np.full(spare, -1)]
        return Candidates(
            bus, site, np.r_[self.group, self.group.max(initial=-1) + 1 + np.arange(spare)], spare
        )


@dataclass(frozen=True, eq=False)
class Asset:
    """Up to `count` units. A size is in kW; for a capacitor in kvar; for a station with a fleet, its share."""

    kind: str
    technology: str
    count: int
    candidates: Candidates
    size: Floats | Sizing
    """Given by unit, in the order of their candidates; or the search's to choose."""
    kw_per_size: float = 1.0
    kvar_per_size: float = 0.0
    total: float | None = None
    """What the units that are built add up to, if their number varies."""
    equip: Callable[[Plans], Plans] | None = None
    """Settles what follows from sites and sizes."""
    size_field: str = "kw"
    """The field of a plan that holds the size."""

    @property
    def sizing(self) -> Sizing | None:
        return self.size if isinstance(self.size, Sizing) else None

    def plans(self, chosen: Ints, free_sizes: Floats) -> Plans:
        built = chosen < self.candidates.real
        size = np.where(built, free_sizes if isinstance(self.size, Sizing) else self.size, 0.0)
        if self.total and self.candidates.spare:
            size = np.where(size.any(axis=1, keepdims=True), size, built)
            size = size * self.total / np.maximum(size.sum(axis=1, keepdims=True), 1e-300)
        plans = Plans.of(
            self.kind,
            self.technology,
            self.candidates.bus[chosen],
            site=self.candidates.site[chosen],
            kw=size * self.kw_per_size,
            kvar=size * self.kvar_per_size,
        )
        plans = replace(plans, built=built)
        return self.equip(plans) if self.equip else plans
