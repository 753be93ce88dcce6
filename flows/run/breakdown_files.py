"""A plan's figures by bus, station and point of demand, as a run folder's tables and as netCDF variables."""

from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from evcs_core.arrays import Labels
from evcs_core.grid.feeder import Feeder
from evcs_core.reliability.charging_loss import Reliability
from evcs_core.results.breakdown import Breakdown, Column
from evcs_core.siting.plans import STATION
from evcs_core.tables import write_table

_OF_THE_PLAN = ("station", "bus", "site", "kw", "ports")
_OF_RELIABILITY = ("unavailability", "outage_hours", "uncharged_kwh")


def write_breakdown(
    folder: Path,
    breakdown: Breakdown,
    feeder: Feeder,
    units: Sequence[Mapping[str, Any]],
    reliability: Reliability | None,
) -> None:
    """`units` are the rows of plan.csv. With no feeder or no station, that table has only its header."""
    buses = {"bus": feeder.bus_ids} | _values(breakdown.bus_columns)
    write_table(folder / "buses.csv", _rows(buses) if feeder.exists else [], list(buses))

    figures = _values(breakdown.station_columns)
    figures |= {name: getattr(reliability, name) for name in _OF_RELIABILITY if reliability}
    stations = zip((unit for unit in units if unit["kind"] == STATION), _rows(figures), strict=True)
    rows = ({**unit, "station": number, **row} for number, (unit, row) in enumerate(stations, 1))
    write_table(folder / "stations.csv", rows, [*_OF_THE_PLAN, *figures])

    if points := _values(breakdown.point_columns):
        write_table(folder / "demand_points.csv", _rows(points), list(points))


def breakdown_variables(breakdown: Breakdown, feeder: Feeder) -> dict[Hashable, xr.Variable]:
    tables = {
        "bus": breakdown.bus_columns if feeder.exists else {},
        "station": breakdown.station_columns,
        "point": breakdown.point_columns,
    }
    return {
        f"by_{row}_{name}": xr.Variable(row, values, {"units": units, "long_name": long_name})
        for row, columns in tables.items()
        for name, (values, units, long_name) in columns.items()
    }


def _values(columns: Mapping[str, Column]) -> dict[str, Labels]:
    return {name: column.values for name, column in columns.items()}


def _rows(columns: Mapping[str, Labels]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
