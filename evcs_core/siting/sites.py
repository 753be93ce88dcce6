"""The places where a station may stand."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Texts, variable
from ..roads.positions import Positions


@dataclass(frozen=True, eq=False)
class Sites:
    """In the order of their buses. A figure that the user did not give is NaN."""

    geographic: bool
    notes: tuple[str, ...]
    name: Texts = variable("site", "1", "the site's name, if it has one")
    bus: Ints = variable("site", "1", "the bus that supplies the site", bus_position=True)
    zone: Texts = variable("site", "1", "the site's zone, if it is in one")
    land_cost: Floats = variable("site", "currency", "cost of the land")
    land_per_m2: Floats = variable("site", "currency m-2", "price of the land that ports take")
    weightage: Floats = variable("site", "1", "importance of the site to drivers")
    connection_km: Floats = variable("site", "km", "length of the site's own line to its bus or substation")
    x: Floats = variable("site", "km or degrees east", "position")
    y: Floats = variable("site", "km or degrees north", "position")
    node: Ints = variable("site", "1", "row of the site's road node, or -1")
    off_road_km: Floats = variable("site", "km", "from that node to the site")

    @classmethod
    def at(cls, bus: Ints, **given: Any) -> "Sites":
        """Sites at these buses, of which no more is known than is given."""
        empty: dict[str, Any] = {"name": "", "zone": "", "node": -1, "off_road_km": 0.0}
        names = [spec.name for spec in fields(cls) if spec.metadata and spec.name != "bus"]
        blank: dict[str, Any] = {name: np.full(bus.size, empty.get(name, np.nan)) for name in names}
        blank |= {"geographic": False, "notes": (), "bus": bus}
        return cls(**(blank | given))

    @property
    def positions(self) -> Positions:
        return Positions(self.x, self.y, self.geographic)

    def in_bus_order(self) -> "Sites":
        order = np.argsort(self.bus, kind="stable")
        return replace(self, **{s.name: getattr(self, s.name)[order] for s in fields(self) if s.metadata})
