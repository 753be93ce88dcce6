"""Joins the hours of one file or several into whole days."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, listing
from ..inputs.reading import Reading
from .hours import Hours
from .timeline import utc


def by_day(files: Sequence[Hours], group: str, remedy: str = "") -> tuple[Reading, Ints, Floats]:
    """The dates that have any value, and their values (days, 24, quantities). Where files overlap, the first wins.

    `remedy` adds to what is said if some hour of the day never has a value.
    """
    if len(zones := {file.zone_h for file in files if file.zone_h is not None}) > 1:
        cause = f"the files are in different time zones: {listing(map(utc, sorted(zones)))}."
        raise InputError(
            cause, f"{group}.path", f"Give files of one place, and name its zone in {group}.time_zone."
        )
    every_hour = np.concatenate([file.hour for file in files])
    values, rows = (
        np.concatenate([file.values for file in files]),
        np.concatenate([file.rows for file in files]),
    )
    given = np.flatnonzero(~np.isnan(values[:, 0]))
    hour, first, index = np.unique(every_hour[given], return_index=True, return_inverse=True)
    if (never := np.setdiff1d(np.arange(24), hour % 24)).size:
        cause = f"no day has a value for the hours from {listing(f'{at:02}:00' for at in never)}."
        raise InputError(cause, listing(file.source for file in files), f"Give whole days. {remedy}".strip())
    date, day = np.unique(hour // 24, return_inverse=True)
    days = np.full((date.size, 24, values.shape[1]), np.nan)
    days[day, hour % 24] = values[given[first]]

    kept, warnings = int(rows[given[first]].sum()), []
    if differing := np.count_nonzero(
        ~np.isclose(values[given, 0], values[given[first], 0][index], rtol=1e-3)
    ):
        warnings.append(
            f"Hours for which the files give different values: {differing:,}. The first file's are used."
        )
    spanned = np.unique(every_hour).size
    gaps = f"{spanned - hour.size:,} of {spanned:,} hours have no value"
    if spanned > hour.size:
        warnings.append(f"{gaps}. They are left out, not taken for 0.")
    facts = {"files": str(len(files))} if len(files) > 1 else {}
    facts |= {"period": _period(hour, files), "gaps": gaps if spanned > hour.size else "none"}
    reading = Reading.joined(
        [file.reading for file in files], kept, {"hour already read": int(rows.sum()) - kept}
    )
    return reading.told(facts, warnings), date, days


def _period(hour: Ints, files: Sequence[Hours]) -> str:
    if all(file.typical for file in files):
        return f"a typical year, {hour.size:,} hours"
    first, end = (str(np.datetime64(int(at), "h")).replace("T", " ") for at in (hour[0], hour[-1] + 1))
    return f"{first}:00 to {end}:00, {hour.size:,} hours"
