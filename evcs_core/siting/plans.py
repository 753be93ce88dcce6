"""A batch of plans that have the same kinds of unit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, variable

STATION, DG, CAPACITOR = KINDS = ("station", "dg", "capacitor")
TECHNOLOGIES = ("pv", "dispatchable")
_BY_PLAN = ("bus", "site", "kw", "kvar", "ports")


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

    def __len__(self) -> int:
        return len(self.bus)

    def __getitem__(self, rows: Ints | Bools | slice | list[int]) -> "Plans":
        return replace(self, **{name: getattr(self, name)[rows] for name in _BY_PLAN})

    @classmethod
    def of(cls, kind: str, technology: str, bus: Ints, **given: Any) -> "Plans":
        """Units of one kind at `bus` (plans, units). The other fields are broadcast, or take no value."""
        empty: dict[str, Any] = {"site": -1, "kw": 0.0, "kvar": 0.0, "ports": 0}
        filled = {name: np.broadcast_to(given.get(name, none), bus.shape) for name, none in empty.items()}
        return cls(np.full(bus.shape[1], kind), np.full(bus.shape[1], technology), bus, **filled)

    @classmethod
    def nothing(cls) -> "Plans":
        """The one plan that builds nothing."""
        return cls.of(STATION, "", np.zeros((1, 0), np.int64))


def combine(*parts: Plans) -> Plans:
    """Plans with the units of all parts, in the order of `KINDS`. A part of one plan goes into every plan."""
    (count,) = np.broadcast_shapes(*((len(part),) for part in parts))
    kind = np.concatenate([part.kind for part in parts])
    order = np.argsort([KINDS.index(name) for name in kind], kind="stable")

    def side_by_side(name: str) -> Any:
        columns = [np.broadcast_to(getattr(part, name), (count, part.kind.size)) for part in parts]
        return np.concatenate(columns, axis=1).take(order, axis=1)

    technology = np.concatenate([part.technology for part in parts])
    return Plans(kind[order], technology[order], **{name: side_by_side(name) for name in _BY_PLAN})


def stack(batches: list[Plans]) -> Plans:
    """One batch of several that have the same kinds of unit."""
    return replace(batches[0], **{name: np.vstack([getattr(b, name) for b in batches]) for name in _BY_PLAN})
