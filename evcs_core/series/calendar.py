"""What the calendar does to a series: typical years, numbered periods and summer time."""

from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import numpy as np

from ..arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from ..tables.stamps import Times

HOUR_S, DAY_S = 3600, 86_400

# One zone for each widespread rule of when clocks change.
_RULES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "America/Mexico_City",
    "America/Santiago",
    "America/Sao_Paulo",
    "Australia/Sydney",
    "Pacific/Auckland",
)


def plain_year(*, leap: bool) -> int:
    """The year in which days are put that belong to none."""
    return 2000 if leap else 2001


def typical_year_shift_s(wall: "Times") -> Ints | None:
    """What moves each row into one year, if the series is made of months from different years."""
    # Midnight may close the month before.
    inside = wall[wall.astype(np.int64) % DAY_S > 0]
    months = np.unique(inside.astype("datetime64[M]").astype(np.int64))
    if np.ptp(wall) <= np.timedelta64(367, "D") or set(np.diff(np.sort(months % 12))) != {1}:
        return None
    month = wall.astype("datetime64[M]")
    late_february = (month.astype(np.int64) % 12 == 1) & (wall - month > np.timedelta64(28, "D"))
    home = np.datetime64(f"{plain_year(leap=bool(late_february.any()))}-01") + month.astype(np.int64) % 12
    return np.asarray((home.astype("datetime64[s]") - month).astype(np.int64))


def period_starts(dates: "Times", period: Floats) -> tuple["Times", bool] | None:
    """When periods begin that are numbered from 1 each day, and whether summer time was taken out.

    Markets number the periods as they pass: a day has an hour's fewer in spring and an hour's more in autumn.
    """
    known = ~np.isnat(dates) & ~np.isnan(period)
    if not known.any():
        return None
    days, index = np.unique(dates, return_inverse=True)
    last = np.zeros(days.size)
    np.maximum.at(last, index[known], period[known])
    usual = max((24 * n for n in (1, 2, 3, 4, 6, 12, 30, 60)), key=lambda count: (last == count).sum())
    if not (last == usual).any() or last.max() > usual + usual // 24:
        return None
    sunday = days.astype("datetime64[D]").astype(np.int64) % 7 == 3
    changing = sunday & np.isin(days.astype("datetime64[M]").astype(np.int64) % 12 + 1, (3, 4, 9, 10, 11))
    change = np.where(changing & (np.abs(last - usual) == usual // 24), np.sign(usual - last), 0)
    change[-1] = min(change[-1], 0)  # the last day may be cut short
    summer = np.cumsum(change) - change
    summer -= min(np.cumsum(change).min(), 0)
    if summer.max() > 1:
        summer[:] = 0
    seconds = (period - 1) * (DAY_S // usual) - HOUR_S * summer[index]
    return dates + seconds.astype("timedelta64[s]"), bool(summer.any())


def closing_midnights(wall: "Times") -> Bools:
    """Which rows write 00:00 for 24:00, as their place after the other rows of their date shows."""
    time_s = wall.astype(np.int64)
    way = -1 if np.sign(np.diff(time_s)).sum() < 0 else 1
    time_s = time_s[::way]
    new = np.r_[True, np.diff(time_s) != 0]
    day, midnight = time_s[new] // DAY_S, time_s[new] % DAY_S == 0
    same_day = np.diff(day) == 0
    closing = midnight & np.r_[False, same_day] & np.r_[~same_day, True]
    # In rows of no order, a midnight may follow its own date by chance.
    in_order = (np.diff(time_s[new])[same_day & ~closing[1:]] > 0).sum() > 0.9 * (
        same_day & ~closing[1:]
    ).sum()
    closing &= in_order and 2 * closing.sum() > midnight.sum()
    return np.asarray(closing[np.cumsum(new) - 1][::way])


def summer_time_rule(wall: "Times", step_s: int) -> str | None:
    """A zone whose clocks changed just where these stamps skip an hour or repeat one."""
    times, counts = np.unique(wall, return_counts=True)
    if step_s > HOUR_S:
        return None
    step = np.timedelta64(step_s, "s")
    skips = times[:-1][np.diff(times) == step + np.timedelta64(1, "h")] + step
    twice = counts > 1
    # The first stamp of each repeat that lasts just one hour.
    edges = np.flatnonzero(np.diff(np.r_[0, twice, 0])).reshape(-1, 2)
    repeats = times[edges[np.diff(edges)[:, 0] * step_s == HOUR_S, 0]]

    def evidence(name: str) -> tuple[int, int]:
        repeated, skipped = _changes(name, repeats, -1), _changes(name, skips, 1)
        # Among many gaps, one may lie at the change of the clocks by chance.
        return repeated, skipped if repeated or 4 * skipped >= skips.size else 0

    best = max(_RULES, key=lambda name: sum(evidence(name)))
    return best if any(evidence(best)) else None


def _changes(zone: str, moments: "Times", way: int) -> int:
    """At how many of these readings the zone's clocks go forward (`way` 1) or back (-1)."""
    early = moments[(moments.astype(np.int64) + HOUR_S) % DAY_S < 6 * HOUR_S][:1000].tolist()
    offsets = (
        [time.replace(tzinfo=ZoneInfo(zone), fold=fold).utcoffset() for fold in (0, 1)] for time in early
    )
    return sum(way * (after - before).total_seconds() > 0 for before, after in offsets)
