"""Hourly files of NASA POWER."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from evcs_core.errors import InputError
from evcs_core.series.timeline import zone_of_longitude
from evcs_core.solar.rows import IrradianceRows
from evcs_core.tables import Table, TableOptions, read_table
from evcs_core.tables.columns import key
from evcs_core.tables.zones import STANDARD

from .metadata import as_text, has_row, head_of
from .table import COLUMNS, rows_of

_HOURLY = "Download it from POWER at the temporal level Hourly, with ALLSKY_SFC_SW_DWN and T2M."


@dataclass(frozen=True, kw_only=True)
class NasaPower(TableOptions):
    """NASA POWER's hourly CSV, in UTC or local solar time."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        head = head_of(path)
        return "nasa/power" in as_text(head[:10]).lower() or has_row(head, "YEAR", "ALLSKY_SFC_SW_DWN")

    def read(self, path: Path) -> IrradianceRows:
        title = re.search(r"nasa/power.*\b(daily|monthly|climatology)", as_text(head_of(path)[:10]).lower())
        if title:
            cause = f"this is {title[1]} data, which says nothing of the course of a day."
            raise InputError(cause, str(path), _HOURLY)
        table = read_table(path, COLUMNS, options=self, group="solar")
        above = as_text(table.preamble)
        rows = rows_of(
            "NASA POWER", table, {name: _unit(table, name, above) for name in ("irradiance", "temperature")}
        )
        standard = re.search(r"\bin (utc|lst)\b", above.lower())
        # POWER's local solar time is that of the 15° band round the place, a whole number of hours from UTC.
        clock: str | float = STANDARD
        if standard and standard[1] == "utc":
            clock = 0.0
        elif standard and rows.longitude is not None:
            clock = zone_of_longitude(rows.longitude)
        zone = clock if standard and standard[1] == "lst" and clock != STANDARD else None
        return replace(rows, times=replace(rows.times, stamp="start", clock=clock, zone=zone))


def _unit(table: Table, name: str, above: str) -> str:
    """The last brackets of the line that describes the column."""
    if not table.has(name):
        return ""
    name_key = key(table.header(name))
    lines = (line for line in above.splitlines() if key(line.partition(" ")[0]) == name_key)
    return "".join(re.findall(r"\(([^()]*)\)", next(lines, ""))[-1:])
