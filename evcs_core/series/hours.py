"""One file's rows, averaged over the hours of local standard time."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..inputs.reading import Reading
from .calendar import HOUR_S
from .timeline import Timeline

_MOST_CONFLICTS = 0.05


@dataclass(frozen=True, eq=False)
class Hours:
    """Every hour from a file's first row to its last."""

    source: str
    reading: Reading
    hour: Ints
    """Since 1970."""
    values: Floats
    """(hours, quantities). The first quantity is the one that counts; NaN is a gap."""
    rows: Ints
    """How many of the file's rows lie in each hour."""
    zone_h: float | None
    typical: bool


def hourly_means(line: Timeline, values: Floats, reading: Reading, impossible: Bools | None = None) -> Hours:
    """`values` are (the file's rows, quantities). An hour has a value if rows cover half of it or more."""
    source, total = line.written.source, len(values)
    values = values[line.rows]
    given = ~np.isnan(values[:, 0])
    possible = given if impossible is None else given & ~impossible[line.rows]
    use, notes = _first_of_each_time(line, values[:, 0], np.flatnonzero(possible))
    if not use.size:
        raise InputError("no row has a value.", source, "Check that the right column is read, and is filled.")

    start_s, step_s = line.start_s, line.step_s
    first = int(start_s.min()) // HOUR_S
    hour = np.arange(first, -(-int((start_s + step_s).max()) // HOUR_S))
    start_s, step_s = start_s[use] - first * HOUR_S, step_s[use]
    means = np.stack([_means(start_s, step_s, column, hour.size) for column in values[use].T], axis=1)
    rows = np.bincount((start_s + step_s // 2) // HOUR_S, minlength=hour.size)
    if step_s.max() <= HOUR_S:
        # Hours that lie half across ours would else add one more at the series' end.
        means[rows == 0] = np.nan
    else:
        notes.append(f"The step is {step_s.max() / HOUR_S:g} hours; each value is held through its hours.")
    means[np.isnan(means[:, 0])] = np.nan
    rows[np.isnan(means[:, 0])] = 0
    dropped = {
        "no time": total - line.rows.size,
        "no value": np.count_nonzero(~given),
        "impossible value": np.count_nonzero(given & ~possible),
        "repeated time": np.count_nonzero(possible) - use.size,
        "in an hour that is mostly a gap": use.size - rows.sum(),
    }
    reading = Reading(
        int(rows.sum()),
        {reason: int(count) for reason, count in dropped.items() if count},
        reading.facts | line.facts(),
        (*reading.warnings, *line.notes, *notes),
    )
    return Hours(
        source, reading, _in_one_year(hour) if line.typical else hour, means, rows, line.zone_h, line.typical
    )


def _first_of_each_time(line: Timeline, values: Floats, rows: Ints) -> tuple[Ints, list[str]]:
    _, first, index = np.unique(line.time_s[rows], return_index=True, return_inverse=True)
    conflicts = rows[~np.isclose(values[rows], values[rows[first]][index])]
    if not conflicts.size:
        return rows[first], []
    place = line.written.place(int(line.rows[conflicts[0]]))
    if conflicts.size > max(_MOST_CONFLICTS * rows.size, HOUR_S / line.usual_step_s):
        cause = f"this row has the time of an earlier one but another value, as {conflicts.size:,} rows do."
        remedy = "Keep one place in a file, or give each a column. Check that the times have lost no AM, PM or minutes."
        raise InputError(cause, place, remedy)
    note = f"Rows with the time of an earlier one but another value, left out: {conflicts.size:,}"
    return rows[first], [f"{note} (first in {place.rpartition(', ')[2]})."]


def _means(start_s: Ints, step_s: Ints, values: Floats, hours: int) -> Floats:
    """Each value weighs in an hour by the seconds that it shares with it."""
    known = ~np.isnan(values)
    start_s, end_s, values = start_s[known], (start_s + step_s)[known], values[known]
    pieces = -(-end_s // HOUR_S) - start_s // HOUR_S
    row = np.repeat(np.arange(values.size), pieces)
    hour = start_s[row] // HOUR_S + np.arange(row.size) - (np.cumsum(pieces) - pieces)[row]
    share = (np.minimum(end_s[row], (hour + 1) * HOUR_S) - np.maximum(start_s[row], hour * HOUR_S)) / HOUR_S
    covered = np.bincount(hour, share, hours)
    return np.bincount(hour, share * values[row], hours) / np.where(covered > 0.5 - 1e-9, covered, np.nan)


def _in_one_year(hour: Ints) -> Ints:
    """A typical year is a circle: what a change of zone pushes out at one end comes in at the other."""
    year = hour[hour.size // 2].astype("datetime64[h]").astype("datetime64[Y]")
    first, end = (np.array([year, year + 1]).astype("datetime64[h]")).astype(np.int64)
    return np.asarray(first + (hour - first) % (end - first)) if hour.size >= end - first else hour
