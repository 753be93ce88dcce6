"""Which of a table's columns say when: by their headers, and by what they hold."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ..arrays import Bools, Floats
from ..tables import Column, TableOptions
from ..tables.columns import Matcher
from ..tables.spellings import has_time_of_day, interval_ends, parse_clock, parse_stamp
from .calendar import DAY_S

Options = TypeVar("Options", bound=TableOptions)


def _optional(aliases: str, pattern: str | None = None) -> Column:
    return Column(aliases=tuple(aliases.split()), required=False, pattern=pattern, measured=True)


TIME_COLUMNS = {
    "time": _optional(
        "timestamp datetime local_time time_local timestamp_local datetime_local utc_timestamp timestamp_utc "
        "datetime_utc time_utc utc period_start interval_start start_time start period_end interval_end "
        "end_time end valid_time time_of_day zeitstempel uhrzeit zeit heure hora ora tijd tijdstip horodate "
        "horodatage from von",
        r"time.?stamp|date.?time",
    ),
    "date": _optional("local_date settlement_date datum fecha data"),
    "year": _optional("yr yyyy jahr année año anno ano jaar"),
    "month": _optional("mo mon monat mois mes mese maand"),
    "day": _optional("dy day_of_month tag jour día giorno dag"),
    "day_of_year": _optional("doy"),
    "hour": _optional("hr hours h hour_of_day hour_of_year hour_beginning hour_ending hr_end he stunde uur"),
    "minute": _optional("minutes minuto minuut"),
    "period": _optional("settlement_period interval"),
    "until_date": _optional(""),
    "until_time": _optional("to until bis"),
}
"""`until_date` and `until_time` are the end of an interval whose start is given too."""

_DATE_COLUMNS, _ROWS = 12, 20
_OTHER_CLOCK = re.compile(r"utc|gmt|lo[ck]al", re.IGNORECASE)


class _Moment(NamedTuple):
    """A stamp, or a time of day with the date that stands beside it."""

    date: int | None
    time: int
    seconds: Floats
    """Since midnight, in the rows that were looked at."""


def with_date_order(options: Options, headers: Iterable[str]) -> Options:
    """The options, with the order that a header such as "Date (MM/DD/YYYY)" gives."""
    found = re.search(r"(dd)\W?mm\W?yy|mm\W?dd\W?yy", "\n".join(headers), re.IGNORECASE)
    return replace(options, day_first=bool(found[1])) if found and options.day_first is None else options


def with_date_column(options: Options, headers: Sequence[str], head: Sequence[Sequence[str]]) -> Options:
    """The options, with the columns that are full of dates and times, where no header says which they are."""
    if {"time", "date"} & set(options.columns):
        return options
    found = {name: f"#{at + 1}" for name, at in time_positions(headers, head).items()}
    return replace(options, columns=found | options.columns) if found else options


def time_positions(headers: Sequence[str], head: Sequence[Sequence[str]]) -> dict[str, int]:
    """By their names in `TIME_COLUMNS`, going by the last of the rows `head`."""
    rows = [row for row in head if any(row)][-_ROWS:]
    dates, stamps, clocks = list[int](), dict[int, Floats](), dict[int, Floats]()
    for at in range(min(len(headers), _DATE_COLUMNS)):
        cells = [interval_ends("".join(row[at : at + 1]))[0] for row in rows]
        on_date = np.array([_stamp_s(cell) for cell in cells])
        on_clock = np.array(
            [parse_clock(cell).seconds if has_time_of_day(cell) else np.nan for cell in cells]
        )
        if _mostly(~np.isnan(on_date)):
            dates.append(at)
            stamps |= {at: on_date} if np.nanmax(on_date) else {}
        elif _mostly(~np.isnan(on_clock)):
            clocks[at] = on_clock
    days = [at for at in dates if at not in stamps]
    moments = [_Moment(None, at, seconds) for at, seconds in stamps.items()]
    for order, (at, seconds) in enumerate(clocks.items()):
        moments.append(_Moment(days[min(order, len(days) - 1)] if days else None, at, seconds))

    def known(at: int, *names: str) -> bool:
        return any(Matcher(name, TIME_COLUMNS[name]).match(headers[at]) for name in names)

    if ends := _interval(moments, headers):
        start, end = ends
        found = {"date": start.date, "time": start.time, "until_time": end.time}
        found["until_date"] = None if end.date == start.date else end.date
        return {name: at for name, at in found.items() if at is not None}
    positions = {}
    if dates and not known(dates[0], "time", "date", "day", "day_of_year"):
        positions["date"] = dates[0]
    others = (at for at in range(len(headers)) if at not in dates)
    timed = stamps or any(known(at, "time", "hour", "period") for at in others)
    if len(clocks) == 1 and not timed:
        positions |= {"time": min(clocks)} | ({"date": dates[0]} if dates else {})
    return positions


def _stamp_s(cell: str) -> float:
    stamp = parse_stamp(cell)
    return stamp.seconds if re.search(r"\d\D+\d.*\D", cell) and not np.isnan(stamp.month) else np.nan


def _mostly(marks: Bools) -> bool:
    return 2 * int(marks.sum()) > marks.size


def _interval(moments: list[_Moment], headers: Sequence[str]) -> tuple[_Moment, _Moment] | None:
    """Two moments of which one is a step after the other. A stamp in UTC and the local one may seem so."""
    if len(moments) < 2:
        return None
    one, other = moments[:2]
    zones = [{name.lower() for name in _OTHER_CLOCK.findall(headers[each.time])} for each in (one, other)]
    steps = np.abs(np.diff(one.seconds))
    if zones[0] != zones[1] or not (steps > 0).any():
        return None
    step_s = np.median(np.minimum(steps, DAY_S - steps)[steps > 0])
    for start, end in ((one, other), (other, one)):
        # An interval may end a second or a minute before the next one starts.
        short_s = step_s - (end.seconds - start.seconds) % DAY_S
        if _mostly((short_s >= 0) & (short_s <= min(60, step_s / 2))):
            return start, end
    return None
