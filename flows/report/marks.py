"""Buses and units as marks, for the diagram and the map."""

from dataclasses import replace

import numpy as np

from evcs_core.arrays import Floats

from ..style import GREY, INK, ORANGE, PURPLE, VERMILION
from .blocks import Series
from .run import Run
from .wording import KINDS, amount, kind_of, number, unit_text

# Each is smaller than the one before, so that all show where they share a bus.
_MARKS = {
    "station": Series("points", "", (), (), VERMILION, symbol="square", size=18.0),
    "pv": Series("points", "", (), (), ORANGE, symbol="triangle-up", size=17.0),
    "dispatchable": Series("points", "", (), (), INK, symbol="triangle-up", size=16.0),
    "capacitor": Series("points", "", (), (), PURPLE, symbol="diamond", size=12.0),
}
_MOST_LABELLED_UNITS, _LONGEST_LABEL = 24, 16


def short(label: object) -> str:
    text = str(label)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def bus_marks(run: Run, x: Floats, y: Floats) -> list[Series]:
    feeder, lowest = run.feeder, run.lowest_vm_pu
    hover = [
        f"Bus {bus}\nLoad: {amount(kw, 'kW')}\nLowest voltage (p.u.): {number(now) or 'no solution'}"
        f"\nWith nothing built: {number(was)}"
        for bus, kw, now, was in zip(
            feeder.bus_ids, feeder.p_kw, lowest, run.outcome.baseline_vm_pu.min(axis=0), strict=True
        )
    ]
    # Of two marks in one place the smaller answers the mouse, so a bus tells of its units.
    for bus, unit in zip(run.outcome.plan.bus[0].tolist(), run.summary["plan"], strict=True):
        hover[bus] += f"\n{unit_text(unit)}"
    size, source = float(np.clip(110 / np.sqrt(x.size), 4, 10)), feeder.is_source
    shade = lowest if np.isfinite(lowest).all() else None
    sources = [f"Source, bus {bus}" for bus in feeder.bus_ids[source]]
    return [
        Series("points", "", x, y, GREY, size=size, hover=hover, shade=shade, shade_title="Voltage (p.u.)"),
        Series("points", "Source", x[source], y[source], INK, symbol="star", size=17, hover=sources),
    ]


def unit_marks(run: Run, x: Floats, y: Floats, labels: list[str]) -> list[Series]:
    plan, series = run.summary["plan"], []
    few = len(plan) <= _MOST_LABELLED_UNITS
    together: dict[tuple[float, float], list[int]] = {}
    for at in np.flatnonzero(np.isfinite(x)).tolist():
        together.setdefault((x[at], y[at]), []).append(at)
    for kind, mark in _MARKS.items():
        own = [(at, group) for group in together.values() for at in group if kind_of(plan[at]) == kind]
        if rows := [at for at, _ in own]:
            hover = ["\n".join(unit_text(plan[at]) for at in group) for _, group in own]
            shown = [labels[at] * (at == group[0]) for at, group in own] if few and labels else []
            size, name = np.multiply(mark.size, 1 if few else 0.55), KINDS[kind].capitalize()
            series.append(
                replace(mark, name=name, x=x[rows], y=y[rows], size=size, hover=hover, labels=shown)
            )
    return series


def joined(*corners: Floats) -> Floats:
    """Many short lines as one, with a gap after each."""
    return np.column_stack([*corners, np.full(corners[0].size, np.nan)]).ravel()
