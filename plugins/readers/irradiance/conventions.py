"""What the times and figures of a plain table mean, where its source or its own notes say so."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from evcs_core.errors import InputError
from evcs_core.series import SeriesOptions, Written, timeline
from evcs_core.series.calendar import DAY_S, HOUR_S, summer_time_rule
from evcs_core.solar.rows import BRIGHTEST_W_M2, IrradianceRows
from evcs_core.tables import Table
from evcs_core.tables.columns import key
from evcs_core.tables.spellings import parse_offset
from evcs_core.tables.zones import STANDARD

from .metadata import Rows, as_text, cell_under, has_row, number, stated_stamp

_OFFSET = "utc_offset_seconds"
_ERA5_TOTAL = re.compile(r"ssrd|surfacesolarradiationdownwards")
_ERA5_RATE = re.compile(r"msdwswrf|avgsdswrf|meansurfacedownwardshortwaveradiationflux")
_ZONE = re.compile(r"\btime[ _]?zone\b[ \t:=]*([\w/+−:.-]+)(?: ?([-+]\d[\d:.]*))?", re.IGNORECASE)


def as_its_source_means(rows: IrradianceRows, table: Table) -> IrradianceRows:
    above = table.preamble
    if has_row(above, _OFFSET):
        return _open_meteo(rows, cell_under(above, _OFFSET), cell_under(above, "timezone"))
    if "pvwatts" in as_text(above).lower():
        return _known(rows, "PVWatts", stamp="start", clock=STANDARD)
    rows = _known(rows, rows.format, stamp=stated_stamp(above), **_stated_zone(above, rows.times))
    name = key(rows.irradiance.header)
    return _era5(rows) if _ERA5_TOTAL.match(name) or _ERA5_RATE.match(name) else rows


def _known(rows: IrradianceRows, format: str, **facts: Any) -> IrradianceRows:
    """What the table's own headers say of its times stands."""
    new = {name: fact for name, fact in facts.items() if getattr(rows.times, name) is None}
    return replace(rows, format=format, times=replace(rows.times, **new))


def _stated_zone(above: Rows, times: Written) -> dict[str, str | float]:
    """A zone's name is that of the place, and an offset that of the times; unless the times contradict it."""
    text = cell_under(above, "time zone") or next(map("".join, _ZONE.findall(as_text(above))), "")
    if re.fullmatch(r"[A-Za-z]{4,}/[A-Za-z_/-]{4,}", text):
        try:
            timeline(replace(times, zone=text), SeriesOptions(), "solar")
        except InputError:
            return {}
        return {"zone": text}
    if (hours := number(text)) is None and re.match(r"utc|gmt|[-+]", text, re.IGNORECASE):
        hours = None if (offset_s := parse_offset(text)) is None else offset_s / HOUR_S
    if hours is None or abs(hours) > 14:
        return {}
    wall = times.wall[~np.isnat(times.wall)]
    steps_s = np.diff(np.unique(wall)).astype(np.int64)
    return {} if steps_s.size and summer_time_rule(wall, int(np.median(steps_s))) else {"clock": hours}


def _open_meteo(rows: IrradianceRows, offset: str, zone: str) -> IrradianceRows:
    """All times have the offset of the day of the download. Irradiance is the mean of the step before."""
    # A spreadsheet may have grouped the thousands.
    offset_s = number(re.sub(r"[\s.,'](?=\d{3}(?!\d))", "", offset))
    if offset_s is None or offset_s % 900 or abs(offset_s) > 14 * HOUR_S:
        cause = f"{_OFFSET} is '{offset}', so the times' clock is not known."
        raise InputError(
            cause, rows.times.source, "Restore the rows above the header as they were downloaded."
        )
    stamp = "instant" if "instant" in rows.irradiance.header.lower() else "end"
    named = zone if "/" in zone and not zone.lower().startswith("etc/") else None
    times = replace(rows.times, stamp=None, clock=None)
    return _known(replace(rows, times=times), "Open-Meteo", stamp=stamp, clock=offset_s / HOUR_S, zone=named)


def _era5(rows: IrradianceRows) -> IrradianceRows:
    """ECMWF gives the J/m², or the mean W/m², of the hour that ends at each time, in UTC."""
    light, headers = rows.irradiance, key(" ".join(rows.times.headers))
    in_joules = bool((light.values > 5 * BRIGHTEST_W_M2).any())
    if not (in_joules or "validtime" in headers or _ERA5_RATE.match(key(light.header))):
        return rows  # somebody has converted the figures, and perhaps the times
    rows = _known(rows, "ERA5", stamp="end", clock=None if "local" in headers else 0.0)
    if not in_joules:
        return rows
    timed = np.flatnonzero(~np.isnat(rows.times.wall) & ~np.isnan(light.values))
    timed = timed[np.argsort(rows.times.wall[timed], kind="stable")]
    time_s, joules = rows.times.wall[timed].astype(np.int64), light.values[timed]
    gaps_s = np.diff(np.unique(time_s))
    if gaps_s.size and gaps_s.min() > HOUR_S and not light.unit:
        apart = f"{gaps_s.min() / HOUR_S:g} h apart"
        cause = (
            f"the rows are {apart}, and {light.header} may be the energy of one hour or of the whole step."
        )
        remedy = "Download every hour; or add +solar.units.irradiance=J/m2/h for one hour, or J/m2 for the whole step."
        raise InputError(cause, rows.times.source, remedy)
    light = replace(light, unit=light.unit or "J/m2")
    # ERA5-Land sums from midnight UTC, so its figures fall only in the first hour of a day.
    first = time_s % DAY_S == HOUR_S
    added, follows = np.diff(joules, prepend=np.nan), np.diff(time_s, prepend=0) == HOUR_S
    if (follows & ~first).sum() < 20 or added[follows & ~first].min() < -1e-3 * joules.max():
        return replace(rows, irradiance=light)
    hourly = np.full(light.values.size, np.nan)
    hourly[timed] = np.where(first, joules, np.where(follows, added.clip(0), np.nan))
    return replace(
        rows, format="ERA5-Land, summed since midnight UTC", irradiance=replace(light, values=hourly)
    )
