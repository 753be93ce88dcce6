"""Charts as files for a paper, drawn by Matplotlib, which needs no browser."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..style import STYLE
from .blocks import Chart, Series

_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_SYMBOLS = {"circle": "o", "circle-open": "o", "square": "s", "triangle-up": "^", "diamond": "D", "star": "*"}
_POINTS_A_PIXEL = 0.6


def write_figure(chart: Chart, folder: Path, suffixes: Sequence[str]) -> None:
    with rc_context(STYLE | {"svg.fonttype": "none", "font.size": 9}):
        figure = Figure(figsize=(8 if chart.wide else 5, chart.height_px / 105), layout="constrained")
        axes = figure.subplots()
        for order, series in enumerate(chart.series):
            _draw(axes, series, 2 + order)
        if chart.x and chart.y:
            axes.set(xlabel=chart.x.title, ylabel=chart.y.title, xscale="log" if chart.x.log else "linear")
            if chart.x.log:  # The default labels are formulas, which STYLE does not parse.
                axes.xaxis.set_major_formatter("{x:,.0f}")
            if chart.x.ticks:
                slant = 30 * (max(map(len, chart.x.ticks.values())) > 6)
                axes.set_xticks(list(chart.x.ticks), list(chart.x.ticks.values()), rotation=slant)
            if chart.y.from_zero:
                axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
            axes.grid(color="#e6eaee")
            axes.set_axisbelow(True)
            axes.spines[["top", "right"]].set_visible(False)
        else:
            axes.set_axis_off()
        if chart.aspect:
            axes.set_aspect(chart.aspect, adjustable="datalim")
        if any(series.name for series in chart.series):
            figure.legend(loc="outside upper center", ncols=5 if chart.wide else 3, frameon=False)
        for suffix in suffixes:
            figure.savefig(folder / f"{chart.name}.{suffix}", dpi=300)


def _draw(axes: Axes, series: Series, order: int) -> None:
    x, y, label = np.asarray(series.x, float), np.asarray(series.y, float), series.name or None
    if series.kind == "band":
        axes.fill_between(x, y, np.asarray(series.upper), color=series.colour, alpha=0.2, lw=0, label=label)
    elif series.kind != "points":
        style = "steps-post" if series.kind == "steps" else "default"
        dash, width = _DASHES[series.dash], 0.75 * series.width
        axes.plot(x, y, dash, color=series.colour, lw=width, drawstyle=style, label=label, zorder=order)
    else:
        area = np.square(np.multiply(series.size, _POINTS_A_PIXEL))
        points = axes.scatter(x, y, area, marker=_SYMBOLS[series.symbol], label=label, zorder=order, lw=0.5)
        hollow = series.symbol == "circle-open"
        points.set(
            facecolor="none" if hollow else series.colour, edgecolor=series.colour if hollow else "none"
        )
        if series.shade is not None:
            points.set(array=np.asarray(series.shade), cmap="viridis", facecolor=None)
            axes.figure.colorbar(points, ax=axes, label=series.shade_title, shrink=0.7, aspect=25)
        for text, *at in zip(series.labels, x, y, strict=False):
            axes.annotate(
                text, (at[0], at[1]), (0, 7), textcoords="offset points", ha="center", size=7, zorder=99
            )
