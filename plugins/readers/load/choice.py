"""Which of a table's series of figures make up the load."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from evcs_core.arrays import Bools, Floats
from evcs_core.errors import InputError, listing
from evcs_core.tables.columns import is_unit, key

from .words import (
    Evidence,
    evidence,
    is_ambiguous,
    names_electricity,
    names_tariff,
    names_total,
    serves_alone,
)

IN_KW = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "GW": 1e6, "VA": 1e-3, "kVA": 1.0, "MVA": 1e3}
IN_KWH = {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6}
_EITHER_WAY = (Evidence.POWER, Evidence.ELECTRICITY)
_IDLE = 0.2
"""A series that is 0 for this share of the time may be generation, or a meter's other direction."""


@dataclass(frozen=True, eq=False)
class Series:
    """A column of figures, or the rows of one register in a long table."""

    header: str
    unit: str
    """As stated, which may be no unit at all but a remark in brackets."""
    option: str
    """What chooses it in `load.series`."""
    read: Callable[[], Floats]

    @property
    def words(self) -> str:
        return f"{self.header} {self.unit}"


@dataclass(frozen=True)
class Chooser:
    source: str
    unit: str | None
    """The user's."""
    what: str = "columns"

    def chosen(self, series: Sequence[Series]) -> tuple[list[Series], list[str]]:
        """The series that their names and figures show to be the load or its parts, and notes."""
        found = self._likeliest(series)
        if len(found) > 1:
            found = [each for each in found if not np.isnan(each.read()).all()] or found
        if len(found) == 1:
            return found, []
        values = self._in_one_unit(found)[0]
        if (at := _total(values)) is not None:
            return [found[at]], []
        if not _are_parts(found, values):
            raise self.doubt(found, "do not look like parts of one load")
        headers = listing(repr(each.header) for each in found)
        return found, [f"The load is the sum of the {self.what} {headers}; load.series chooses among them."]

    def summed(self, series: Sequence[Series]) -> tuple[Floats, str, dict[str, str]]:
        """The load, its unit (kW, kWh or none), and facts."""
        values, unit = self._in_one_unit(series)
        stated = listing(dict.fromkeys(self.unit or each.unit for each in series))
        facts = {
            "series": " + ".join(each.header for each in series),
            "units": stated + " in each step" * (unit == "kWh") if unit else "none; only the shape counts",
        }
        if len(series) > 1 and _take_turns(~np.isnan(values)):
            values = np.where(np.isnan(values).all(axis=1, keepdims=True), np.nan, np.nan_to_num(values))
        return values.sum(axis=1), unit, facts

    def doubt(self, series: Sequence[Series], fault: str) -> InputError:
        example = series[0].option if series[0].option.isidentifier() else repr(series[0].option)
        remedy = (
            f'Name the load, as in "load.series={example}", or several to add up, as in "load.series=[A,B]".'
        )
        headers = listing(repr(each.header) for each in series)
        if len(series) == 1:
            cause = f"the only series, {headers}, does not look like electric load."
            return InputError(cause, self.source, f'If it is, add "load.series={example}".')
        return InputError(f"the {self.what} {headers} {fault}.", self.source, remedy)

    def _likeliest(self, series: Sequence[Series]) -> list[Series]:
        """A series counts for what its name says, never for being left over."""
        kinds = {each: evidence(each.words) for each in series}
        if len(series) > 1:
            for each in series:
                if Evidence.NONE <= kinds[each] <= Evidence.VALUE and _counts_rows(each):
                    kinds[each] = Evidence.BOOKKEEPING
        quantities = [each for each in series if kinds[each] != Evidence.BOOKKEEPING] or list(series)
        best = max(kinds[each] for each in quantities)
        if len(quantities) == 1 and serves_alone(quantities[0].words):
            return quantities
        if best < Evidence.NONE:
            raise self.doubt(quantities, "do not look like load")
        others = [each for each in quantities if kinds[each] < best]
        tariffs = sum(names_tariff(each.header) for each in others)
        if (best == Evidence.NONE and others) or (best <= Evidence.POWER and tariffs > 1):
            raise self.doubt(quantities, "are different quantities, and none is named as the load")
        # A power that names no direction may be a further part of the load, or something else.
        found = [each for each in quantities if kinds[each] == best or kinds[each] in _EITHER_WAY]
        totals = [each for each in found if names_total(each.header) and kinds[each] == best]
        return totals if len(totals) == 1 else found

    def _in_one_unit(self, series: Sequence[Series]) -> tuple[Floats, str]:
        factors, units = zip(*map(self._factor, series), strict=True)
        if len(set(units)) > 1:
            raise self.doubt(series, "are not in one kind of unit")
        return np.column_stack([each.read() for each in series]) * factors, units[0]

    def _factor(self, series: Series) -> tuple[float, str]:
        stated = self.unit or series.unit
        for kind, factors in (("kW", IN_KW), ("kWh", IN_KWH)):
            for known, factor in factors.items():
                if key(known) == key(stated):
                    return factor, kind
        if key(stated) in ("pu", "%", "pct", "a", "ka") or not (self.unit or is_unit(stated)):
            return 1.0, ""
        known = listing([*IN_KW, *IN_KWH, "pu"], 20)
        remedy = f"Add +load.units.load=UNIT, with one of: {known}; or set load.series."
        raise InputError(f"column {series.header!r} has the unknown unit {stated!r}.", self.source, remedy)


