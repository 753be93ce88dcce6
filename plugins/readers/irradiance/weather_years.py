"""The weather years of building simulation. Both formats stamp the end of each hour, in standard time."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.errors import InputError
from evcs_core.series import Written, with_date_order
from evcs_core.solar.rows import Figures, IrradianceRows
from evcs_core.tables import Column, TableOptions, read_table
from evcs_core.tables.columns import key

from .metadata import Rows, has_row, head_of, number, number_after
from .pvgis import TIME_OFFSET
from .table import COLUMNS, rows_of

# The first fields of a row, by EnergyPlus's data dictionary.
_EPW_FIELDS = ("year", "month", "day", "hour", "minute", "", "temperature", *[""] * 6, "irradiance")
_EPW_COLUMNS = {
    **dict.fromkeys(_EPW_FIELDS[:5], Column()),
    "temperature": Column(missing=(99.9,)),
    "irradiance": Column(missing=(9999.0,)),
}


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
        north, east, zone, _ = _last_numbers(location, 4, table.source, "LOCATION row")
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
    """NREL's TMY3."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        return has_row(head_of(path), "ETR (W/m^2)", "GHI (W/m^2)", "GHI source")

    def read(self, path: Path) -> IrradianceRows:
        options = with_date_order(self, (cell for cells in head_of(path)[:10] for cell in cells))
        table = read_table(path, COLUMNS, options=options, group="solar")
        rows = rows_of("TMY3", table)
        times = replace(rows.times, stamp="end", clock="standard")
        station = [cells for cells in table.preamble if sum(map(bool, cells)) >= 5]
        if not station:
            return replace(rows, times=times)
        zone, north, east, _ = _last_numbers(station, 4, table.source, "station's row")
        return replace(rows, times=replace(times, clock=zone, zone=zone), latitude=north, longitude=east)


def _last_numbers(rows: Rows, count: int, source: str, what: str) -> list[float]:
    """Counted from the end, since a place's name may hold a comma."""
    cells = [cell for cell in rows[-1] if cell][-count:] if rows else []
    found = [value for cell in cells if (value := number(cell)) is not None]
    if len(found) < count:
        cause = f"the {what} does not end with the position, time zone and elevation."
        raise InputError(cause, source, "Restore the row as it was published.")
    return found
