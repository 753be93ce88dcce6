"""Background load from the user's own files."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError, require
from ..inputs.reading import FileSource, Reading
from ..series import Hours, SeriesOptions, Timeline, Written, by_day, hourly_means, timeline
from ..series.calendar import HOUR_S
from ..uncertainty.seasons import MID_SEASON
from .background import LoadDays


@dataclass(frozen=True, eq=False)
class LoadRows:
    """What a reader of load returns: a value for each of its `times`, or without them shapes (1 or 4, 24)."""

    source: str
    reading: Reading
    times: Written | None
    values: Floats
    unit: str = ""
    """kW; kWh for the energy of each step; or empty if the file does not say."""


@dataclass(frozen=True, kw_only=True)
class LoadFile(FileSource, SeriesOptions):
    """A measured series, or the shape of a day. Every bus follows it, in proportion to its nominal load."""

    group: ClassVar[str] = "load"
    record: ClassVar[type[Any]] = LoadDays
    after_reading: ClassVar[tuple[str, ...]] = ("scale",)

    series: str | tuple[str, ...] | None = None
    """The columns to add up, by header or as "#3"; or the registers of a table with a row for each."""
    nominal: float | None = None
    """The figure that stands for the feeder's nominal load: in kW if the file has a unit. Else its highest hour."""
    scale: float = 1.0

    def __post_init__(self) -> None:
        require(self.scale >= 0, "load.scale", self.scale, "0 or more")
        require(self.nominal is None or self.nominal > 0, "load.nominal", self.nominal, "above 0")

    def load(self) -> LoadDays:
        files: list[LoadRows] = self.read_all("load")
        shape = next((rows for rows in files if rows.times is None), None)
        if shape and len(files) > 1:
            raise InputError("a day's shape cannot be joined to other files.", shape.source, "Give it alone.")
        unstated = [rows for rows in files if not rows.unit]
        if 0 < len(unstated) < len(files):
            cause = "this file does not state its unit, but another does."
            raise InputError(
                cause, unstated[0].source, "Write the unit in the header, or add +load.units.load=UNIT."
            )
        if shape:
            reading, date, load = shape.reading, MID_SEASON[: len(shape.values)], shape.values
        else:
            reading, date, days = by_day([self._hours(rows) for rows in files], self.group)
            load = days[..., 0]

        highest, unit = float(np.nanmax(load)), "" if unstated else " kW"
        if highest <= 0:
            raise InputError(
                "the load is never above 0.", files[0].source, "Choose another column with load.series."
            )
        nominal = self.nominal or highest
        fact = f"{nominal:,.6g}{unit}, " + ("from load.nominal" if self.nominal else "the highest hour")
        doubts = _doubts(load, by_highest=self.nominal is None)
        reading = replace(
            reading, facts=reading.facts | {"nominal load": fact}, warnings=reading.warnings + doubts
        )
        return LoadDays(reading, shape is not None, date, load / nominal)

    def _hours(self, rows: LoadRows) -> Hours:
        assert rows.times is not None
        line, load = self._timeline(rows.times, rows.values), rows.values.copy()
        in_order = load[line.rows]
        rises = np.diff(in_order[~np.isnan(in_order)])
        if rises.size * line.usual_step_s > 48 * HOUR_S and (rises >= 0).all() and (rises > 0).mean() > 0.5:
            cause = "the values only ever rise, as a meter's running total does."
            raise InputError(cause, rows.source, "Give the power, or the energy of each step.")
        if rows.unit == "kWh":
            load[line.rows] *= HOUR_S / line.step_s
        return hourly_means(line, load[:, None], rows.reading)

    def _timeline(self, times: Written, values: Floats) -> Timeline:
        try:
            return timeline(times, self, self.group, metered=True)
        except InputError:
            if np.isnan(values).all():
                raise
            # Exports keep an empty row for the hour that clocks skip, which says nothing of their clock.
            wall = np.where(np.isnan(values), np.datetime64("NaT"), times.wall)
            return timeline(replace(times, wall=wall), self, self.group, metered=True)


def _doubts(load: Floats, *, by_highest: bool) -> tuple[str, ...]:
    doubts = []
    if below := np.count_nonzero(load < 0):
        doubts.append(f"Hours with a load below 0, in which every bus will feed in: {below:,}.")
    if idle := np.count_nonzero(load == 0):
        doubts.append(f"Hours with a load of 0: {idle:,}. If they are gaps, leave their cells empty.")
    usual = np.nanquantile(load, 0.99)
    if by_highest and 0 < 2 * usual < np.nanmax(load):
        doubts.append(
            f"The highest hour, which counts as the nominal load, is {np.nanmax(load) / usual:.1f} times the "
            "99th percentile. If it is a faulty reading, remove it or set load.nominal."
        )
    return tuple(doubts)
