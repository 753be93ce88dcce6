"""Any table of load: a series with dates, or the shape of a day."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.demand.load_file import LoadRows
from evcs_core.errors import InputError, listing
from evcs_core.inputs.reading import Reading
from evcs_core.series import SeriesOptions, Written, has_dates, written_times
from evcs_core.series.calendar import DAY_S

from .choice import Chooser
from .layout import Opened, open_table
from .registers import Registers, named_register, registers_of
from .shapes import STEPS_A_DAY, hourly, in_season_order, seasons_named, shapes_down
from .words import Evidence, evidence, excludes_load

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
        chosen = len(wanted) > len(opened.unmatched)
        if not has_dates(table) and len(table) < _HOURS_A_YEAR:
            return _shapes_across(opened) if across and len(table) <= 5 else self._shapes_down(opened, chosen)
        times = written_times(
            table, "load", np.logical_and.reduce([table.empty(name) for name in opened.figures])
        )
        if across and not (times.wall.astype(np.int64) % DAY_S).any():
            return _days_across(opened)
        if registers := registers_of(opened, times):
            return self._long(opened, registers, chosen)
        return _as_series(opened, "series", times, *self._load(opened, chosen))

    def _load(self, opened: Opened, chosen: bool) -> tuple[Floats, str, dict[str, str], list[str]]:
        """The load, its unit, facts and notes. `chosen` says that the user named the columns."""
        for wanted in opened.unmatched:
            raise opened.unknown(wanted)
        chooser, table = Chooser(opened.table.source, self.units.get("load")), opened.table
        names, notes = _columns(opened, opened.figures, chooser, chosen)
        for label, cells in () if chosen else opened.labels.items():
            if all(excludes_load(opened.header(label), cell) for cell in cells):
                raise chooser.doubt([replace(opened.series(names[0]), header=cells[0])], "")
        table.set_aside(opened.labels)
        if opened.units and len(names) == 1:
            table.take_units(names[0], opened.units)
        return *chooser.summed([opened.series(name) for name in names]), notes

    def _long(self, opened: Opened, registers: Registers, chosen: bool) -> LoadRows:
        chooser, table = Chooser(opened.table.source, self.units.get("load")), opened.table
        figures = [name for name in opened.figures if name not in registers.columns]
        names, notes = _columns(opened, figures, chooser, chosen)
        if len(names) > 1:
            cause = "the table has both several rows for each time and several columns of load."
            raise InputError(cause, table.source, 'Name one of each, as in "load.series=[COLUMN,REGISTER]".')
        column, chooser = opened.series(names[0]), replace(chooser, what="registers")
        every = registers.series(opened, column)
        used = [named_register(opened, wanted, every) for wanted in opened.unmatched]
        if not used:
            used, notes = chooser.chosen(every)
            # Rows of other names may be other meters, but as well other years or versions of one series.
            if any(
                evidence(each.words) < (Evidence.POWER if len(used) == 1 else Evidence.IMPORT)
                for each in used
            ):
                raise chooser.doubt(every, "share their times, and nothing says which is the load")
        if left_out := [repr(each.header) for each in every if each not in used]:
            notes.append(f"Registers that are not used: {listing(left_out)}.")
        table.set_aside(set(opened.labels) - {*registers.columns, opened.units})
        table.count_as_used(registers.columns)
        layout = f"a row for each {' and '.join(repr(opened.header(name)) for name in registers.columns)}"
        return _as_series(opened, layout, registers.times, *chooser.summed(used), notes)

    def _shapes_down(self, opened: Opened, chosen: bool) -> LoadRows:
        labels = [opened.header(name) for name in opened.figures]
        if (
            len(labels) == 4
            and not chosen
            and not opened.unmatched
            and (seasons_named(labels) or not opened.headed)
        ):
            values, unit, facts, notes = opened.numbers(opened.figures), "", dict[str, str](), list[str]()
        else:
            load, unit, facts, notes = self._load(opened, chosen)
            values = load[:, None]
        shapes, seasons = shapes_down(opened.table, values, self.stamp)
        shapes, assumed = in_season_order(shapes, seasons or labels)
        rows = _as_shapes(opened, shapes, notes + assumed)
        return replace(rows, unit=unit, reading=replace(rows.reading, facts=rows.reading.facts | facts))


def _columns(
    opened: Opened, figures: list[str], chooser: Chooser, chosen: bool
) -> tuple[list[str], list[str]]:
    """Those of the columns of `figures` that make up the load, and notes."""
    if chosen:
        return figures, []
    names = {opened.series(name): name for name in figures}
    series, notes = chooser.chosen(list(names))
    opened.table.set_aside(name for each, name in names.items() if each not in series)
    return [names[each] for each in series], notes


def _as_series(
    opened: Opened,
    layout: str,
    times: Written,
    load: Floats,
    unit: str,
    facts: dict[str, str],
    notes: list[str],
) -> LoadRows:
    table, facts = opened.table, {"format": layout, "times": ", ".join(times.headers)} | facts
    reading = Reading(facts=facts, warnings=(*table.notes, *notes, *table.unused()))
    return LoadRows(table.source, reading, times, load, unit)


def _shapes_across(opened: Opened) -> LoadRows:
    table, values = opened.table, opened.numbers(opened.figures)
    first = values[0] - values[0, 0]
    if len(values) in (2, 5) and (first == np.arange(first.size)).all():  # the hours, as a header
        values = values[1:]
    if len(values) not in (1, 4) or np.isnan(values).any():
        cause = "the shapes are not one full row for the year, or one for each of four seasons."
        raise InputError(cause, table.source, "Give one row or four, with a value for every hour.")
    table.count_as_used(["#1"])  # the rows' labels
    labels = table.texts("season").tolist() if table.has("season") else opened.first_cells[-len(values) :]
    return _as_shapes(opened, *in_season_order(hourly(values), labels))


def _as_shapes(opened: Opened, shapes: Floats, notes: list[str]) -> LoadRows:
    table = opened.table
    facts = {"format": "the shape of a day" + " in each season" * (len(shapes) > 1)}
    reading = Reading(len(table), facts=facts, warnings=(*table.notes, *notes, *table.unused()))
    return LoadRows(table.source, reading, None, shapes)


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
    layout = f"a row for each day, with {steps} values"
    return _as_series(opened, layout, times, opened.numbers(opened.figures).ravel(), "", {}, [])
