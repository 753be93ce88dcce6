"""Units that stand in the cells, as in "12.5 kWh", or in a column of their own."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Ints
from .cells import Cells
from .columns import CURRENCY, DURATION_UNITS, is_unit, key
from .numbers import is_missing
from .sheet import NUMBER_AND_UNIT, shown

_PREFIXED = re.compile(r"([kmg]?)((?:wh?|va|var|j)(?:m2)?)")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_LENGTHS = {"m": 1.0, "km": 1e3}


def with_own_units(cells: Cells) -> Cells:
    """The cells without the units that follow their numbers. Durations have spellings of their own."""
    column = cells.column
    if column.money:
        return _without_currency(cells)
    if not (column.units or column.any_unit) or column.units == DURATION_UNITS:
        return cells
    if not pc.any(pc.greater(pc.binary_length(cells.text), 0)).as_py() or _are_numbers(cells.text):
        return cells
    texts, index = cells.distinct()
    numbers, units = list(texts), [""] * len(texts)
    for at, text in enumerate(texts):
        found = NUMBER_AND_UNIT.fullmatch(text)
        if found and (column.factor(found[2]) is not None or (column.any_unit and is_unit(found[2]))):
            numbers[at], units[at] = found[1], found[2]
    if not any(units):
        return cells
    plain = pa.chunked_array([pa.array(numbers, pa.string()).take(index)])
    return replace(in_one_unit(cells, units, index), text=plain)


def in_one_unit(cells: Cells, units: list[str], index: Ints) -> Cells:
    """`units[index]` is each row's unit, or empty. The header's unit stays, if it gives one."""
    given = ~is_missing(cells.text)
    counts = np.bincount(index[given], minlength=len(units)) * np.array([bool(unit) for unit in units])
    if not counts.any():
        return cells
    stated = cells.column.factor(cells.unit) is not None or is_unit(cells.unit)
    common = cells.unit if stated else units[int(counts.argmax())]
    scale = np.array([unit_ratio(unit or common, common) for unit in units])[index]
    remedy = "Give the whole column in one unit."
    cells.refuse(given & np.isnan(scale), f"is in another kind of unit than {shown(common)}", remedy)
    if not stated and (scale[given] != 1).any():
        bare = np.array([not unit for unit in units])[index]
        bare &= np.asarray(pc.match_substring_regex(cells.text, r"^[\d\s.,']*[1-9][\d\s.,']*$"), dtype=bool)
        cells.refuse(bare, "has no unit, among cells in several units", remedy)
    return replace(cells, unit=common, scale=scale)


def unit_ratio(unit: str, common: str) -> float:
    """How many of `common` make one `unit`, if they differ by a prefix at most; else NaN."""
    unit, common = key(unit), key(common)
    if unit == common:
        return 1.0
    if unit in _LENGTHS and common in _LENGTHS:
        return _LENGTHS[unit] / _LENGTHS[common]
    one, other = _PREFIXED.fullmatch(unit), _PREFIXED.fullmatch(common)
    return _PREFIXES[one[1]] / _PREFIXES[other[1]] if one and other and one[2] == other[2] else np.nan


def _without_currency(cells: Cells) -> Cells:
    texts, index = cells.distinct()
    signs = np.array(["".join(re.findall(CURRENCY, text)) for text in texts], dtype=str)[index]
    for first in signs[signs != ""][:1].tolist():
        other = (signs != "") & (signs != first)
        cells.refuse(other, f"is in another currency than {first}", "Give all costs in one currency.")
    return replace(
        cells, text=pc.replace_substring_regex(cells.text, rf"^({CURRENCY})\pZ*|\pZ*({CURRENCY})$", "")
    )


def _are_numbers(text: pa.ChunkedArray) -> bool:
    """Whether no cell has a letter after a digit. A cast says so of most columns at little cost."""
    try:
        pc.cast(text, pa.float64())
    except pa.ArrowInvalid:
        return not pc.any(pc.match_substring_regex(text, r"\d[\s\pZ]*[\pL°]")).as_py()
    return True
