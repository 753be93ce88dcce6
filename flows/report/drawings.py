"""The plan on the feeder's one-line diagram, and on a map."""

from dataclasses import replace

import numpy as np

from evcs_core.grid.schematic import schematic

from ..style import FAINT, GREY
from .blocks import Chart, Section, Series
from .maps import plan_map
from .marks import bus_marks, joined, short, unit_marks
from .run import Run

_MOST_BOLD_BUSES = 130


def drawings(run: Run) -> Section:
    charts = [chart for chart in (_diagram(run), plan_map(run)) if chart]
    return Section("Where it goes", charts=charts)


def _diagram(run: Run) -> Chart | None:
    if not run.feeder.exists:
        return None
    column, row, parent = schematic(run.feeder)
    fed, x, y = np.flatnonzero(parent >= 0), column.astype(float), row.astype(float)
    lines = joined(x[parent[fed]], x[parent[fed]], x[fed]), joined(y[parent[fed]], y[fed], y[fed])
    ids, bus = run.feeder.bus_ids, run.outcome.plan.bus[0]
    small = ids.size <= _MOST_BOLD_BUSES
    buses = bus_marks(run, x, y)
    # Every bus is named where the names fit between the buses, and else only those that get a unit.
    rows, columns = int(np.ptp(row)) + 1, int(column.max()) + 1
    if rows <= 10 and columns * (np.char.str_len(ids.astype(str)).max() + 1) <= 130:
        buses[0], labels = replace(buses[0], labels=ids.astype(str).tolist()), []
    else:
        labels = [short(each) for each in ids[bus]]
    series = [Series("line", "", *lines, GREY if small else FAINT, width=1.4 if small else 1), *buses]
    return Chart(
        "feeder",
        "The feeder with the plan",
        [*series, *unit_marks(run, x[bus], y[bus], labels)],
        note="A one-line diagram, not to scale. Each bus is coloured by its expected voltage in its worst hour.",
        height_px=int(np.clip(120 + 44 * rows, 290, 640 if small else 900)),
        wide=True,
        upright_px=int(np.clip(140 + 26 * columns, 320, 860)) if columns > rows else 0,
    )
