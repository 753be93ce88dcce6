"""The step of a series, as its times show it."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from .calendar import DAY_S, HOUR_S

if TYPE_CHECKING:
    from ..tables.stamps import Times

LONGEST_STEP_S = 6 * HOUR_S
_STEADY_ROWS = 12


def usual_step_s(wall: "Times", source: str, group: str = "GROUP") -> int:
    times = np.unique(wall)
    gaps = np.sort(np.diff(times).astype(np.int64))
    if wall.size >= 4 * times.size > 0 and not (times.astype(np.int64) % DAY_S).any():
        cause = "many rows share each date, and no column with their times of day was found."
        raise InputError(cause, source, f"Name it with +{group}.columns.time=HEADER, or .hour or .period.")
    if not gaps.size:
        raise InputError("the rows do not have two different times.", source, "Give at least a whole day.")
    step_s = int(gaps[(gaps.size - 1) // 2])
    if step_s > LONGEST_STEP_S:
        apart = "a day" if step_s == DAY_S else f"{step_s / HOUR_S:,.0f} hours"
        cause = f"the rows are {apart} apart, which says nothing of the course of a day."
        raise InputError(cause, source, "Give hourly or finer data, with a column for the time of day.")
    # Loggers drift by seconds.
    minutes = round(step_s / 60)
    return 60 * minutes if abs(step_s - 60 * minutes) <= step_s / 30 else step_s


def row_steps_s(time_s: Ints, usual_s: int, *, backward: bool) -> Ints:
    """Each row's step. A series may change its step on the way, as when a meter is replaced."""
    times, index = np.unique(time_s, return_inverse=True)
    gaps = np.abs(np.diff(times[::-1] if backward else times))
    first = np.flatnonzero(np.diff(gaps, prepend=0))
    lengths = np.diff(first, append=gaps.size)
    steady = first[(lengths >= _STEADY_ROWS) & (gaps[first] <= max(usual_s, HOUR_S))]
    if not steady.size:
        return np.full(time_s.size, usual_s)
    steps = gaps[steady[(np.searchsorted(steady, np.arange(times.size), "right") - 1).clip(0)]]
    return np.asarray((steps[::-1] if backward else steps)[index])
