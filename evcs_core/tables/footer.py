"""Tells the notes and totals under a table from its last rows."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from .numbers import parse_numbers
from .sheet import Row, is_figure

LONGEST_FOOTER = 100

_NOTE = re.compile(r"[*`=_]|--|end of\b|.*?\w\)?:\s", re.IGNORECASE)
_CREDIT = re.compile(
    r".*(©|\(c\)|copyright)|(source|notes?):|(generated|exported) (on|at|by)\b", re.IGNORECASE
)
_TOTAL = re.compile(r"(grand )?(totals?|totale|sum|summe|gesamt|average|mean):?", re.IGNORECASE)


def footer_length(last: list[Row], width: int, above: Mapping[int, list[pa.Array]]) -> int:
    """How many of the `last` rows are no data. `above` holds the earlier cells of the wanted columns."""
    end = len(last)
    # A row with few cells and no figures may also be data with gaps, so it must be set off or marked.
    for index in range(len(last) - 1, 0, -1):
        filled = [cell for cell in last[index].cells if cell]
        # The commas of a sentence split it into cells, of which one may be a year.
        credit = _CREDIT.match(filled[0]) and (len(filled) < width or width == 1)
        if not credit and (len(filled) > max(width // 2, 1) or any(map(is_figure, filled))):
            break
        set_off = last[index].number > last[index - 1].number + 1 and width > 1
        if credit or set_off or _NOTE.match(filled[0]):
            end = index
    if end > 1 and _is_total(last[:end], above):
        end -= 1
    return len(last) - end


def _is_total(last: list[Row], above: Mapping[int, list[pa.Array]]) -> bool:
    """A site may be called Total too, so the label must stand under figures, or beside a true sum."""
    *rows, total = (row.cells for row in last)

    def column(position: int, rows: list[list[str]]) -> list[str]:
        return [cells[position] if position < len(cells) else "" for cells in rows]

    at, label = next((at, cell) for at, cell in enumerate(total) if cell)
    if not _TOTAL.fullmatch(label):
        return False
    if all(map(is_figure, column(at, rows))):
        return True
    for position, chunks in above.items():
        cells = pa.chunked_array([*chunks, pa.array(column(position, [*rows, total]), pa.string())])
        for decimal in ".,":
            values = parse_numbers(cells, decimal)
            known = values[:-1][np.isfinite(values[:-1])]
            if known.size > 1 and values[-1] and np.isclose(values[-1], known.sum(), rtol=1e-3):
                return True
    return False
