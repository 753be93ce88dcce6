"""Long tables, which give each time in several rows: one for each register, meter or quantity."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from evcs_core.arrays import Floats, Ints, Texts
from evcs_core.series import Written
from evcs_core.tables.cell_units import unit_ratio
from evcs_core.tables.columns import key, stated_unit

from .choice import Series
from .layout import WITH_UNITS, Opened
from .words import Evidence, evidence

_MOST_REGISTERS = 200
# The hour that clocks repeat is there twice in any series.
_MOST_REPEATS = 0.05


@dataclass(frozen=True, eq=False)
class Registers:
    columns: tuple[str, ...]
    """The table's names for the columns that tell the registers apart."""
    labels: list[str]
    register: Ints
    """Of each row."""
    slot: Ints
    """Of each row, among `times`."""
    times: Written

    def series(self, opened: Opened, column: Series) -> list[Series]:
        """The figures of one column, register by register."""
        values = column.read()
        units = opened.table.texts(opened.units) if opened.units else np.full(values.size, "")
        found = []
        for at, label in enumerate(self.labels):
            rows = np.flatnonzero(self.register == at)
            own, index = np.unique(units[rows], return_inverse=True)
            unit = str(own[-1]) or column.unit or stated_unit(label, WITH_UNITS)
            scale = np.array([unit_ratio(each or unit, unit) for each in own.tolist()])[index]
            if np.isnan(scale).any():
                wrong = np.isin(np.arange(values.size), rows[np.isnan(scale)])
                remedy = "Give each register in one unit."
                opened.table.refuse(
                    opened.units or "", wrong, f"is another kind of unit than {unit!r}", remedy
                )
            found.append(Series(label, unit, label, partial(self._spread, rows, values[rows] * scale)))
        return found

    def _spread(self, rows: Ints, values: Floats) -> Floats:
        spread = np.full(self.times.wall.size, np.nan)
        spread[self.slot[rows]] = values
        return spread


def registers_of(opened: Opened, times: Written) -> Registers | None:
    """None unless the times repeat, and one or two columns tell the rows of each time apart."""
    instant = times.wall.astype(np.int64) - np.nan_to_num(times.offset_s).astype(np.int64)
    moment, timed = _numbered(instant), ~np.isnat(times.wall)
    if _repeats(moment[timed]) <= _MOST_REPEATS:
        return None
    labels = {
        name: texts
        for name in (*opened.labels, *opened.figures)
        if (texts := _label(opened, name)) is not None
    }
    # Of columns that would do, the one that says most of the load comes first.
    names = sorted(labels, key=lambda name: (name == opened.units, -_telling(labels[name])))
    for columns in (*combinations(names, 1), *combinations(names, 2)):
        texts = labels[columns[0]]
        texts = np.char.add(np.char.add(texts, " "), labels[columns[1]]) if len(columns) > 1 else texts
        distinct, register = np.unique(texts, return_inverse=True)
        pair = moment * distinct.size + register
        if _repeats(pair[timed]) <= _MOST_REPEATS and set(opened.figures) - set(columns):
            slot = _numbered(moment * len(pair) + _occurrence(pair))
            return Registers(columns, distinct.tolist(), register, slot, _at_first_rows(times, slot))
    return None


def named_register(opened: Opened, wanted: str, series: list[Series]) -> Series:
    for spelt in (str, key):
        for each in series:
            if spelt(each.header) == spelt(wanted):
                return each
    raise opened.unknown(wanted, [each.header for each in series])


def _label(opened: Opened, name: str) -> Texts | None:
    """A column's cells, if they are a few names or whole numbers."""
    texts = opened.table.texts(name)
    distinct = np.unique(texts)
    if name in opened.figures and not (
        np.char.isdigit(distinct).all() and evidence(opened.header(name)) < Evidence.VALUE
    ):
        return None
    return texts if 1 < distinct.size <= min(_MOST_REGISTERS, texts.size // 12) else None


def _telling(texts: Texts) -> int:
    return max(evidence(text) for text in np.unique(texts).tolist())


def _repeats(numbers: Ints) -> float:
    return 1 - np.unique(numbers).size / max(numbers.size, 1) if numbers.size else 0.0


def _numbered(values: Ints) -> Ints:
    """Equal values get one number, in the order in which they first appear."""
    _, first, index = np.unique(values, return_index=True, return_inverse=True)
    return np.asarray(np.argsort(np.argsort(first))[index])


def _occurrence(values: Ints) -> Ints:
    """How many times each value has appeared before."""
    order = np.argsort(values, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(order.size) - np.searchsorted(values[order], values[order])
    return counts


def _at_first_rows(times: Written, slot: Ints) -> Written:
    first = np.unique(slot, return_index=True)[1]
    return replace(
        times,
        wall=times.wall[first],
        offset_s=times.offset_s[first],
        place=lambda at: times.place(int(first[at])),
    )
