"""The times of a table's rows as it writes them, from whichever columns it has."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError
from ..tables import Table
from ..tables.spellings import parse_offset
from ..tables.zone_names import wall_clock
from ..tables.zones import STANDARD, Zone
from .calendar import DAY_S, HOUR_S, period_starts, plain_year, summer_time_rule
from .time_columns import TIME_COLUMNS

if TYPE_CHECKING:
    from ..tables.stamps import Stamps, Times

Stamp = Literal["start", "middle", "end", "instant"]
_FIRST_SERIAL_DATE = 20_000  # 1954, as a spreadsheet counts days
_ENDING = re.compile(
    r"(?<![a-z])(end|eind)|[a-z]end(ing)?$|^he$"
    r"|(?<![^\W_])(to|until|till|bis|fin|fine|final|fim|hasta|até|tot)(?![^\W_])",
    re.IGNORECASE,
)
_STARTING = re.compile(r"(?<![^\W_])(from|start|von|van|desde)(?![^\W_])", re.IGNORECASE)
# Headers use the name of standard time for the wall clock too.
_WALL_CLOCKS = {
    "cet": "CET/CEST",
    "eet": "EET/EEST",
    "wet": "WET/WEST",
    "est": "EST/EDT",
    "pst": "PST/PDT",
    "mst": "MST/MDT",
}


@dataclass(frozen=True, eq=False)
class Written:
    """What a file says of its times. Whatever it does not say is None."""

    source: str
    place: Callable[[int], str]
    wall: "Times"
    """NaT where a row has no time."""
    offset_s: Floats
    """East of UTC; NaN where a stamp does not say."""
    headers: tuple[str, ...] = ()
    stamp: Stamp | None = None
    """Which point of its interval a time marks, or that the values are readings of an instant."""
    clock: Zone | None = None
    """What the times without an offset show."""
    zone: Zone | None = None
    """Of the place."""
    dated: bool = True
    """False if the file names no year."""


def written_times(table: Table, group: str, empty: Bools | None = None) -> Written:
    """From a table that was read with `TIME_COLUMNS`. Rows that are `empty` may be of hours that did not exist."""
    if not len(table):
        raise InputError("there are no rows under the header.", table.source, f"Check {group}.path.")
    intervals = take_starts(table)
    if table.has("time") and _holds_dates(table, "time"):
        stamps, names = table.stamps("time"), ["time"]
    elif dates := _dates(table):
        stamps, names = dates
    else:
        return _counted_year(table, group)
    wall, dated = stamps.wall, names[0] not in ("month", "day_of_year")
    written = Written(
        table.source,
        table.place,
        wall,
        stamps.offset_s,
        clock=stamps.clock,
        zone=stamps.standard_h,
        dated=dated,
    )
    within = [name for name in ("time", "hour", "period") if table.has(name) and name not in names]
    if within and not (wall[~np.isnat(wall)].astype(np.int64) % DAY_S).any():
        written, used = _with_time_of_day(written, table, within[0])
        if within[0] == "time" and len(names) == 1:  # as in 14:00+01:00
            written = replace(written, offset_s=table.stamps(*names, "time", strict=False).offset_s)
        names += used
    ending = written.stamp is None and any(_marks_ends(table.header(name)) for name in names)
    # Further columns of times say the same again.
    table.count_as_used(TIME_COLUMNS)
    stamp: Stamp | None = "start" if intervals else "end" if ending else written.stamp
    headers = tuple(table.header(name) or "the first column" for name in names)
    return _on_named_clock(replace(written, headers=headers, stamp=stamp), table.unit(names[-1]), empty)


def take_starts(table: Table) -> bool:
    """Whether the rows give both ends of their intervals, in two columns or in one cell. The starts are kept."""
    in_cells = [table.take_starts(name) for name in ("time", "date", "hour", "period") if table.has(name)]
    return any(in_cells) or (table.has("until_time") and table.has("time"))


def _marks_ends(header: str) -> bool:
    return bool(_ENDING.search(header)) and not _STARTING.search(header)


def _on_named_clock(written: Written, remark: str, empty: Bools | None) -> Written:
    """Times under "(CET/CEST)" show a wall clock. So do those under "(CET)", if they skip or repeat an hour."""
    if clock := wall_clock(remark):
        return replace(written, clock=written.clock or clock)
    if remark.lower() not in _WALL_CLOCKS:
        return written
    wall = written.wall if empty is None else written.wall[~empty]
    wall = wall[~np.isnat(wall)]
    steps_s = np.diff(np.unique(wall)).astype(np.int64)
    if steps_s.size and summer_time_rule(wall, int(np.median(steps_s))):
        clock = wall_clock(_WALL_CLOCKS[remark.lower()])
        return replace(written, offset_s=np.full(written.wall.size, np.nan), clock=clock)
    return written


def has_dates(table: Table) -> bool:
    take_starts(table)
    if (table.has("month") and table.has("day")) or table.has("day_of_year"):
        return True
    return table.has("date") or any(table.has(name) and _holds_dates(table, name) for name in ("time", "day"))


def _holds_dates(table: Table, name: str) -> bool:
    """Neither a count of hours or days nor a weekday's name is a date."""
    if not table.has_dates(name) or (table.numbers(name, strict=False) < _FIRST_SERIAL_DATE).any():
        return False
    return name != "day" or not np.char.isalpha(table.texts(name)).any()


