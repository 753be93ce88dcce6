"""Notices a log in which day and month have changed places wherever they could.

A spreadsheet set to another country does that: it takes 02/08 for 8 February, and leaves 13/08 alone.
"""

import numpy as np

from evcs_core.arrays import Ints
from evcs_core.demand.charging_events import LONGEST_STAY_H
from evcs_core.tables.stamps import Times


def swapped(times: Times) -> Times:
    """With day and month exchanged on days 1 to 12."""
    year, month, date = (times.astype(f"datetime64[{unit}]") for unit in "YMD")
    day = _day_of_month(times)
    other = (year + (day - 1).astype("timedelta64[M]")).astype("datetime64[D]")
    other += (month - year).astype(np.int64).astype("timedelta64[D]")
    return np.where(~np.isnat(times) & (day <= 12), other + (times - date), times)


def evidence_of_swap(start: Times, end: Times) -> str:
    """What shows the dates to be swapped, or nothing if they are not. `end` is NaT where it has no date."""
    known = ~np.isnat(start)
    start, end = start[known], end[known]
    mended = swapped(start)
    before, after = _impossible_stays(start, end), _impossible_stays(mended, swapped(end))
    if _far_fewer(after, before, 2):
        return f"as written, {before:,} events end before they start or a month later, against {after:,}"
    # Days above 12 cannot have moved. Without any, the first of each month would pass for twelve days in a row.
    if after > before or not (_day_of_month(start) > 12).any():
        return ""
    before, after = _reversals(start), _reversals(mended)
    if _far_fewer(after, before, 2) and _spells(mended) <= _spells(start):
        return f"as written, the rows break the order of time {before:,} times, against {after:,}"
    before, after = _spells(start), _spells(mended)
    if _far_fewer(after, before, 6):
        return f"as written, the dates fall into {before:,} separate spells, against {after:,}"
    return ""


def _day_of_month(times: Times) -> Ints:
    return np.asarray(times.astype("datetime64[D]") - times.astype("datetime64[M]")).astype(np.int64) + 1


def _far_fewer(count: int, than: int, by_at_least: int) -> bool:
    return 4 * count <= than and than - count >= by_at_least


def _impossible_stays(start: Times, end: Times) -> int:
    hours = (end - start) / np.timedelta64(1, "h")
    # Leaves out ends such as 1970-01-01, which no swap explains.
    return int(((np.abs(hours) < 2 * 366 * 24) & ((hours < -24) | (hours > LONGEST_STAY_H))).sum())


def _reversals(times: Times) -> int:
    """Steps from row to row against the file's order, be that oldest or newest first."""
    steps = np.diff(times.astype("datetime64[D]").astype(np.int64))
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _spells(times: Times) -> int:
    return 1 + int((np.diff(np.unique(times.astype("datetime64[D]")).astype(np.int64)) > 4).sum())
