"""The ways in which people write one date, time of day or duration."""

import re
import unicodedata
from datetime import datetime, timedelta
from functools import lru_cache
from math import isnan, nan
from typing import NamedTuple

# The beginnings of the names in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "jan ene gen jän",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
)
_MONTHS = {start: month for month, starts in enumerate(_MONTH_NAMES, 1) for start in starts.split()}
# CST, IST and BST each name several zones, so they count as no more than "local time".
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONE_HOURS |= {"edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8}

_WEEKDAYS = "mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ve|ju|vi|sá|gi|seg|sex|ter|qu|wo|vr|za|zo"
_WEEKDAY = rf"(?:(?:{_WEEKDAYS})[^\W\d_]*(?:-feira)?\.?,? )?"
_NAME = r"([^\W\d_]{3,10})\.?"
_DAY = r"(\d\d?)(?:st|nd|rd|th|er)?"
_AT = r"(?:at|-|um|à|a las?|alle(?: ore)?|às|om) "
_YEAR = r"(\d{4}|\d\d)"
_DATES = [
    (order, re.compile(rf"{_WEEKDAY}{date}(?:(?:[t_:-]|,? (?:{_AT})?)(.+?)(?: uhr| uur)?)?"))
    for order, date in (
        ("ymd", r"(\d{4})[-/. 年] ?(\d\d?)[-/. 月] ?(\d\d?)日?"),
        ("ymd", r"(\d{4})(\d\d)(\d\d)"),
        ("??y", rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?{_YEAR}"),
        ("dmy", rf"{_DAY}\.?(?: de |[-/ ])?{_NAME}(?: de |[-/, ]*){_YEAR}"),
        ("mdy", rf"{_NAME}[-/ ]?{_DAY}[-/, ]+{_YEAR}"),
        ("ymd", rf"(\d{{4}})[-/ ]{_NAME}[-/ ](\d\d?)"),
    )
]
# As C and Java print a date: Mon Jan 13 09:00:00 CET 2025.
_YEAR_LAST = re.compile(r"([a-z]{3} [a-z]{3} \d\d?) (\d\d:\d\d\S*(?: \S+)?) (\d{4})")
# JavaScript names the zone after the offset, and so does Java: GMT+0100 (CET), +01:00[Europe/Paris].
_ZONE_NAME = re.compile(r"(.*\d:\d\d.*?) ?[(\[]([^()\[\]]*(?:\([^()]*\))?)[)\]]")
_SUMMER = re.compile(
    r"\b(?:[wce]est|mesz|bst|(?:[ecmpa]|ak|a[ec]|nz)dt)\b|summer|daylight|sommer|d.été|verano|legale|verão|zomer"
)
# A bare hyphen comes last, as it may also begin an offset from UTC.
_BETWEEN_ENDS = (
    re.compile(r"\s+(?:[-/]|to|until|bis|à|au|a|tot)\s+|\s*(?:[–—~]|--|->)\s*|/(?=\d{4}-)"),
    re.compile(r"(?<=[\dmM])-"),
)
_TIME_OF_DAY = re.compile(r"\d[:h]\d\d")
_RUN_TOGETHER = re.compile(r"((?:19|20)\d{6})((?:\d\d){1,3}z?)")
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?)(?::?([0-5]\d))?")
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]?([0-5]\d)(?:[:.]?([0-5]\d(?:[.,]\d+)?))?)? ?(?:([ap])\.? ?m\.?)? ?"
    r"(z|utc|gmt|[a-z]{1,3}t|(?:utc|gmt)?[-+][\d:]+)?"
)
_SPAN = re.compile(r"(-)?(?:(\d+) ?(?:days?|d),? ?)?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_WORDED_SPAN = re.compile(
    "".join(
        rf"(?:(\d+(?:[.,]\d\d?)?) ?(?:{unit})\.?,? ?)?"
        for unit in (
            r"d[a-z]*|j(?:ours?)?|tage?",
            r"h[a-z]*|st(?:d|unden?)|u(?:ur)?|or[ae]",
            "m(?:n|in[a-z]*)?",
            "s(?:e[a-z]*)?",
        )
    )
)
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_LONGEST = 120


class Clock(NamedTuple):
    seconds: float = nan
    offset_s: float = nan


class Stamp(NamedTuple):
    """NaN where unknown. If the order is `open`, day and month are as written, and may need swapping."""

    year: float = nan
    month: float = nan
    day: float = nan
    seconds: float = nan
    offset_s: float = nan
    open: bool = False
    short_year: bool = False


