"""Where a feeder's buses and the substations are, and how long its lines, from tables beside the feeder's file."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..grid.feeder import Feeder
from ..roads.positions import KM, POSITION_COLUMNS, Positions, read_positions
from ..tables import Column, Table, TableOptions, read_table
from .sources import existing

BUS = Column(aliases=("bus_id",))
_LINES = {
    "from_bus": Column(aliases=("from",)),
    "to_bus": Column(aliases=("to",)),
    "length": Column(units=KM, unit_required=True),
}


@dataclass(frozen=True, kw_only=True)
class TableFile(TableOptions):
    takes_geojson: ClassVar[bool] = True

    path: str | None = None

    def read(self, columns: dict[str, Column], group: str) -> Table | None:
        if not self.path:
            return None
        return read_table(existing(self.path, f"{group}.path"), columns, options=self, group=group)


@dataclass(frozen=True, kw_only=True)
class Layout:
    buses: TableFile = field(default_factory=TableFile)
    lines: TableFile = field(default_factory=TableFile)
    substations: TableFile = field(default_factory=TableFile)
    """Each site gets a line of its own to the nearest."""

    def files(self, *names: str) -> list[Path]:
        return [existing(path, f"layout.{name}.path") for name in names if (path := getattr(self, name).path)]

    def applied(self, feeder: Feeder) -> Feeder:
        if (table := self.buses.read({"bus": BUS} | POSITION_COLUMNS, "layout.buses")) is not None:
            positions, (x, y, _) = all_positions(table), Positions.unknown(feeder.bus_ids.size)
            bus = buses_of(table, feeder)
            x[bus], y[bus] = positions.x, positions.y
            notes = (*feeder.notes, *table.remarks())
            feeder = replace(feeder, x=x, y=y, geographic=positions.geographic, notes=notes)
        if (table := self.lines.read(_LINES, "layout.lines")) is not None:
            ends = np.sort([feeder.from_bus, feeder.to_bus], axis=0).T.tolist()
            branch = {tuple(pair): at for at, pair in enumerate(ends)}
            given = np.sort([buses_of(table, feeder, name) for name in ("from_bus", "to_bus")], axis=0)
            length_km = feeder.length_km.copy()
            for row, (pair, km) in enumerate(zip(given.T.tolist(), table.numbers("length"), strict=True)):
                if tuple(pair) not in branch:
                    raise InputError(
                        "no branch in service joins these buses.", table.place(row), "Remove the row."
                    )
                if km < 0:
                    raise InputError(f"the length is {km:g} km.", table.place(row), "Give 0 or more.")
                length_km[branch[tuple(pair)]] = km
            feeder = replace(feeder, length_km=length_km, notes=(*feeder.notes, *table.remarks()))
        return feeder


def all_positions(table: Table) -> Positions:
    positions = read_positions(table)
    if positions.known.size < len(table) or not len(table):
        place = table.place(int(np.isnan(positions.x).argmax())) if len(table) else table.source
        raise InputError("a position is missing.", place, "Give latitude and longitude, or x_km and y_km.")
    return positions


def buses_of(table: Table, feeder: Feeder, column: str = "bus") -> Ints:
    """The positions in the feeder of a column of bus ids."""
    rows = enumerate(table.texts(column).tolist())
    return np.array([feeder.positions([bus], table.place(row))[0] for row, bus in rows], dtype=np.int64)
