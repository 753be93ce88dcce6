"""Which of a table's columns of figures make up the load."""

import re

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError, listing
from evcs_core.tables.columns import is_unit, key

from .layout import IN_KW, IN_KWH, Opened

_LOAD = r"load|demand|consum|verbrauch|carga|charge|leistung|power|energy|usage|(?<![a-z])(last|[kmg]wh?)(?![a-z])"
_OTHER = (
    r"forecast|predict|price|tarif|temperat|humid|reactive|[km]var|power.?factor|voltage|frequen|solar|generat"
    r"|irrad|status|quality|holiday|week|unnamed"
    r"|(?<![a-z])(pv|wind|export|cost|temp|cos|var|flag|id|index|nr|row|min|max|std|dst|hz)(?![a-z])"
)


def summed_load(
    opened: Opened, unit: str | None, *, chosen: bool
) -> tuple[Floats, str, dict[str, str], list[str]]:
    """The load, its unit (kW, kWh or none), facts and notes. `chosen` says that the user named the columns."""
    names = opened.figures if chosen else _candidates(opened)
    factors, units = zip(*(_factor(opened, name, unit) for name in names), strict=True)
    if len(set(units)) > 1:
        raise _doubt(opened, names, "are not in one kind of unit")
    values, notes = opened.numbers(names) * factors, []
    if not chosen and len(names) > 1:
        filled = ~np.isnan(values).all(axis=0)
        if filled.any():
            names, values = np.array(names)[filled].tolist(), values[:, filled]
    if not chosen and len(names) > 1:
        whole = values[~np.isnan(values).any(axis=1)]
        totals = (
            np.isclose(2 * whole, whole.sum(axis=1, keepdims=True), rtol=0.005).mean(axis=0) > 0.9
            if whole.size
            else []
        )
        if len(names) > 2 and any(totals):
            at = int(np.argmax(totals))
            names, values = [names[at]], values[:, [at]]
        elif _are_parts(opened, names, whole):
            headers = listing(repr(opened.header(name)) for name in names)
            notes.append(f"The load is the sum of the columns {headers}; load.series chooses among them.")
        else:
            raise _doubt(opened, names, "do not look like parts of one load")
    stated = listing(dict.fromkeys(unit or opened.unit(name) for name in names))
    facts = {
        "series": " + ".join(map(opened.header, names)),
        "units": stated + " in each step" * (units[0] == "kWh")
        if units[0]
        else "none; only the shape counts",
    }
    return values.sum(axis=1), units[0], facts, notes


def _candidates(opened: Opened) -> list[str]:
    def having(pattern: str, names: list[str]) -> list[str]:
        return [
            name
            for name in names
            if re.search(pattern, f"{opened.header(name)} {opened.unit(name)}", re.IGNORECASE)
        ]

    others = having(_OTHER, opened.figures)
    if len(opened.figures) > 1 and len(opened.table) > 1:
        others += [name for name in opened.figures if _counts_rows(opened.table.numbers(name, strict=False))]
    names = [name for name in opened.figures if name not in others]
    if len(opened.figures) == 1:  # such as "Load forecast", with nothing measured beside it
        names = names or having(_LOAD, others)
    if not names:
        raise _doubt(opened, opened.figures, "do not look like load")
    names = having(_LOAD, names) or names
    totals = having(r"total|gesamt|(?<![a-z])sum(?![a-z])", names)
    return totals if len(totals) == 1 else names


def _counts_rows(values: Floats) -> bool:
    """Whether a column numbers the rows, or each day's rows, from 0 or 1."""
    steps = np.diff(values)
    return bool(
        values[0] in (0, 1) and ((steps == 1) | (values[1:] == values[0])).all() and (steps == 1).mean() > 0.9
    )


def _factor(opened: Opened, name: str, unit: str | None) -> tuple[float, str]:
    stated = unit or opened.unit(name)
    for kind, factors in (("kW", IN_KW), ("kWh", IN_KWH)):
        for known, factor in factors.items():
            if key(known) == key(stated):
                return factor, kind
    if key(stated) in ("pu", "%", "pct", "a", "ka") or not (unit or is_unit(stated)):
        return 1.0, ""
    remedy = (
        f"Add +load.units.load=UNIT, with one of: {listing([*IN_KW, *IN_KWH, 'pu'], 20)}; or set load.series."
    )
    raise InputError(
        f"column {opened.header(name)!r} has the unknown unit {stated!r}.", opened.table.source, remedy
    )


def _are_parts(opened: Opened, names: list[str], values: Floats) -> bool:
    """Parts are numbered or named alike, or rise and fall together. Copies of one series are no parts."""
    with np.errstate(all="ignore"):
        correlation = (
            np.atleast_2d(np.corrcoef(values.T))[np.triu_indices(len(names), 1)]
            if len(values) > 2
            else np.zeros(1)
        )
    words = [re.findall(r"[^\W\d_]+", opened.header(name).lower()) for name in names]
    if all(found == words[0] for found in words):
        return True
    alike = set.intersection(*map(set, words)) and len(set(map(len, words))) == 1
    copies = (correlation > 1 - 1e-9).any() and len({opened.unit(name) for name in names}) > 1
    return not copies and bool(alike or (correlation > 0.3).all())


def _doubt(opened: Opened, names: list[str], fault: str) -> InputError:
    headers = [opened.header(name) for name in names]
    example = headers[0] if opened.headed and headers[0].isidentifier() else f"'{names[0]}'"
    remedy = f'Name the load, as in "load.series={example}", or several to add up, as in "load.series=[A,B]".'
    return InputError(f"the columns {listing(map(repr, headers))} {fault}.", opened.table.source, remedy)
