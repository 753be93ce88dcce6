"""Dates and times as a file writes them, from one column or several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError
from .cells import Cells
from .clocks import clock_seconds
from .numbers import is_missing
from .sheet import shown
from .spellings import Stamp, names_summer_time, parse_clock, parse_formatted, parse_offset, parse_stamp
from .zone_names import wall_clock

Times = NDArray[np.datetime64]

# Programs write years such as 0001, 1899 and 9999 for "unknown".
_YEARS = 1901, 2199
_SAMPLE = 2_000
_TIME_ALONE = re.compile(r"\d{1,6}|\d\d?[.,]\d+|\d\d?\.\d\d\.\d\d")


@dataclass(frozen=True, eq=False)
class Stamps:
    wall: Times
    """As written, to the second; NaT where there is none."""
    offset_s: Floats
    """East of UTC; NaN where neither cell nor header says."""
    clock: str | None = None
    """The zone whose wall clock the header names, as in "Time (CET/CEST)"."""
    standard_h: float | None = None
    """The offset of standard time, where the cells name their summer time."""


def read_stamps(columns: Sequence[Cells], strict: bool) -> Stamps:
    """From a stamp; a date and a time; or year, month and day, and then hour, minute and second."""
    if len(columns) > 2:
        stamps = _from_parts(columns, strict)
    else:
        stamps = _from_text(columns[0], strict)
        if len(columns) == 2:
            seconds, offset_s = clock_seconds(columns[1], strict)
            stamps = Stamps(_after(stamps.wall.astype("datetime64[D]"), seconds), offset_s)
    for cells in columns:
        if (offset := parse_offset(cells.unit)) is not None:
            return replace(stamps, offset_s=np.where(np.isnan(stamps.offset_s), offset, stamps.offset_s))
        if clock := wall_clock(cells.unit):
            return replace(stamps, clock=clock)
    return stamps


def has_dates(cells: Cells) -> bool:
    texts = pc.unique(cells.text.filter(pa.array(~is_missing(cells.text))))[:_SAMPLE].to_pylist()
    return 2 * sum(map(_has_date, texts)) > len(texts)


def _has_date(text: str) -> bool:
    """81500 is a time, as hhmmss, and 0.5 is noon. A spreadsheet may put its own first day before a time."""
    if _TIME_ALONE.fullmatch(text):
        return False
    year = parse_stamp(text).year
    return bool(np.isnan(parse_clock(text).seconds) if np.isnan(year) else year >= _YEARS[0])


def _from_parts(columns: Sequence[Cells], strict: bool) -> Stamps:
    parts = [cells.numbers(strict) for cells in columns]
    year, month, day, hour, minute, second = parts + [np.zeros_like(parts[0])] * (6 - len(parts))
    seconds = 3600 * hour + 60 * minute + second
    # Weather files end an hour at its minute 60.
    valid = (np.minimum(np.minimum(hour, minute), second) >= 0) & (np.maximum(minute, second) <= 60)
    year = np.where((year >= 0) & (year < 100), year + np.where(year < 69, 2000, 1900), year)
    wall = _after(_dates(year, month, day), np.where(valid & (hour <= 24), seconds, np.nan))
    if strict:
        for row in np.flatnonzero(np.isnat(wall) & ~np.isnan(parts).any(axis=0))[:1]:
            given = ", ".join(
                f"{cells.name} {part[row]:g}" for cells, part in zip(columns, parts, strict=True)
            )
            raise InputError(f"there is no such time as {given}.", columns[0].place(row), "Correct the row.")
    return Stamps(wall, np.full(wall.size, np.nan))


def _from_text(cells: Cells, strict: bool) -> Stamps:
    date_format = cells.options.date_format
    if not date_format and (wall := _plain_iso(cells.text)) is not None:
        return Stamps(wall, np.full(wall.size, np.nan))
    texts, index = cells.distinct()
    parsed = [parse_formatted(text, date_format) if date_format else parse_stamp(text) for text in texts]
    year, month, day, seconds, offset_s, is_open, _ = _fields(parsed)
    if is_open.any() and not _is_day_first(cells, texts, parsed, index):
        month, day = np.where(is_open, day, month), np.where(is_open, month, day)
    wall = _after(_dates(year, month, day), seconds)[index]
    # A column with no date at all is in an unknown spelling, and not full of bad rows.
    if strict or np.isnat(wall).all():
        remedy = f"Write it as in 2024-01-31 14:30, or give its spelling in {cells.group}.date_format."
        cells.refuse_unread(np.isnat(wall), "is not a date", remedy)
    return Stamps(wall, offset_s[index], standard_h=_standard_h(texts, offset_s))


def _standard_h(texts: list[str], offset_s: Floats) -> float | None:
    """Only where all stamps say that they are in summer time does their offset not show it."""
    stated = np.flatnonzero(~np.isnan(offset_s))
    if not stated.size or np.ptp(offset_s[stated]) or not all(names_summer_time(texts[at]) for at in stated):
        return None
    return float(offset_s[stated[0]]) / 3600 - 1


def _plain_iso(text: pa.ChunkedArray) -> Times | None:
    """The usual spelling, read without a Python object for each cell."""
    try:
        times = pc.cast(pc.if_else(is_missing(text), None, text), pa.timestamp("s"))
    except pa.ArrowInvalid:
        return None
    wall = np.array(times.to_numpy(), dtype="datetime64[s]")
    year = wall[~np.isnat(wall)].astype("datetime64[Y]").astype(np.int64) + 1970
    return wall if ((year >= _YEARS[0]) & (year <= _YEARS[1])).all() else None


def _is_day_first(cells: Cells, texts: list[str], parsed: list[Stamp], index: NDArray[np.int64]) -> bool:
    if cells.options.day_first is not None:
        return cells.options.day_first
    option = f"{cells.group}.day_first"
    remedy = f"Set {option}=true if the day comes first, or {option}=false if the month does."
    written = [at for at, stamp in enumerate(parsed) if stamp.open]

    def row(at: int) -> int:
        return int(np.argmax(index == at))

    if _may_be_year_first([parsed[at] for at in written]):
        remedy += f" If the year does, give the spelling in {cells.group}.date_format, such as %y-%m-%d."
        raise cells.error(row(written[0]), "may start with the year or end with it.", remedy)
    proofs = _proofs(parsed)
    if len(proofs) == 2:
        other = f"{shown(texts[proofs[False]])} ({cells.place(row(proofs[False])).rpartition(', ')[2]})"
        raise cells.error(row(proofs[True]), f"has the day first, but {other} has the month first.", remedy)
    doubtful = [at for at in written if parsed[at].day != parsed[at].month]
    if not proofs and doubtful:
        nearby = (text for column in cells.neighbours for text in pc.unique(column)[:_SAMPLE].to_pylist())
        proofs = _proofs([parse_stamp(text) for text in nearby])
        if len(proofs) != 1:
            raise cells.error(row(doubtful[0]), "may have the day or the month first.", remedy)
    return next(iter(proofs), True)


def _proofs(parsed: list[Stamp]) -> dict[bool, int]:
    """The first stamp that proves the day to come first (True), and the first that disproves it."""
    proofs: dict[bool, int] = {}
    for at, stamp in enumerate(parsed):
        if stamp.open and min(stamp.day, stamp.month) <= 12 < max(stamp.day, stamp.month) <= 31:
            proofs.setdefault(stamp.day > 12, at)
    return proofs


def _may_be_year_first(written: list[Stamp]) -> bool:
    """Whether dates like 24-01-31 lie at least as close together if they start with the year."""
    last, middle, first, *_, short = _fields(written)
    if not short.all():
        return False
    year_first = _dates(2000 + first, middle, last % 100)
    if np.isnat(year_first).any():
        return False
    readings = _dates(last, middle, first), _dates(last, first, middle)
    return all(np.isnat(dates).any() or np.ptp(year_first) <= np.ptp(dates) for dates in readings)


def _fields(parsed: list[Stamp]) -> Floats:
    return np.array(parsed, dtype=np.float64).reshape(-1, len(Stamp._fields)).T


def _dates(year: Floats, month: Floats, day: Floats) -> Times:
    """NaT where the calendar has no such day."""
    valid = np.ones(year.size, dtype=bool)
    for part, (least, most) in ((year, _YEARS), (month, (1, 12)), (day, (1, 31))):
        valid &= (part >= least) & (part <= most) & (part == np.floor(part))
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    dates = months + np.where(valid, day - 1, 0).astype(np.int64).astype("timedelta64[D]")
    return np.where(valid & (dates.astype("datetime64[M]") == months), dates, np.datetime64("NaT"))


def _after(dates: Times, seconds: Floats) -> Times:
    return np.asarray(dates + np.round(seconds).astype("timedelta64[s]"), dtype="datetime64[s]")