def parse_stamp(text: str) -> Stamp:
    text = _plain(text)
    if named := _ZONE_NAME.fullmatch(text):
        stamp = parse_stamp(named[1])
        if not isnan(stamp.offset_s):
            return stamp
        offset = parse_offset(named[2])
        return Stamp() if offset is None else stamp._replace(offset_s=offset)
    if year_last := _YEAR_LAST.fullmatch(text):
        text = f"{year_last[1]} {year_last[3]} {year_last[2]}"
    if together := _RUN_TOGETHER.fullmatch(text):
        text = " ".join(together.groups())
    elif _NUMBER.fullmatch(text) and not (text.isdigit() and len(text) == 8):
        return _counted(float(text.replace(",", ".")))
    for order, pattern in _DATES:
        if found := pattern.fullmatch(text):
            parts = dict(zip(order.replace("??", "dm"), found.groups(), strict=False))
            year, month, short = int(parts["y"]), parts["m"], len(parts["y"]) == 2
            return Stamp(
                year + short * (2000 if year < 69 else 1900),
                int(month) if month.isdigit() else _MONTHS.get(month[:4], _MONTHS.get(month[:3], nan)),
                int(parts["d"]),
                *parse_clock(found[4] or "0"),
                open=order == "??y",
                short_year=short,
            )
    return Stamp()


def names_summer_time(text: str) -> bool:
    """Whether a stamp says that its offset is that of summer time, as "CEST" and "(Pacific Daylight Time)" do."""
    return bool(_SUMMER.search(text.lower()))


def has_time_of_day(text: str) -> bool:
    return bool(_TIME_OF_DAY.search(text))


def interval_ends(text: str) -> tuple[str, str]:
    """What stands before and after the dash of "14:00 - 15:00". Any other text is its own first part."""
    if len(text) <= 2 * _LONGEST:
        for gap in (gap for mark in _BETWEEN_ENDS for gap in mark.finditer(text)):
            start, end = text[: gap.start()], text[gap.end() :]
            hours = start.isdecimal() and end.isdecimal() and len(start + end) <= 4
            if hours or (has_time_of_day(start) and has_time_of_day(end)):
                return start, end
    return text, ""


def parse_formatted(text: str, date_format: str) -> Stamp:
    try:
        return _stamp(datetime.strptime(text, date_format))
    except (ValueError, re.error):
        return Stamp()


@lru_cache(maxsize=1 << 17)
def parse_clock(text: str) -> Clock:
    """A time of day from 00:00 to 24:00."""
    if not (found := _CLOCK.fullmatch(_plain(text))):
        return Clock()
    hour, half, zone = int(found[1]), found[4], found[5] or ""
    if half and hour > 12:
        return Clock()
    hour = hour % 12 + 12 * (half == "p") if half else hour
    seconds = 3600 * hour + 60 * int(found[2] or 0) + float((found[3] or "0").replace(",", "."))
    offset = parse_offset(zone)
    if seconds > 86_400 or (offset is None and not zone.isalpha() and zone):
        return Clock()
    return Clock(seconds, nan if offset is None else offset)


def parse_offset(text: str) -> int | None:
    """Seconds east of Greenwich, from "Z", "+05:30", "UTC-7" or "CET"."""
    text = _plain(text)
    if text in _ZONE_HOURS:
        return 3600 * _ZONE_HOURS[text]
    if not (found := _OFFSET.fullmatch(text)) or int(found[2]) > 14:
        return None
    return int(f"{found[1]}1") * (3600 * int(found[2]) + 60 * int(found[3] or 0))


def parse_span(text: str, pair_h: float) -> float:
    """Hours from "1:30:00", "2 days 01:00:00" or "1h 30m". `pair_h` is what "1:00" means."""
    text = _plain(text)
    if found := _SPAN.fullmatch(text):
        hours = int(found[3]) + int(found[4]) / 60 + float((found[5] or "0").replace(",", ".")) / 3600
        hours = 24 * int(found[2] or 0) + hours * (1.0 if found[5] or found[2] else pair_h)
        return -hours if found[1] else hours
    if text and (found := _WORDED_SPAN.fullmatch(text + "min" * bool(_HOURS_AND_MINUTES.fullmatch(text)))):
        days, whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups())
        return 24 * days + whole + minutes / 60 + seconds / 3600
    return nan


def _counted(number: float) -> Stamp:
    """A spreadsheet's days, or Unix seconds or milliseconds, within ranges that cannot be confused."""
    if 20_000 <= number < 80_000:
        return _stamp(datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400)))
    for seconds in (number, number / 1000):
        if 5e8 <= seconds < 1.9e9:
            return _stamp(datetime(1970, 1, 1) + timedelta(seconds=round(seconds)))._replace(offset_s=0)
    return Stamp()


def _stamp(time: datetime) -> Stamp:
    offset, seconds = time.utcoffset(), 3600 * time.hour + 60 * time.minute + time.second
    return Stamp(time.year, time.month, time.day, seconds, nan if offset is None else offset.total_seconds())


def _plain(text: str) -> str:
    if len(text) > _LONGEST:
        return ""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").lower().split())
