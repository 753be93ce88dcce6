"""Any table of load: a series with dates, or the shape of a day."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.demand.load_file import LoadRows
from evcs_core.errors import InputError
from evcs_core.inputs.reading import Reading
from evcs_core.series import SeriesOptions, has_dates, written_times
from evcs_core.series.calendar import DAY_S

from .choice import summed_load
from .layout import Opened, open_table
from .shapes import STEPS_A_DAY, hourly, in_season_order, seasons_named, shapes_down

_HOURS_A_YEAR = 8760


@dataclass(frozen=True, kw_only=True)
class LoadTable(SeriesOptions):
    """A series of load at any step, or 24 values for the year or for each season."""

    reads: ClassVar[str] = "load"
    fallback: ClassVar[bool] = True

    series: str | tuple[str, ...] | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        """Any file: reading it says what is missing."""
        return True

    def read(self, path: Path) -> LoadRows:
        series = self.columns.get("load") if self.series is None else self.series
        wanted = [series] if isinstance(series, str) else list(dict.fromkeys(series or ()))
        opened = open_table(path, self, wanted)
        table = opened.table
        if not len(table):
            raise InputError("there are no rows under the header.", table.source, "Check load.path.")
        across = not wanted and len(opened.figures) in STEPS_A_DAY
        if not has_dates(table) and len(table) < _HOURS_A_YEAR:
            return (
                _shapes_across(opened)
                if across and len(table) <= 5
                else self._shapes_down(opened, bool(wanted))
            )
        times = written_times(table, "load")
        if across and not (times.wall.astype(np.int64) % DAY_S).any():
            return _days_across(opened)
        load, unit, facts, notes = summed_load(opened, self.units.get("load"), chosen=bool(wanted))
        facts = {"format": "series", "times": ", ".join(times.headers)} | facts
        return LoadRows(
            table.source, Reading(facts=facts, warnings=(*table.notes, *notes)), times, load, unit
        )

    def _shapes_down(self, opened: Opened, chosen: bool) -> LoadRows:
        labels = [opened.header(name) for name in opened.figures]
        if len(labels) == 4 and not chosen and (seasons_named(labels) or not opened.headed):
            values, unit, facts, notes = opened.numbers(opened.figures), "", dict[str, str](), list[str]()
        else:
            load, unit, facts, notes = summed_load(opened, self.units.get("load"), chosen=chosen)
            values = load[:, None]
        shapes, seasons = shapes_down(opened.table, values, self.stamp)
        shapes, assumed = in_season_order(shapes, seasons or labels)
        rows = _as_shapes(opened, shapes, notes + assumed)
        return replace(rows, unit=unit, reading=replace(rows.reading, facts=rows.reading.facts | facts))


def _shapes_across(opened: Opened) -> LoadRows:
    table, values = opened.table, opened.numbers(opened.figures)
    first = values[0] - values[0, 0]
    if len(values) in (2, 5) and (first == np.arange(first.size)).all():  # the hours, as a header
        values = values[1:]
    if len(values) not in (1, 4) or np.isnan(values).any():
        cause = "the shapes are not one full row for the year, or one for each of four seasons."
        raise InputError(cause, table.source, "Give one row or four, with a value for every hour.")
    labels = table.texts("season").tolist() if table.has("season") else opened.first_cells[-len(values) :]
    return _as_shapes(opened, *in_season_order(hourly(values), labels))


def _as_shapes(opened: Opened, shapes: Floats, notes: list[str]) -> LoadRows:
    table = opened.table
    facts = {"format": "the shape of a day" + " in each season" * (len(shapes) > 1)}
    return LoadRows(
        table.source, Reading(len(table), facts=facts, warnings=(*table.notes, *notes)), None, shapes
    )


def _days_across(opened: Opened) -> LoadRows:
    """A row for each date, and a column for each of its steps."""
    table, steps = opened.table, len(opened.figures)
    days = written_times(table, "load")
    wall = (days.wall[:, None] + np.arange(steps) * np.timedelta64(DAY_S // steps, "s")).ravel()
    times = replace(
        days,
        wall=wall,
        offset_s=days.offset_s.repeat(steps),
        stamp="start",
        place=lambda at: table.place(at // steps),
    )
    facts = {"format": f"a row for each day, with {steps} values", "times": ", ".join(days.headers)}
    reading = Reading(facts=facts, warnings=tuple(table.notes))
    return LoadRows(table.source, reading, times, opened.numbers(opened.figures).ravel())
