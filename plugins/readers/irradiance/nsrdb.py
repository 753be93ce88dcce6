"""Files of NREL's National Solar Radiation Database, with or without their two rows of metadata."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from evcs_core.solar.rows import IrradianceRows
from evcs_core.tables import TableOptions, read_table
from evcs_core.tables.zones import STANDARD

from .metadata import cell_under, has_row, head_of, number
from .table import COLUMNS, rows_of

_OWN_COLUMNS = ("Clearsky GHI", "Fill Flag", "Cloud Type", "Solar Zenith Angle", "Surface Albedo")


@dataclass(frozen=True, kw_only=True)
class Nsrdb(TableOptions):
    """NREL's NSRDB, and the weather files of SAM, at any step."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        head = head_of(path)
        bare = any(has_row(head, "Year", "Month", "Day", "Hour", "Minute", own) for own in _OWN_COLUMNS)
        return bare or has_row(head, "Source", "Latitude", "Longitude", "Time Zone")

    def read(self, path: Path) -> IrradianceRows:
        table = read_table(path, COLUMNS, options=self, group="solar")
        above = table.preamble
        units = {"irradiance": cell_under(above, "GHI Units") or "W/m2"}
        units["temperature"] = cell_under(above, "Temperature Units") or "C"
        rows = rows_of("NSRDB", table, units)
        # "Time Zone" is that of the stamps, and 0 if UTC was asked for. They never show summer time.
        clock, zone = (number(cell_under(above, name)) for name in ("Time Zone", "Local Time Zone"))
        times = replace(
            rows.times,
            stamp=rows.times.stamp or ("instant" if table.has("minute") else None),
            clock=STANDARD if clock is None else clock,
            zone=(clock or None) if zone is None else zone,
        )
        return replace(rows, times=times)
