"""Irradiance from the user's own files."""

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np

from ..errors import InputError, require
from ..inputs.reading import FileSource, Reading
from ..series import Hours, SeriesOptions, by_day, hourly_means, timeline
from ..series.calendar import HOUR_S
from .clock import checked, checked_without_position, sun_elevation_deg
from .irradiance import Irradiance, SolarOptions
from .rows import IrradianceRows, in_celsius, in_w_m2

_SAME_PLACE_DEG = 1.0


@dataclass(frozen=True, kw_only=True)
class IrradianceFile(FileSource, SeriesOptions, SolarOptions):
    """Measured or modelled irradiance of one place, in one file or several."""

    group: ClassVar[str] = "solar"
    record: ClassVar[type[Any]] = Irradiance
    after_reading: ClassVar[tuple[str, ...]] = tuple(spec.name for spec in fields(SolarOptions))

    latitude: float | None = None
    longitude: float | None = None
    """Degrees north and east, in place of the file's own."""
    check_clock: bool = True
    fill_nights: bool = False
    """For loggers that sleep at night: an hour without a value is 0 if the sun is below the horizon."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(abs(self.latitude or 0) <= 90, "solar.latitude", self.latitude, "from -90 to 90")
        require(abs(self.longitude or 0) <= 180, "solar.longitude", self.longitude, "from -180 to 180")

    def load(self) -> Irradiance:
        files = self.read_all("irradiance")
        position = self._position(files)
        remedy = "If the logger sleeps at night, set solar.fill_nights=true."
        reading, date, days = by_day([self._hours(rows, position) for rows in files], self.group, remedy)
        return Irradiance(reading, date, days[..., 0], days[..., 1])

    def _position(self, files: list[IrradianceRows]) -> tuple[float, float] | None:
        stated = [(rows.latitude, rows.longitude, rows.times.source) for rows in files]
        stated.sort(key=lambda place: place[1] is None)
        latitude = stated[0][0] if self.latitude is None else self.latitude
        longitude = stated[0][1] if self.longitude is None else self.longitude
        if latitude is None or longitude is None:
            if self.fill_nights or self.latitude is not None or self.longitude is not None:
                raise InputError(
                    "the position is not known.", stated[0][2], "Give solar.latitude and solar.longitude."
                )
            return None
        for north, east, source in stated if self.longitude is None else ():
            if north is None or east is None:
                continue
            if abs(north) > 90 or abs(east) > 360:
                cause = f"there is no place at latitude {north:g}, longitude {east:g}."
                raise InputError(cause, source, "Give solar.latitude and solar.longitude.")
            if self.latitude is None and max(abs(north - latitude), abs(east - longitude)) > _SAME_PLACE_DEG:
                cause = f"this is from {north:g}°, {east:g}°, but {stated[0][2]} is from {latitude:g}°, {longitude:g}°."
                raise InputError(cause, source, "Give files of one place.")
        return latitude, longitude - 360 * (longitude > 180)

    def _hours(self, rows: IrradianceRows, position: tuple[float, float] | None) -> Hours:
        line = timeline(rows.times, self, self.group, position[1] if position else None)
        w_m2, impossible, unit = in_w_m2(rows.irradiance, line)
        air_c, air_unit = np.full(w_m2.size, np.nan), ""
        if rows.temperature:
            air_c, air_unit = in_celsius(rows.temperature, rows.times.source)
        light, found = np.where(impossible, np.nan, w_m2)[line.rows], "not checked"
        if self.check_clock and not np.isnan(light).all():
            if position:
                line, found = checked(line, light, *position, may_correct=not (self.clock or self.stamp))
            else:
                line, found = checked_without_position(line, light)
        measured = rows.temperature and not np.isnan(air_c).all()
        facts = {
            "format": rows.format,
            "columns": ", ".join((*rows.times.headers, rows.irradiance.header)),
            "units": unit,
            "temperature": f"{rows.temperature.header}, in {air_unit}"
            if rows.temperature and measured
            else "none; solar.air_c is used",
            "clock": found,
        }
        reading = Reading(facts=facts, warnings=rows.notes)
        hours = hourly_means(line, np.column_stack([w_m2, air_c]), reading, impossible)
        return _with_dark_nights(hours, *position) if self.fill_nights and position else hours


def _with_dark_nights(hours: Hours, latitude: float, longitude: float) -> Hours:
    """Only days that have some value are filled, since a night with no day would lower the mean."""
    date = np.unique(hours.hour[~np.isnan(hours.values[:, 0])] // 24)
    hour = np.union1d(hours.hour, (24 * date[:, None] + np.arange(24)).ravel())
    values, rows = np.full((hour.size, 2), np.nan), np.zeros(hour.size, np.int64)
    at = np.searchsorted(hour, hours.hour)
    values[at], rows[at] = hours.values, hours.rows
    zone_h = longitude / 15 if hours.zone_h is None else hours.zone_h
    elevation = sun_elevation_deg(hour * HOUR_S + HOUR_S // 2, zone_h, latitude, longitude)
    dark = np.isnan(values[:, 0]) & (elevation < 0) & np.isin(hour // 24, date)
    values[dark, 0] = 0
    facts = hours.reading.facts | {"nights": f"{dark.sum():,} hours without a value were set to 0"}
    return replace(hours, reading=replace(hours.reading, facts=facts), hour=hour, values=values, rows=rows)
