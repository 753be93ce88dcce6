"""Real days as they were, of several series at once."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from .seasons import held_out, season_of


def usable_days(group: str, date: Ints, values: Floats, seed: int, validation: bool) -> Ints:
    """The days with no gap that are held out for validation, or those that are not."""
    complete = ~np.isnan(values).any(axis=1)
    usable = np.flatnonzero(complete & (held_out(date, seed) == validation))
    if not usable.size:
        cause = f"{complete.sum()} days without a gap are too few to hold out a fifth of them."
        raise InputError(
            cause, f"{group}.path", "Give a longer series, or choose another uncertainty method."
        )
    return usable


def real_days(
    series: Mapping[str, tuple[Ints, Floats]],
    season: tuple[int, int],
    days: int,
    rng: np.random.Generator,
    seed: int,
    validation: bool,
) -> tuple[dict[str, Ints], int]:
    """For each series the rows of `days` days of one season (number, of how many), and how many are distinct.

    The longest series is gone through in a shuffled order, again and again. Another gives the same date
    where it has it, so that sun and load that were measured together stay together.
    """
    pools = {}
    for group, (date, values) in series.items():
        usable = usable_days(group, date, values, seed, validation)
        in_season = usable[season_of(date[usable], season[1]) == season[0]]
        pools[group] = in_season if in_season.size else usable
    picks = {group: np.resize(rng.permutation(pool), days) for group, pool in pools.items()}
    longest = max(pools, key=lambda group: pools[group].size)
    wanted = series[longest][0][picks[longest]]
    for group, pool in pools.items():
        dates = series[group][0][pool]
        same = np.searchsorted(dates, wanted).clip(max=pool.size - 1)
        picks[group] = np.where(dates[same] == wanted, pool[same], picks[group])
    return picks, pools[longest].size
