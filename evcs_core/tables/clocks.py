"""Columns of times of day, and of durations."""

import re
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .cells import Cells
from .columns import DURATION_UNITS, Column, key
from .numbers import blanked, parse_numbers
from .spellings import Clock, parse_clock, parse_span, parse_stamp

_PADDED = re.compile(r"0\d{2,3}")


def clock_seconds(cells: Cells, strict: bool) -> tuple[Floats, Floats]:
    """Seconds since midnight, and the offset from UTC where a cell gives one."""
    if cells.column.missing:
        coded = np.isin(parse_numbers(cells.text, "."), cells.column.missing)
        coded |= np.isin(parse_numbers(cells.text, ","), cells.column.missing)
        cells = replace(cells, text=blanked(cells.text, coded))
    texts, index = cells.distinct()
    bare = np.array([_bare_number(text) for text in texts])
    clocks = np.array([_clock(text) for text in texts]).reshape(-1, 2)
    if (numeric := ~np.isnan(bare)).any():
        numbers = bare[numeric]
        # Nobody pads an hour to three digits, so 0015 is a quarter past midnight.
        hhmm = numbers.max() >= 100 or any(map(_PADDED.fullmatch, texts))
        if (numbers % 1 == 0).all() and (hhmm or numbers.max() <= 24):
            hours, minutes = np.divmod(numbers, 100) if hhmm else (numbers, 0 * numbers)
            seconds = np.where(minutes < 60, 3600 * hours + 60 * minutes, np.nan)
            clocks[numeric, 0] = np.where(seconds <= 86_400, seconds, np.nan)
        elif numbers.max() <= 1:  # a spreadsheet's fractions of a day
            clocks[numeric, 0] = np.round(86_400 * numbers)
        elif DURATION_UNITS.get(cells.unit.lower()) == 1 and ":" not in cells.unit:
            clocks[numeric, 0] = np.where(numbers <= 24, np.round(3600 * numbers), np.nan)
        elif key(cells.unit) == "hhmm":
            clocks[numeric, 0] = [parse_clock(f"{number:.2f}").seconds for number in numbers]
        else:
            option = f"+{cells.group}.units.{cells.name}"
            remedy = f"Write times as 14:30, or add {option}=h if 14.5 is meant, or {option}=hhmm if 14.30."
            cells.refuse((bare == numbers.max())[index], "is not clearly a time of day", remedy)
    seconds, offset_s = clocks[index].T
    if strict:
        cells.refuse_unread(np.isnan(seconds), "is not a time of day", "Write it as in 14:30.")
    return seconds, offset_s


def duration_hours(cells: Cells, strict: bool) -> Floats:
    texts, index = cells.distinct()
    pair_h = {"hmm": 1.0, "hhmm": 1.0, "hhmmss": 1.0, "hmmss": 1.0, "mmss": 1 / 60}.get(key(cells.unit))
    pair_h = pair_h or DURATION_UNITS.get(cells.unit.lower())
    hours = np.array([parse_span(text, pair_h or 1.0) for text in texts])
    if pair_h not in (1.0, 1 / 60) and any(
        text.count(":") == 1 and span > 0 for text, span in zip(texts, hours, strict=True)
    ):
        raise cells.unit_error(["hh:mm", "mm:ss"])
    hours = hours[index]
    rest = replace(
        cells, text=blanked(cells.text, ~np.isnan(hours)), column=Column(missing=cells.column.missing)
    )
    numbers = rest.numbers(strict=False)
    if np.nansum(np.abs(numbers)):
        # A bare number under "hh:mm:ss" may be anything, a spreadsheet's days included.
        if ":" in cells.unit or key(cells.unit) not in DURATION_UNITS:
            raise cells.unit_error(["h", "min", "s", "d"])
        numbers *= DURATION_UNITS[key(cells.unit)]
    hours = np.where(np.isnan(hours), numbers, hours)
    if strict:
        rest = replace(rest, column=Column())
        unread = np.isnan(hours) & np.isnan(rest.numbers(strict=False))
        cells.refuse_unread(unread, "is not a duration", "Write it as in 1:30:00, or as a number.")
    return hours


def _bare_number(text: str) -> float:
    plain = text.replace(",", ".", 1)
    digits = plain.replace(".", "", 1)
    # Five or six digits are hhmmss.
    return float(plain) if digits.isdecimal() and len(plain.partition(".")[0]) <= 4 else np.nan


def _clock(text: str) -> Clock:
    """Spreadsheets may put some day of their own before a time."""
    clock = parse_clock(text.zfill(6) if text.isdigit() and len(text) == 5 else text)
    if np.isnan(clock.seconds) and ":" in text:
        stamp = parse_stamp(text)
        return Clock(stamp.seconds, stamp.offset_s)
    return clock
