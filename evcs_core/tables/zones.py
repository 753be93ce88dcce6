"""Puts stamps on local standard time, the one clock on which every day has 24 hours."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta, timezone, tzinfo
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError, did_you_mean
from .spellings import parse_offset

if TYPE_CHECKING:
    from .stamps import Stamps, Times

Zone = str | float
"""A name such as Europe/Berlin, an offset such as UTC+5:30, or hours east of Greenwich."""

STANDARD = "standard"
_HOURS = re.compile(r"(?:utc|gmt)?([-+]?\d\d?(\.\d+)?)", re.IGNORECASE)


def find_zone(zone: Zone, option: str) -> tzinfo:
    text = str(zone).strip()
    # CET and its like are names of zones with summer time as well as offsets.
    if (hours := _HOURS.fullmatch(text)) and abs(float(hours[1])) <= 14:
        return timezone(timedelta(hours=float(hours[1])))
    if text.upper() not in ("CET", "EET", "WET") and (offset := parse_offset(text)) is not None:
        return timezone(timedelta(seconds=offset))
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        names = {name.lower(): name for name in available_timezones()}
    if name := names.get(text.lower().replace(" ", "_")):
        return ZoneInfo(name)
    cities = [name for lower, name in names.items() if lower.endswith("/" + text.lower().replace(" ", "_"))]
    guess = f"Did you mean '{min(cities)}'?" if cities else did_you_mean(text, names.values())
    remedy = (
        guess if guess.endswith("?") else "Give a name such as Europe/Berlin, or an offset such as UTC+5:30."
    )
    raise InputError(f"unknown time zone '{text}'.", option, remedy)


def standard_offset_h(zone: Zone, year: int, option: str = "time_zone") -> float:
    """Hours by which a zone's standard time is ahead of UTC."""
    return _standard_s(find_zone(zone, option), year) / 3600


def standard_times(
    stamps: "Stamps", zone: Zone | None, clock: Zone | None, group: str, place: Callable[[int], str]
) -> tuple["Times", list[str]]:
    """The times in `zone`, and what was assumed. Stamps without an offset show `clock`, or else `zone`."""
    wall, offset_s = stamps.wall, stamps.offset_s.copy()
    known, notes = ~np.isnat(wall), list[str]()
    zone, clock = stamps.standard_h if zone is None else zone, stamps.clock if clock is None else clock
    here = None if zone is None else find_zone(zone, f"{group}.time_zone")
    bare = known & np.isnan(offset_s)
    if str(clock).lower() != STANDARD:
        shown = here if clock is None else find_zone(clock, f"{group}.clock")
        here = here or (shown if isinstance(shown, ZoneInfo) else None)
        if shown is not None and bare.any():
            rows = np.flatnonzero(bare)
            offset_s[bare], notes = _wall_offsets(wall[bare], shown, group, lambda at: place(int(rows[at])))
            bare[:] = False
    stated = known & ~bare
    if not stated.any():
        return wall, notes
    if here is None:
        standard_s = np.full(stated.sum(), _own_standard(offset_s, stated, bare, group, place))
        notes.append(
            f"Standard time was taken to be UTC{standard_s[0] / 3600:+g}; {group}.time_zone sets it."
        )
    else:
        years, index = np.unique(wall[stated].astype("datetime64[Y]").astype(np.int64), return_inverse=True)
        standard_s = np.array([_standard_s(here, 1970 + int(year)) for year in years])[index]
    times = wall.copy()
    times[stated] += (standard_s - offset_s[stated]).astype("timedelta64[s]")
    return times, notes


def _standard_s(zone: tzinfo, year: int) -> float:
    # The lesser offset of winter and summer, since some zones file their winter as the exception.
    return min(_offset_s(datetime(year, month, 15, tzinfo=zone)) for month in (1, 7))


def _offset_s(time: datetime) -> float:
    return (time.utcoffset() or timedelta()).total_seconds()


def _own_standard(
    offset_s: Floats, stated: Bools, bare: Bools, group: str, place: Callable[[int], str]
) -> float:
    """The standard offset, where the stamps' own offsets are those of one place."""
    offsets = offset_s[stated]
    if bare.any():
        row, cause = bare.argmax(), "this time has no offset from UTC, but others have."
    elif not offsets.any():
        row, cause = stated.argmax(), "the times are in UTC, and the local time zone is not known."
    elif np.ptp(offsets) > 3600:
        row, cause = np.flatnonzero(stated)[offsets.argmax()], "the times are in several zones."
    else:
        return float(offsets.min())
    remedy = f"Name the zone of the place, as in {group}.time_zone=Europe/Berlin or {group}.time_zone=UTC."
    raise InputError(cause, place(int(row)), remedy)


def _wall_offsets(
    wall: "Times", zone: tzinfo, group: str, place: Callable[[int], str]
) -> tuple[Floats, list[str]]:
    """The offset from UTC of each reading of a zone's wall clock."""
    # Clocks change on the quarter hour, so one reading of each quarter hour tells for all.
    quarters, index = np.unique(wall.astype("datetime64[15m]"), return_inverse=True)
    readings = quarters.astype("datetime64[s]").tolist()
    before, after = (
        np.array([_offset_s(time.replace(tzinfo=zone, fold=fold)) for time in readings])[index]
        for fold in (0, 1)
    )
    skipped, repeated, notes = before < after, before > after, []
    steps = np.diff(np.unique(wall))
    if skipped.any() and steps.size > 1 and np.mean(steps == np.median(steps)) > 0.9:
        hour = np.timedelta64(1, "h")
        first = wall[skipped].min()
        # A series stamped at the end of each step may show the moment of the change itself.
        if skipped.sum() > np.unique(wall[skipped].astype("datetime64[D]")).size or first + hour in wall:
            cause = f"the series runs through {first}, when the clocks of {zone} were put forward."
            remedy = f"Say what its stamps show: {group}.clock={STANDARD} (all year), or {group}.clock=UTC."
            raise InputError(cause, place(int(skipped.argmax())), remedy)
    if skipped.any():
        notes.append(
            f"Times in the hour that clocks skip in spring, taken for standard time: {skipped.sum()}."
        )
    if repeated.any():
        notes.append(
            f"Times in the hour that clocks repeat, told apart by the rows' order: {repeated.sum()}."
        )
    return np.where(_second_pass(wall, repeated), after, before), notes


def _second_pass(wall: "Times", repeated: Bools) -> Bools:
    """Which readings in a repeated hour come after the clock was put back."""
    second = np.zeros(wall.size, dtype=bool)
    newest_first = np.sign(np.diff(wall).astype(np.int64)).sum() < 0
    rows = np.flatnonzero(repeated)[:: -1 if newest_first else 1]
    days = wall[rows].astype("datetime64[D]")
    for day in np.unique(days):
        night = rows[days == day]
        steps = np.diff(wall[night]).astype(np.int64)
        # With hourly readings the clock does not step back: it shows the same time again.
        back = steps < 0 if (steps < 0).any() else steps == 0
        second[night[1:]] = np.logical_or.accumulate(back)
    return second
