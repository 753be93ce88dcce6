"""Typical years and hourly series of the European Commission's PVGIS. All its times are in UTC."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError
from evcs_core.inputs.text import Decoder, read_text
from evcs_core.series import Written
from evcs_core.solar.rows import Figures, IrradianceRows
from evcs_core.tables import Column, TableOptions, read_table

from .metadata import has_row, head_of, number_after
from .table import COLUMNS, rows_of

_TOTALS = ("G(h)", "G(i)")
_PARTS = {"beam": "Gb(i)", "diffuse": "Gd(i)", "reflected": "Gr(i)"}
_MOST_JSON_BYTES = 256 << 20  # PVGIS's twenty years take about 30 MB
TIME_OFFSET = "irradiance time offset"


@dataclass(frozen=True, kw_only=True)
class Pvgis(TableOptions):
    """A PVGIS typical year or hourly series, as CSV."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        head = head_of(path)
        return any(
            has_row(head, time, name) for time in ("time", "time(UTC)") for name in (*_TOTALS, "Gb(i)")
        )

    def read(self, path: Path) -> IrradianceRows:
        total = "irradiance" in self.columns or any(has_row(head_of(path), name) for name in _TOTALS)
        columns = {name: COLUMNS[name] for name in ("time", "irradiance", "temperature")}
        if not total:
            del columns["irradiance"]
            columns |= {name: Column(aliases=(header,)) for name, header in _PARTS.items()}
        table = read_table(path, columns, options=self, group="solar", other_names=COLUMNS)
        summed = None
        if not total:
            w_m2 = np.sum([table.numbers(name) for name in _PARTS], axis=0)
            summed = Figures(
                " + ".join(map(table.header, _PARTS)), w_m2, self.units.get("irradiance", "W/m2")
            )
        rows = rows_of("PVGIS", table, {"irradiance": "W/m2", "temperature": "C"}, summed)
        if len(table.footer) > 1:  # the legend, which every file has
            rows = replace(rows, notes=tuple(note for note in rows.notes if "under the table" not in note))
        return _as_pvgis(rows, number_after(table.preamble, TIME_OFFSET))


@dataclass(frozen=True, kw_only=True)
class PvgisJson:
    """A PVGIS typical year or hourly series, as JSON."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            try:
                return next(Decoder(str(path)).decode([file.read(256)])).lstrip().startswith("{")
            except InputError:
                return False

    def read(self, path: Path) -> IrradianceRows:
        try:
            return _from_json(json.loads(read_text(path, _MOST_JSON_BYTES)), str(path))
        except InputError:
            raise
        except json.JSONDecodeError as error:
            place = f"{path}, line {error.lineno}"
            raise InputError(
                f"the JSON is damaged: {error.msg}.", place, "Download the file again."
            ) from error
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError, OverflowError) as error:
            cause = "this JSON is neither an hourly series nor a typical year of PVGIS."
            raise InputError(
                cause, str(path), "Download hourly data or a TMY, or save the table as CSV."
            ) from error


def _from_json(document: Any, source: str) -> IrradianceRows:
    import pandas as pd

    outputs, location = document["outputs"], document["inputs"]["location"]
    frame = pd.DataFrame(outputs.get("tmy_hourly") or outputs["hourly"])
    time = "time" if "time" in frame else "time(UTC)"
    wall = pd.to_datetime(frame[time], format="%Y%m%d:%H%M").to_numpy("datetime64[s]")

    def figures(names: list[str], unit: str) -> Figures:
        values: Floats = frame[names].to_numpy(float).sum(axis=1)
        return Figures(" + ".join(names), values, unit)

    rows = IrradianceRows(
        "PVGIS",
        Written(source, lambda row: f"{source}, record {row + 1}", wall, np.full(wall.size, np.nan), (time,)),
        figures([name for name in _TOTALS if name in frame][:1] or list(_PARTS.values()), "W/m2"),
        figures(["T2m"], "C") if "T2m" in frame else None,
        float(location["latitude"]),
        float(location["longitude"]),
    )
    return _as_pvgis(rows, float(location.get("irradiance_time_offset") or 0))


def _as_pvgis(rows: IrradianceRows, offset_h: float | None) -> IrradianceRows:
    """A value is that of the satellite's scan. Hourly series stamp its minute; typical years state it once."""
    wall = rows.times.wall + np.timedelta64(round(3600 * (offset_h or 0)), "s")
    plane = "(i)" in rows.irradiance.header.lower()
    format = "PVGIS, on the plane of the panel" if plane else "PVGIS"
    return replace(rows, format=format, times=replace(rows.times, wall=wall, stamp="instant", clock=0.0))
