"""The places where a station may stand."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints, Texts, variable
from ..errors import InputError
from ..grid.feeder import Feeder
from ..sources import existing
from ..tables import Column, Table, TableOptions, read_table

_COLUMNS = {
    "bus": Column(aliases=("bus_id", "node")),
    "site": Column(aliases=("site_id", "name"), required=False),
    "zone": Column(required=False),
    "land_cost": Column(aliases=("cost",), required=False),
    "weightage": Column(aliases=("weight",), required=False),
}


@dataclass(frozen=True, eq=False)
class Sites:
    """In the order of their buses. A figure that the user did not give is NaN."""

    name: Texts = variable("site", "1", "the site's name, if it has one")
    bus: Ints = variable("site", "1", "the bus that supplies the site", bus_position=True)
    zone: Texts = variable("site", "1", "the site's zone, if it is in one")
    land_cost: Floats = variable("site", "currency", "cost of the land")
    weightage: Floats = variable("site", "1", "importance of the site to drivers")


@dataclass(frozen=True, kw_only=True)
class SiteSource(TableOptions):
    """A table of sites, or without a `path` every bus that is no source."""

    path: str | None = None

    def files(self) -> list[Path]:
        return [existing(self.path, "sites.path")] if self.path else []

    def load(self, feeder: Feeder) -> Sites:
        if not self.path:
            bus = np.flatnonzero(~feeder.is_source)
            blank, unknown = np.full(bus.size, ""), np.full(bus.size, np.nan)
            return Sites(blank, bus, blank, unknown, unknown)
        table = read_table(self.files()[0], _COLUMNS, options=self, group="sites")
        bus, name = buses_of(table, feeder), optional_texts(table, "site")
        _check_distinct(table, np.where(name == "", np.char.add("bus ", table.texts("bus")), name))
        order = np.argsort(bus, kind="stable")
        figures = (_figure(table, column)[order] for column in ("land_cost", "weightage"))
        return Sites(name[order], bus[order], optional_texts(table, "zone")[order], *figures)


def buses_of(table: Table, feeder: Feeder) -> Ints:
    """The positions of a table's `bus` column."""
    rows = enumerate(table.texts("bus").tolist())
    return np.array([feeder.positions([bus], table.place(row))[0] for row, bus in rows], dtype=np.int64)


def optional_texts(table: Table, column: str) -> Texts:
    return table.texts(column) if table.has(column) else np.full(len(table), "")


def optional_amounts(table: Table, column: str) -> Floats:
    """Numbers that are not negative, and NaN where the cell or the column is missing."""
    values = table.numbers(column) if table.has(column) else np.full(len(table), np.nan)
    for row in np.flatnonzero((values < 0) | np.isinf(values))[:1]:
        raise InputError(f"{column} is {values[row]:g}.", table.place(row), "Give a number of 0 or more.")
    return values


def _figure(table: Table, column: str) -> Floats:
    values = optional_amounts(table, column)
    if 0 < np.isnan(values).sum() < len(table):
        place = table.place(int(np.isnan(values).argmax()))
        raise InputError(f"{column} is missing.", place, "Give it for every site or for none.")
    return values


def _check_distinct(table: Table, labels: Texts) -> None:
    _, first = np.unique(labels, return_index=True)
    for row in np.setdiff1d(np.arange(len(table)), first)[:1]:
        remedy = "Remove one row, or give each site its own name in a column 'site'."
        raise InputError(f"{labels[row]} is listed twice.", table.place(row), remedy)
