"""The year as one season or four, and the real days that belong to each. Dates are days since 1970."""

import numpy as np

from ..arrays import Bools, Floats, Ints

NAMES = ("December to February", "March to May", "June to August", "September to November")
MID_SEASON = np.array(["2001-01-15", "2001-04-15", "2001-07-15", "2001-10-15"], "datetime64[D]").astype(
    np.int64
)
FEWEST_DAYS = 10
"""A season with fewer values for some hour borrows the whole year's days."""


def season_weights(seasons: int) -> Floats:
    return np.array([90.25, 92, 92, 91]) / 365.25 if seasons == 4 else np.ones(1)


def season_of(date: Ints, seasons: int) -> Ints:
    month = date.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return (month + 1) % 12 // 3 % seasons


def own_days(date: Ints, values: Floats, season: int, seasons: int) -> Bools | None:
    """Which of the days (days, 24) are this season's, or None if they are too few."""
    inside: Bools = season_of(date, seasons) == season
    return inside if (~np.isnan(values[inside])).sum(axis=0).min() >= FEWEST_DAYS else None


def held_out(number: Ints, seed: int) -> Bools:
    """Every fifth day (or record). Five and seven have no common factor, so all weekdays are held out alike."""
    return np.asarray((number + seed) % 5 == 0)