def _counts_rows(series: Series) -> bool:
    """Whether a column numbers the rows, or each day's rows, from 0 or 1."""
    try:
        values = series.read()
    except InputError:
        return False
    steps = np.diff(values)
    if not steps.size or values[0] not in (0, 1):
        return False
    return bool(((steps == 1) | (values[1:] == values[0])).all() and (steps == 1).mean() > 0.9)


def _total(values: Floats) -> int | None:
    """The column that is the sum of the others, if there are several of those."""
    whole = values[~np.isnan(values).any(axis=1)]
    if values.shape[1] < 3 or not whole.size:
        return None
    totals = np.isclose(2 * whole, whole.sum(axis=1, keepdims=True), rtol=0.005).mean(axis=0) > 0.9
    return int(totals.argmax()) if totals.any() else None


def _take_turns(active: Bools) -> bool:
    """Whether one column at most is active in a row, as a meter's registers for each tariff are."""
    return bool((active.sum(axis=1) > 1).mean() < 0.15 and active.any(axis=0).sum() > 1)


def _are_parts(series: Sequence[Series], values: Floats) -> bool:
    """Parts are numbered or named alike, or rise and fall together. Copies of one series are no parts."""
    words = [re.findall(r"[^\W\d_]+", each.header.lower()) for each in series]
    if all(found == words[0] for found in words):
        return True
    kinds = {evidence(each.words) for each in series}
    electric = {names_electricity(each.header) for each in series}
    if len(kinds) > 1 or len(electric) > 1 or any(is_ambiguous(each.header) for each in series):
        return False
    named, active = min(kinds) >= Evidence.IMPORT, np.nan_to_num(values) != 0
    tariffs = all(names_tariff(each.header) for each in series)
    if (named or tariffs) and _take_turns(active):
        return True
    idle = (values == 0).mean(axis=0)
    # "Load" beside "Load of the pumps" is a whole beside its part.
    if any(set(one) < set(other) for one in words for other in words) or (
        not named and ((idle > _IDLE) & (idle < 1)).any()
    ):
        return False
    whole = values[~np.isnan(values).any(axis=1)]
    correlation = np.zeros(1)
    if len(whole) > 2:
        with np.errstate(all="ignore"):
            correlation = np.atleast_2d(np.corrcoef(whole.T))[np.triu_indices(len(series), 1)]
    alike = set.intersection(*map(set, words)) and len(set(map(len, words))) == 1
    copies = (correlation > 1 - 1e-9).any() and len({each.unit for each in series}) > 1
    return not copies and bool(alike or (correlation > 0.3).all())
