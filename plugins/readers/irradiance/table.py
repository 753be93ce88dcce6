"""Any table with a time and an irradiance column, and what the vendors' tables share with it.

pvlib's readers expect each file just as its vendor wrote it. These go through the shared table reader, so
that a file which a spreadsheet has saved again reads the same.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from evcs_core.series import TIME_COLUMNS, with_date_column, with_date_order, written_times
from evcs_core.solar.rows import IRRADIANCE_UNITS, TEMPERATURE_UNITS, Figures, IrradianceRows
from evcs_core.tables import Column, Table, TableOptions, headers_of, read_table

from .conventions import as_its_source_means
from .metadata import head_of
from .position import POSITION_COLUMNS, position

_FILLS = (-99.0, -99.9, -999.0, -999.9, -7999.0, -9900.0, -9999.0, -9999.9, -99999.0)
_NOT_GLOBAL = (
    r"clear|clr|diff|dir|beam|normal|uv|long|net|top|toa|extra|terr|refl|flag|source|uncert|unit|std|min|max"
)
COLUMNS = {
    **TIME_COLUMNS,
    **POSITION_COLUMNS,
    # The units help to part a header from its unit. The core converts, since it knows the step.
    "irradiance": Column(
        aliases=(
            *(
                "ghi",
                "global horizontal irradiance",
                "global horizontal radiation",
                "G(h)",
                "allsky_sfc_sw_dwn",
            ),
            *("global irradiance", "global radiation", "shortwave radiation", "solar irradiance"),
            *("solar radiation", "globalstrahlung", "globhor", "gh", "ssrd", "swgdn", "poa_global", "poa"),
            *("surface_solar_radiation_downwards", "avg_sdswrf", "msdwswrf"),
            *("gti", "G(i)", "radiation", "irradiation", "insolation", "solar", "irr"),
        ),
        units=dict.fromkeys(IRRADIANCE_UNITS, 1.0),
        missing=(*_FILLS, 9999.0, 99999.0),
        pattern=rf"^(?!.*(?:{_NOT_GLOBAL})).*(?:(?<![a-z])ghi|radia[ctnçz]|insolation|strahlung|rayonnement|global)",
    ),
    "temperature": Column(
        aliases=(
            *("temp_air", "air temperature", "ambient temperature", "temperature_2m", "t2m", "dry-bulb"),
            *("dry bulb temperature", "air temp", "ambient temp", "t_amb", "t_air", "temp", "temperatur"),
            *("lufttemperatur", "temperatura", "température"),
        ),
        required=False,
        units=dict.fromkeys(TEMPERATURE_UNITS, 1.0),
        missing=(*_FILLS, 999.0, 999.9, 9999.0),
    ),
}


@dataclass(frozen=True, kw_only=True)
class IrradianceTable(TableOptions):
    """Any table with a time and an irradiance column."""

    reads: ClassVar[str] = "irradiance"
    fallback: ClassVar[bool] = True

    @staticmethod
    def recognises(path: Path) -> bool:
        """Any file: reading it says which column is missing, and knows the user's own names."""
        return True

    def read(self, path: Path) -> IrradianceRows:
        headers = headers_of(path, COLUMNS, options=self)
        options = with_date_column(with_date_order(self, headers), headers, head_of(path))
        table = read_table(path, COLUMNS, options=options, group="solar")
        rows = as_its_source_means(rows_of("table", table), table)
        # A source's download has many columns that nobody expects to count; the user's own table may not.
        return replace(rows, notes=(*rows.notes, *table.unused())) if rows.format == "table" else rows


def rows_of(
    format: str, table: Table, units: Mapping[str, str] | None = None, irradiance: Figures | None = None
) -> IrradianceRows:
    """`units` are those that the format implies, for columns that state none."""

    def figures(name: str) -> Figures:
        return Figures(
            table.header(name), table.numbers(name), table.unit(name) or (units or {}).get(name, "")
        )

    times = written_times(table, "solar")
    temperature = figures("temperature") if table.has("temperature") else None
    irradiance = irradiance or figures("irradiance")
    return IrradianceRows(format, times, irradiance, temperature, *position(table), tuple(table.notes))
