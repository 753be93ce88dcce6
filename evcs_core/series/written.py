"""The times of a table's rows as it writes them, from whichever columns it has."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, TypeVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables import Column, Table, TableOptions
from ..tables.columns import Matcher
from ..tables.spellings import parse_offset, parse_stamp
from ..tables.zones import STANDARD, Zone
from .calendar import DAY_S, HOUR_S, period_starts, plain_year

if TYPE_CHECKING:
    from ..tables.stamps import Times

Stamp = Literal["start", "middle", "end", "instant"]
Options = TypeVar("Options", bound=TableOptions)


def _optional(aliases: str, pattern: str | None = None) -> Column:
    return Column(aliases=tuple(aliases.split()), required=False, pattern=pattern)


TIME_COLUMNS = {
    "time": _optional(
        "timestamp datetime local_time time_local timestamp_local datetime_local utc_timestamp timestamp_utc "
        "datetime_utc time_utc utc period_start interval_start start_time start period_end interval_end "
        "end_time end valid_time time_of_day zeitstempel uhrzeit zeit heure hora",
        r"time.?stamp|date.?time",
    ),
    "date": _optional("local_date settlement_date datum fecha data"),
    "year": _optional("yr yyyy jahr"),
    "month": _optional("mo mon monat"),
    "day": _optional("dy day_of_month tag"),
    "day_of_year": _optional("doy"),
    "hour": _optional("hr hours h hour_of_day hour_of_year hour_beginning hour_ending hr_end he stunde"),
    "minute": _optional("minutes"),
    "period": _optional("settlement_period interval"),
}
_DATE_COLUMNS = 8
_FIRST_SERIAL_DATE = 20_000  # 1954, as a spreadsheet counts days
_ENDING = re.compile(r"(?<![a-z])end|[a-z]end(ing)?$|^he$", re.IGNORECASE)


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


def with_date_order(options: Options, headers: Iterable[str]) -> Options:
    """The options, with the order that a header such as "Date (MM/DD/YYYY)" gives."""
    found = re.search(r"(dd)\W?mm\W?yy|mm\W?dd\W?yy", "\n".join(headers), re.IGNORECASE)
    return replace(options, day_first=bool(found[1])) if found and options.day_first is None else options


def with_date_column(options: Options, headers: Sequence[str], head: Sequence[Sequence[str]]) -> Options:
    """The options, with the first column that is full of dates, if no header says where the dates are."""
    matchers = [Matcher(name, TIME_COLUMNS[name]) for name in ("time", "date", "day", "day_of_year")]
    for at, header in enumerate(
        headers[:_DATE_COLUMNS] if not {"time", "date"} & set(options.columns) else ()
    ):
        cells = ["".join(row[at : at + 1]) for row in head[-20:]]
        dates = sum(
            bool(re.search(r"\d\D+\d.*\D", cell)) and not np.isnan(parse_stamp(cell).year) for cell in cells
        )
        if 2 * dates > len(cells):
            known = any(matcher.match(header) for matcher in matchers)
            return options if known else replace(options, columns=options.columns | {"date": f"#{at + 1}"})
    return options


def written_times(table: Table, group: str) -> Written:
    """From a table that was read with `TIME_COLUMNS`."""
    if not len(table):
        raise InputError("there are no rows under the header.", table.source, f"Check {group}.path.")
    if table.has("time") and _holds_dates(table, "time"):
        names = ["time"]
        stamps = table.stamps("time")
        wall, offset_s = stamps.wall, stamps.offset_s
    elif dates := _dates(table):
        wall, offset_s, names = dates
    else:
        return _counted_year(table, group)
    written = Written(
        table.source, table.place, wall, offset_s, dated=names[0] not in ("month", "day_of_year")
    )
    within = [name for name in ("time", "hour", "period") if table.has(name) and name not in names]
    if within and not (wall[~np.isnat(wall)].astype(np.int64) % DAY_S).any():
        written, used = _with_time_of_day(written, table, within[0])
        if within[0] == "time" and len(names) == 1:  # as in 14:00+01:00
            written = replace(written, offset_s=table.stamps(*names, "time", strict=False).offset_s)
        names += used
    ending = written.stamp is None and any(_ENDING.search(table.header(name)) for name in names)
    headers = tuple(table.header(name) or "the first column" for name in names)
    return replace(written, headers=headers, stamp="end" if ending else written.stamp)


def has_dates(table: Table) -> bool:
    if (table.has("month") and table.has("day")) or table.has("day_of_year"):
        return True
    return table.has("date") or any(table.has(name) and _holds_dates(table, name) for name in ("time", "day"))


def _holds_dates(table: Table, name: str) -> bool:
    """Neither a count of hours or days nor a weekday's name is a date."""
    if not table.has_dates(name) or (table.numbers(name, strict=False) < _FIRST_SERIAL_DATE).any():
        return False
    return name != "day" or not np.char.isalpha(table.texts(name)).any()


def _dates(table: Table) -> tuple["Times", Floats, list[str]] | None:
    for names in (["year", "month", "day"], ["date"], ["day"]):
        if all(map(table.has, names)) and (names != ["day"] or _holds_dates(table, "day")):
            stamps = table.stamps(*names)
            return stamps.wall, stamps.offset_s, names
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
    return wall, np.full(day.size, np.nan), names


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
    if name == "period":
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