def _dates(table: Table) -> tuple["Stamps", list[str]] | None:
    from ..tables.stamps import Stamps

    for names in (["year", "month", "day"], ["date"], ["day"]):
        if all(map(table.has, names)) and (names != ["day"] or _holds_dates(table, "day")):
            return table.stamps(*names), names
    names = ["day_of_year"] if table.has("day_of_year") else ["month", "day"]
    if not all(map(table.has, names)):
        return None
    day = table.numbers(names[-1])
    month = table.numbers("month") if "month" in names else np.ones(day.size)
    year = np.full(day.size, float(plain_year(leap=bool(((day == 366) | (month == 2) & (day == 29)).any()))))
    if table.has("year"):
        year, names = table.numbers("year"), ["year", *names]
    first = (12 * (year - 1970) + month - 1).astype("timedelta64[M]") + np.datetime64("1970-01")
    wall = first.astype("datetime64[s]") + ((day - 1) * DAY_S).astype("timedelta64[s]")
    unit = "datetime64[M]" if "month" in names else "datetime64[Y]"
    wrong = ~np.isnat(wall) & ((wall.astype(unit) != first.astype(unit)) | (month < 1) | (month > 12))
    table.refuse(names[-1], wrong, "makes a date that does not exist", "Correct the row.")
    return Stamps(wall, np.full(day.size, np.nan)), names


def _with_time_of_day(written: Written, table: Table, name: str) -> tuple[Written, list[str]]:
    offset = parse_offset(table.unit(name))
    if offset is not None:
        written = replace(written, offset_s=np.full(len(table), float(offset)))
    number = table.numbers(name, strict=False)
    given = number[~np.isnan(number)]
    counts = given.size and given.min() == 1 and not (given % 1).any() and not table.has("minute")
    if counts and (periods := period_starts(written.wall, table.numbers(name))):
        wall, summer_time = periods
        return replace(written, wall=wall, stamp="start", clock=STANDARD if summer_time else None), [name]
    if name == "period" and not table.take_starts(name):
        remedy = "Number each day's periods from 1, or give a column of times."
        raise InputError(
            f"column {table.header(name)!r} does not divide the days evenly.", table.source, remedy
        )
    used = [name]
    decimal_hours = name == "hour" and given.size and 1 < given.max() <= 24
    hours = table.numbers(name) if decimal_hours and given.min() >= 0 else table.hours(name)
    stamp: Stamp | None = "end" if (hours == 24).any() and not (hours == 0).any() else None
    if table.has("minute") and not np.nansum(hours % 1):
        minutes, used = table.numbers("minute"), [name, "minute"]
        table.refuse("minute", (minutes < 0) | (minutes > 60), "is no minute of an hour", "Correct the row.")
        if stamp and np.nanmax(minutes[hours == 24], initial=0) > 0:
            # Hours count from 1, so that hour 24, minute 30 is 23:30.
            hours, stamp = hours - 1, "end" if (minutes == 60).any() else None
        hours = hours + minutes / 60
    wall = written.wall + np.round(hours * HOUR_S).astype("timedelta64[s]")
    return replace(written, wall=wall, stamp=stamp), used


def _counted_year(table: Table, group: str) -> Written:
    """Rows without dates, as simulation programs write them: one whole year at an even step."""
    for days in (365, 366):
        per_hour, rest = divmod(len(table), 24 * days)
        if not rest and 60 % per_hour == 0:
            start = np.datetime64(f"{plain_year(leap=days == 366)}-01-01", "s")
            wall = start + np.arange(len(table)) * np.timedelta64(HOUR_S // per_hour, "s")
            bare = np.full(len(table), np.nan)
            table.notes.append("No dates were found, so the rows were taken for one year from 1 January.")
            headers = ("the rows' order from 1 January",)
            return Written(table.source, table.place, wall, bare, headers, "start", STANDARD, dated=False)
    cause = f"no column of dates was found, and {len(table):,} rows are not the hours of a whole year."
    remedy = f"Name the column with +{group}.columns.time=HEADER, or with .date and .hour if there are two."
    raise InputError(cause, table.source, remedy)
