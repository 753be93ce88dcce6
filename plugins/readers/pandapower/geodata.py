"""Positions of buses. The format does not say whether they are degrees, metres or just a drawing."""

import json
from typing import Any

import numpy as np

from evcs_core.roads.positions import Positions, off_the_globe

from .net import Frame, Net
from .sections import Sections

# Most lines' ends are apart by such a share of their length. Taken for degrees, a drawing's coordinates are
# far out, so there the range can admit data sets that place their buses only roughly.
_CREDIBLE_SHARE = {True: (0.05, 10.0), False: (0.25, 2.0)}


def bus_positions(net: Net, bus: Frame, lines: Sections, notes: list[str]) -> Positions:
    """In the unit that makes the distances between buses agree with the lengths of the lines."""
    old = net.table("bus_geodata")
    given = dict(zip(old.index, np.column_stack([old.numbers(axis, np.nan) for axis in "xy"]), strict=True))
    cells = zip(bus.index, bus.cells.get("geo", [None] * len(bus)), strict=True)
    x, y = np.array([given[index] if index in given else _point(cell) for index, cell in cells]).T
    if np.isnan(x + y).all():
        return Positions.unknown(len(bus))
    lines = lines.only((lines.length_km > 0) & np.isfinite((x + y)[lines.start] + (x + y)[lines.end]))
    for positions in (Positions(x, y, True), Positions(x / 1e3, y / 1e3, False), Positions(x, y, False)):
        if lines.start.size and not off_the_globe(positions):
            space = positions.in_space()
            shares = np.linalg.norm(space[lines.start] - space[lines.end], axis=1) / lines.length_km
            least, most = _CREDIBLE_SHARE[positions.geographic]
            if np.mean((shares > least) & (shares < most)) > 2 / 3:
                return positions
    notes.append(
        "Ignored the buses' coordinates: they do not fit the lines' lengths as degrees, metres or km. "
        "layout.buses.path gives true positions."
    )
    return Positions.unknown(len(bus))


def _point(cell: Any) -> tuple[float, float]:
    """Of a GeoJSON point, which may be text."""
    try:
        x, y = map(float, (json.loads(cell) if isinstance(cell, str) else cell)["coordinates"][:2])
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return np.nan, np.nan
    return (x, y) if np.isfinite(x + y) else (np.nan, np.nan)
