"""A batch of plans that have the same kinds of unit."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, variable

STATION, DG, CAPACITOR = KINDS = ("station", "dg", "capacitor")
TECHNOLOGIES = ("pv", "dispatchable")
NO_SIZE_KVA = 0.005  # less than this is printed as 0.00
_BY_PLAN = ("bus", "site", "kw", "kvar", "ports", "share", "built")


@dataclass(frozen=True, eq=False)
class Plans:
    """Sizes are positive ratings: a station draws them; a DG or a capacitor injects them."""

    kind: Texts = variable("unit", "1", "station, dg or capacitor")
    technology: Texts = variable("unit", "1", "pv or dispatchable, for a DG")
    bus: Ints = variable("plan unit", "1", "the unit's bus", bus_position=True)
    site: Ints = variable("plan unit", "1", "the unit's row among the sites, or -1")
    kw: Floats = variable("plan unit", "kW", "active rating")
    kvar: Floats = variable("plan unit", "kvar", "reactive rating")
    ports: Ints = variable("plan unit", "1", "a station's ports, or 0")
    share: Floats = variable("plan unit", "1", "a station's share of the demand, or 0")
    built: Bools = variable("plan unit", "1", "false for a unit that this plan leaves out; its sizes are 0")

    def __len__(self) -> int:
        return len(self.bus)

    def __getitem__(self, rows: Ints | Bools | slice | list[int]) -> "Plans":
        return replace(self, **{name: getattr(self, name)[rows] for name in _BY_PLAN})

    @property
    def sizeless(self) -> Bools:
        """(plans, units): built, but with no rating, as when a search finds that a unit is not worth having."""
        return self.built & (np.hypot(self.kw, self.kvar) < NO_SIZE_KVA)

    def with_size(self, row: int = 0) -> "Plans":
        """One plan, without the units that it leaves out or gives no size."""
        return replace(self, built=self.built & ~self.sizeless).single(row)

    def without(self, kinds: Collection[str]) -> "Plans":
        """The first plan, less its units of these kinds."""
        return replace(self, built=self.built & ~np.isin(self.kind, list(kinds))).single(0)

    def single(self, row: int) -> "Plans":
        """One plan, without the units that it leaves out."""
        built = self.built[row]
        by_plan = {name: getattr(self, name)[row, built][None] for name in _BY_PLAN}
        return Plans(self.kind[built], self.technology[built], **by_plan)

    @classmethod
    def of(cls, kind: str, technology: str, bus: Ints, **given: Any) -> "Plans":
        """Units of one kind at `bus` (plans, units). The other fields are broadcast, or take no value."""
        empty: dict[str, Any] = {"site": -1, "kw": 0.0, "kvar": 0.0, "ports": 0, "built": True}
        empty["share"] = (kind == STATION) / max(1, bus.shape[1])
        filled = {name: np.full(bus.shape, given.get(name, none), type(none)) for name, none in empty.items()}
        return cls(np.full(bus.shape[1], kind), np.full(bus.shape[1], technology), bus, **filled)

    @classmethod
    def nothing(cls) -> "Plans":
        """The one plan that builds nothing."""
        return cls.of(STATION, "", np.zeros((1, 0), np.int64))


def combine(*parts: Plans) -> Plans:
    """Plans with the units of all parts, in the order of `KINDS`. A part of one plan goes into every plan."""
    count = max(map(len, parts)) if all(map(len, parts)) else 0
    kind = np.concatenate([part.kind for part in parts])
    order = np.argsort([KINDS.index(name) for name in kind.tolist()], kind="stable")
    columns = np.split(np.argsort(order), np.cumsum([part.kind.size for part in parts[:-1]], dtype=np.int64))

    def side_by_side(name: str) -> Any:
        together = np.empty((count, kind.size), getattr(parts[-1], name).dtype)
        for part, own in zip(parts, columns, strict=True):
            if own.size:
                together[:, own] = getattr(part, name)
        return together

    technology = np.concatenate([part.technology for part in parts])
    return Plans(kind[order], technology[order], **{name: side_by_side(name) for name in _BY_PLAN})


def stack(batches: list[Plans]) -> Plans:
    """One batch of several that have the same kinds of unit."""
    return replace(batches[0], **{name: np.vstack([getattr(b, name) for b in batches]) for name in _BY_PLAN})
