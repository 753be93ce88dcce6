"""Tables without dates: the shape of one day, or of a day in each season."""

import re

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError
from evcs_core.tables import Table
from evcs_core.uncertainty.seasons import NAMES

STEPS_A_DAY = (24, 48, 96, 144, 288, 1440)
_SEASONS = (
    r"winter|djf|dec.*feb",
    r"spring|mam|mar.*may",
    r"summer|jja|jun.*aug",
    r"autumn|fall|son\b|sep.*nov",
)


def seasons_named(labels: list[str]) -> list[int] | None:
    """Where each season is among four labels, if they name the four."""
    found = [
        [at for at, label in enumerate(labels) if re.search(name, label, re.IGNORECASE)] for name in _SEASONS
    ]
    order = [places[0] for places in found if len(places) == 1]
    return order if len(labels) == 4 and sorted(order) == [0, 1, 2, 3] else None


def in_season_order(shapes: Floats, labels: list[str]) -> tuple[Floats, list[str]]:
    """The shapes from December on, and what was assumed."""
    if len(shapes) == 1:
        return shapes, []
    if (order := seasons_named(labels)) is None:
        return shapes, [f"The four shapes were taken for {', '.join(NAMES)}, in this order."]
    return shapes[order], []


def shapes_down(table: Table, values: Floats, stamp: str | None) -> tuple[Floats, list[str]]:
    """Hourly shapes (1 or 4, 24) from values (rows, 1 or 4) that run down the table, and the rows' seasons."""
    if (gaps := np.isnan(values).any(axis=1)).any():
        raise InputError(
            "a shape has no value here.", table.place(int(gaps.argmax())), "Give every hour a value."
        )
    hours, labels = _hours(table), []
    day = np.zeros(len(table), np.int64)
    if table.has("season") and values.shape[1] == 1:
        names, day = np.unique(table.texts("season"), return_inverse=True)
        labels = names.tolist()
        if len(labels) > 1 and not seasons_named(labels) and labels != ["1", "2", "3", "4"]:
            remedy = "Name them winter, spring, summer and autumn, or DJF, MAM, JJA and SON."
            raise InputError("the seasons are not the four that are known.", table.source, remedy)
    elif hours is not None and len(table) == 4 * np.unique(hours).size:
        day = np.arange(len(table)) * 4 // len(table)
    days = int(day.max()) + 1
    steps, rest = divmod(len(table), days)
    if rest or steps not in STEPS_A_DAY or np.ptp(np.bincount(day)):
        cause = f"there are no dates, and {len(table):,} rows are neither the 24 hours of a day nor those of a year."
        raise InputError(
            cause, table.source, "Give 24 values, or name the dates with +load.columns.time=HEADER."
        )
    if hours is None and steps == 96:
        cause = "96 values may be the quarter hours of one day, or the hours of four seasons."
        raise InputError(cause, table.source, "Add a column with the time of day.")
    if hours is None:
        step = np.argsort(np.argsort(day, kind="stable")) % steps
    else:
        # Hours from 1 to 24 are counted, or stamped at their ends: either way 1 starts at midnight.
        ends = stamp == "end" or (stamp is None and hours.max() == 24)
        step = (np.floor(hours * steps / 24 + 1e-6).astype(np.int64) - ends) % steps
    slot = day * steps + step
    if (twice := np.bincount(slot)[slot] > 1).any():
        place = table.place(int(np.flatnonzero(twice)[-1]))
        raise InputError("this time of day is given twice.", place, "Give each hour of the day once.")
    return hourly(values[np.argsort(slot)].T.reshape(-1, steps)), labels


def hourly(shapes: Floats) -> Floats:
    return np.asarray(shapes.reshape(len(shapes), 24, -1).mean(axis=2))


def _hours(table: Table) -> Floats | None:
    name = next((name for name in ("time", "hour", "period") if table.has(name)), None)
    if name is None:
        return None
    number = table.numbers(name, strict=False)
    count = np.unique(number).size
    if count > 24 and (np.diff(np.unique(number)) == 1).all():
        return np.asarray((number - number.min()) * 24 / count)
    hours = number if 1 < number.max() <= 24 and number.min() >= 0 else table.hours(name)
    if table.has("minute"):
        hours = hours + table.numbers("minute") / 60
    if (gaps := np.isnan(hours)).any():
        raise InputError("the row has no time of day.", table.place(int(gaps.argmax())), "Give it one.")
    return hours
