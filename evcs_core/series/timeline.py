"""Which stretch of local standard time each row of a series stands for."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, get_args

import numpy as np

from ..arrays import Ints
from ..errors import InputError, require
from ..tables import TableOptions, standard_offset_h
from ..tables.zones import STANDARD, Zone, standard_times
from .calendar import DAY_S, HOUR_S, closing_midnights, summer_time_rule, typical_year_shift_s
from .steps import row_steps_s, usual_step_s
from .written import Stamp, Written

if TYPE_CHECKING:
    from ..tables.stamps import Times


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(TableOptions):
    stamp: Stamp | None = None
    """Which point of its interval a row's time marks."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """The rows that have a time, in the order of time."""

    written: Written
    rows: Ints
    time_s: Ints
    """Since 1970, in local standard time."""
    step_s: Ints
    stamp: Stamp | None
    """None if nothing says; the times are then taken for the starts of their intervals."""
    zone_h: float | None
    """By how much local standard time is ahead of UTC."""
    clock_h: float | None
    """By how much the file's stamps were taken to be."""
    typical: bool
    notes: tuple[str, ...]

    @property
    def usual_step_s(self) -> int:
        return int(np.median(self.step_s))

    @property
    def start_s(self) -> Ints:
        if self.stamp in ("start", "middle", "end"):
            return self.time_s - self.step_s * ("start", "middle", "end").index(self.stamp) // 2
        # A reading stands for the step of the hour in which it was taken. Loggers fire a little early at times.
        grid_s = np.minimum(self.step_s, HOUR_S)
        time_s = self.time_s + np.minimum(grid_s // 10, 30) - (self.step_s - grid_s) // 2 * bool(self.stamp)
        return np.where(HOUR_S % grid_s == 0, time_s // grid_s * grid_s, self.time_s)

    @property
    def moment_s(self) -> Ints:
        """When each value is centred."""
        return self.time_s if self.stamp == "instant" else self.start_s + self.step_s // 2

    def facts(self) -> dict[str, str]:
        step = self.usual_step_s
        length = (
            f"{step / HOUR_S:g} h" if step >= HOUR_S else f"{step / 60:g} min" if step >= 60 else f"{step} s"
        )
        marks = {None: "each value for the step in which its time lies", "instant": "readings of an instant"}
        zone = "the file's times, taken for local standard time"
        if self.zone_h is not None:
            zone = f"{utc(self.zone_h)}, standard time"
            if self.clock_h is not None and self.clock_h != self.zone_h:
                zone += f"; the file's times are in {utc(self.clock_h)}"
        return {
            "step": f"{length}, {marks.get(self.stamp, f'stamped at its {self.stamp}')}",
            "time zone": zone,
        }


def utc(offset_h: float) -> str:
    return f"UTC{offset_h:+g}" if offset_h else "UTC"


def zone_of_longitude(longitude: float) -> float:
    return float(np.floor(longitude / 15 + 0.5))


def timeline(
    written: Written,
    options: SeriesOptions,
    group: str,
    longitude: float | None = None,
    *,
    metered: bool = False,
) -> Timeline:
    """The options win over what the file says, and that over the `longitude`.

    A `metered` series is expected to be cut at the midnights of the wall clock, as utilities export it.
    """
    stamps = "start, middle, end or instant"
    require(options.stamp in (None, *get_args(Stamp)), f"{group}.stamp", options.stamp, stamps)
    rows = np.flatnonzero(~np.isnat(written.wall))
    wall, offset_s = written.wall[rows], written.offset_s[rows]
    step_s, stamp = usual_step_s(wall, written.source, group), options.stamp or written.stamp
    closing = closing_midnights(wall)
    if closing.any():
        wall, stamp = wall + closing * np.timedelta64(DAY_S, "s"), stamp or "end"
    kept = replace(
        written,
        wall=wall,
        offset_s=offset_s,
        place=lambda at: written.place(int(rows[at])),
        zone=written.zone if options.time_zone is None else options.time_zone,
        clock=written.clock if options.clock is None else options.clock,
    )
    kept, zone_h, clock_h, notes = _with_zone(kept, group, longitude)
    if closing.any():
        notes.append(
            f"Times of 00:00 that follow the rest of their date, taken for 24:00: {closing.sum():,}."
        )
    bare = bool(np.isnan(offset_s).all())
    if bare and kept.clock is None:
        rule, stamp = _summer_time(wall, step_s, stamp)
        if rule and zone_h is None:
            kept = replace(kept, zone=rule)
            notes.append(
                f"The times skip or repeat an hour when the clocks of {rule} do, so summer time was taken "
                f"out; {group}.clock={STANDARD} leaves them as they are."
            )

    def standard_s(lead_s: int) -> tuple[Ints, list[str]]:
        try:
            return _standard_s(kept, lead_s, group)
        except InputError:
            if longitude is None or not bare or kept.clock is not None:
                raise
            # The stamps run through a change of the clocks. The sun will tell standard time from UTC.
            return wall.astype(np.int64), []

    if stamp is None and _ends_at_midnight(wall.astype(np.int64), step_s):
        plain = metered and bare and kept.clock is None
        stamp, note = _stamp_of_whole_days(
            wall.astype(np.int64), standard_s(step_s)[0], step_s, group, plain=plain
        )
        notes.append(note)
    time_s, assumed = standard_s(step_s * (stamp == "end"))
    shift_s = typical_year_shift_s(wall - np.timedelta64(int(stamp == "end"), "s"))
    time_s = time_s if shift_s is None else time_s + shift_s
    order = np.argsort(time_s, kind="stable")
    return Timeline(
        written,
        rows[order],
        time_s[order],
        row_steps_s(time_s[order], step_s, backward=stamp == "end"),
        stamp,
        zone_h,
        zone_h if clock_h is None else clock_h,
        typical=shift_s is not None or not written.dated,
        notes=(*notes, *assumed),
    )


def _with_zone(
    written: Written, group: str, longitude: float | None
) -> tuple[Written, float | None, float | None, list[str]]:
    """With a zone for times in UTC; the offsets of the place's standard time and of the stamps; and notes."""
    zone, clock, offset_s, notes = written.zone, written.clock, written.offset_s, []
    year = int(written.wall[offset_s.size // 2].astype("datetime64[Y]").astype(np.int64)) + 1970
    clock_h = None if np.isnan(offset_s).all() else float(np.nanmin(offset_s)) / HOUR_S
    if clock_h is None and clock is not None and str(clock).lower() != STANDARD:
        clock_h = standard_offset_h(clock, year, f"{group}.clock")
    # London's clock is not UTC, though its winter is.
    in_utc = clock_h == 0 and not np.nansum(offset_s) and "/" not in str(clock)
    if zone is None and longitude is not None and in_utc:
        zone = zone_of_longitude(longitude)
        notes.append(
            f"Standard time was taken to be {utc(zone)}, by the longitude; {group}.time_zone sets it."
        )
    zone_h = clock_h if zone is None else standard_offset_h(zone, year, f"{group}.time_zone")
    return replace(written, zone=zone), zone_h, clock_h, notes


def _ends_at_midnight(time_s: Ints, step_s: int) -> bool:
    return bool(time_s.min() % DAY_S == step_s and time_s.max() % DAY_S == 0)


def _stamp_of_whole_days(
    wall_s: Ints, time_s: Ints, step_s: int, group: str, *, plain: bool
) -> tuple[Stamp | None, str]:
    """What times mark that are written from one step after midnight to midnight, and a note.

    Hourly starts show these times too, if the file is cut at the midnights of standard time (`time_s`) and
    begins and ends in summer. Only a `plain` wall clock that never shows standard time rules that out.
    """
    runs = "The times run from one step after midnight to midnight, and were taken for the"
    if _ends_at_midnight(time_s + step_s, step_s) and (np.ptp(time_s - wall_s) or not plain):
        return None, (
            f"{runs} starts of their intervals, which makes whole days of standard time; "
            f"{group}.stamp=end says otherwise."
        )
    return "end", f"{runs} ends of their intervals; {group}.stamp=start says otherwise."


def _summer_time(wall: "Times", step_s: int, stamp: Stamp | None) -> tuple[Zone | None, Stamp | None]:
    """The rule of summer time that the stamps follow, which may also show that they end their intervals."""
    as_written = summer_time_rule(wall, step_s)
    if stamp == "end" or (stamp is None and not as_written):
        as_ends = summer_time_rule(wall - np.timedelta64(step_s, "s"), step_s)
        return as_ends or as_written, "end" if as_ends else stamp
    return as_written, stamp


def _standard_s(written: Written, lead_s: int, group: str) -> tuple[Ints, list[str]]:
    """An interval that ends as the clocks change may be stamped by either: the more even series is right."""
    from ..tables.stamps import Stamps

    readings, faults = [], []
    for back_s in dict.fromkeys((lead_s, 0)):
        stamps = Stamps(written.wall - np.timedelta64(back_s, "s"), written.offset_s)
        try:
            times, notes = standard_times(stamps, written.zone, written.clock, group, written.place)
            readings.append((times.astype(np.int64) + back_s, notes))
        except InputError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    return min(readings, key=lambda reading: np.count_nonzero(np.diff(np.sort(reading[0])) != lead_s))
