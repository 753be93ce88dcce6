"""The weather years of building simulation. As a rule both stamp the end of each hour, in standard time."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.errors import InputError
from evcs_core.series import Written, with_date_order
from evcs_core.solar.rows import Figures, IrradianceRows
from evcs_core.tables import Column, TableOptions, read_table
from evcs_core.tables.columns import key

from .metadata import Rows, has_row, head_of, number, number_after, stated_stamp
from .pvgis import TIME_OFFSET
from .table import COLUMNS, rows_of

# The first fields of a row, by EnergyPlus's data dictionary.
_EPW_FIELDS = ("year", "month", "day", "hour", "minute", "", "temperature", *[""] * 6, "irradiance")
_OBSERVED = "ObservationTime(LST)"
_EPW_COLUMNS = {
    **dict.fromkeys(_EPW_FIELDS[:5], Column()),
    "temperature": Column(missing=(99.9,)),
    "irradiance": Column(missing=(9999.0,)),
}
_GREATEST = {"latitude": 90, "longitude": 360, "time zone": 14}


@dataclass(frozen=True, kw_only=True)
class Epw(TableOptions):
    """An EnergyPlus weather file."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        return {"location", "dataperiods"} <= {key(cells[0]) for cells in head_of(path)[:20]}

    def read(self, path: Path) -> IrradianceRows:
        table = read_table(path, _EPW_COLUMNS, options=self, group="solar", headerless=_EPW_FIELDS)
        location = [cells for cells in table.preamble if cells and key(cells[0]) == "location"]
        fields = ("latitude", "longitude", "time zone")
        north, east, zone = _station(location, fields, 6, table.source, "LOCATION row").values()
        end = table.stamps("year", "month", "day", "hour").wall
        minute = table.numbers("minute")
        # Hourly files write minute 0 or 60 for the same thing. Finer ones count the minutes into the hour.
        if np.unique(minute % 60).size > 1:
            end = end + (60 * (np.where(minute == 0, 60, minute) - 60)).astype("timedelta64[s]")
        bare = np.full(len(table), np.nan)
        times = Written(table.source, table.place, end, bare, _EPW_FIELDS[:4], "end", clock=zone, zone=zone)
        if (offset_h := number_after(table.preamble, TIME_OFFSET)) is not None:  # PVGIS gives instants
            times = replace(times, wall=end + np.timedelta64(round(3600 * offset_h), "s"), stamp="instant")
        return IrradianceRows(
            "EPW",
            times,
            # The dictionary says Wh/m², but EnergyPlus takes the figure for a rate at any step.
            Figures(
                "global horizontal radiation", table.numbers("irradiance"), table.unit("irradiance") or "W/m2"
            ),
            Figures("dry bulb temperature", table.numbers("temperature"), table.unit("temperature") or "C"),
            north,
            east,
            tuple(table.notes),
        )


@dataclass(frozen=True, kw_only=True)
class Tmy3(TableOptions):
    """NREL's TMY3, and SolarAnywhere's files, which start with the same row."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        head = head_of(path)
        return has_row(head, "ETR (W/m^2)", "GHI (W/m^2)", "GHI source") or has_row(head, _OBSERVED)

    def read(self, path: Path) -> IrradianceRows:
        options = with_date_order(self, (cell for cells in head_of(path)[:10] for cell in cells))
        if has_row(head_of(path), _OBSERVED):
            columns = {"time": _OBSERVED} | options.columns
            options = replace(options, columns=columns, day_first=bool(options.day_first))
        table = read_table(path, COLUMNS, options=options, group="solar")
        rows = rows_of("TMY3", table)
        times = replace(rows.times, stamp=stated_stamp(table.preamble) or "end", clock="standard")
        station = [cells for cells in table.preamble if sum(map(bool, cells)) >= 5]
        if not station:
            return replace(rows, times=times)
        fields = ("time zone", "latitude", "longitude")
        zone, north, east = _station(station, fields, 3, table.source, "station's row").values()
        return replace(rows, times=replace(times, clock=zone, zone=zone), latitude=north, longitude=east)


def _station(rows: Rows, fields: tuple[str, ...], first: int, source: str, what: str) -> dict[str, float]:
    """The three `fields`, which the format puts at cell `first`.

    They stand later if the place's name holds a comma, and earlier if cells are left out. Anything may follow.
    """
    for cells in reversed(rows):
        for at in (*range(first, len(cells) - 2), *range(min(first, len(cells) - 2) - 1, 0, -1)):
            numbers = [value for cell in cells[at : at + 3] if (value := number(cell)) is not None]
            found = dict(zip(fields, numbers, strict=False))
            if len(found) == 3 and all(abs(found[name]) <= most for name, most in _GREATEST.items()):
                return found
    cause = f"the {what} does not give a {', '.join(fields[:2])} and {fields[2]} that can be true."
    raise InputError(cause, source, "Restore the row as it was published.")
