"""Charts as the plain JSON that plotly.js draws. Importing plotly itself would cost more than the report."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..style import INK
from .blocks import Axis, Chart, Series

_GRID = "#e6eaee"
_FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"


def plotly_figure(chart: Chart) -> dict[str, Any]:
    layout: dict[str, Any] = {
        "font": {"family": _FONT, "size": 12, "color": INK},
        "margin": {"l": 8, "r": 14, "t": 12, "b": 8},
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "showlegend": any(series.name for series in chart.series),
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "bgcolor": "rgba(0,0,0,0)"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": INK, "font": {"color": INK}, "align": "left"},
    }
    if chart.aspect:
        layout["yaxis"] |= {"scaleanchor": "x", "scaleratio": chart.aspect}
    data = [_trace(series) for series in chart.series]
    for trace in data if chart.y and not chart.aspect else ():
        if bar := trace.get("marker", {}).get(
            "colorbar"
        ):  # An objective's name is too long to stand beside it.
            bar["title"]["side"] = "bottom"
    if chart.y is None and not chart.aspect:  # Ranges leave no room for labels, but do for an unseen point.
        x, y = ([np.nanmax(np.asarray(along)) + 0.5] for along in (chart.series[0].x, chart.series[0].y))
        data.append(_trace(Series("points", "", x, y, "rgba(0,0,0,0)", size=1)))
    return {"data": data, "layout": layout, "height": chart.height_px, "upright": chart.upright_px}


def _text(text: str) -> str:
    """plotly.js reads some HTML in its labels, links among it."""
    return escape(text, quote=False).replace("\n", "<br>")


def _numbers(values: ArrayLike) -> Any:
    """Eight significant digits of the greatest; JSON has no NaN."""
    array = np.asarray(values, dtype=float)
    finite = np.isfinite(array)
    greatest = np.abs(array).max(initial=1e-9, where=finite)
    rounded = array.round(7 - int(np.floor(np.log10(greatest))))
    return np.where(finite, rounded, np.array(None)).tolist()


def _axis(axis: Axis | None) -> dict[str, Any]:
    if axis is None:
        return {"visible": False}
    shown: dict[str, Any] = {
        "title": {"text": _text(axis.title), "standoff": 8},
        "type": "log" if axis.log else "linear",
        "automargin": True,
        "gridcolor": _GRID,
        "zeroline": False,
        "ticks": "outside",
        "tickcolor": _GRID,
        "exponentformat": "B",
        "minexponent": 4,
        "separatethousands": True,
        "rangemode": "tozero" if axis.from_zero else "normal",
    }
    if axis.ticks:
        shown |= {"tickvals": list(axis.ticks), "ticktext": [_text(label) for label in axis.ticks.values()]}
    return shown | ({"dtick": 1} if axis.log else {})


def _in_turn(series: Series) -> list[str]:
    """Of two long labels side by side, one goes below its mark."""
    if max(map(len, series.labels)) <= 4:
        return ["top center"] * len(series.labels)
    rank = np.argsort(np.argsort(np.negative(series.y)))
    return ["bottom center" if at % 2 else "top center" for at in rank]


def _trace(series: Series) -> dict[str, Any]:
    trace: dict[str, Any] = {
        "type": "scatter",
        "name": _text(series.name),
        "showlegend": bool(series.name),
        "x": _numbers(series.x),
        "y": _numbers(series.y),
        "hoverinfo": "text" if series.hover else "skip",
        "hovertext": [_text(text) for text in series.hover],
    }
    if series.kind == "band":
        x, low, high = (np.asarray(values, dtype=float) for values in (series.x, series.y, series.upper))
        known = np.flatnonzero(np.isfinite(x + low + high))
        pieces = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
        trace["x"] = _numbers(np.concatenate([np.r_[x[at], x[at[::-1]], np.nan] for at in pieces]))
        trace["y"] = _numbers(np.concatenate([np.r_[low[at], high[at[::-1]], np.nan] for at in pieces]))
        return trace | {
            "mode": "lines",
            "fill": "toself",
            "fillcolor": f"{series.colour}33",
            "line": {"width": 0},
        }
    if series.kind != "points":
        shape = "hv" if series.kind == "steps" else "linear"
        line = {"color": series.colour, "dash": series.dash, "width": series.width, "shape": shape}
        return trace | {"mode": "lines", "line": line}

    marker = {"color": series.colour, "symbol": series.symbol, "size": _numbers(series.size), "opacity": 1}
    marker["line"] = {"width": 1, "color": "white"} if np.min(series.size) > 6 else {"width": 0}
    if series.shade is not None:
        bar = {
            "title": {"text": _text(series.shade_title), "side": "right"},
            "thickness": 10,
            "outlinewidth": 0,
        }
        bar |= {"lenmode": "pixels", "len": 200, "nticks": 5}
        marker |= {"color": _numbers(series.shade), "colorscale": "Viridis", "colorbar": bar}
    if series.labels:
        # A bus's name stands aside of its branches.
        of_units = series.symbol != "circle"
        trace |= {
            "text": [_text(label) for label in series.labels],
            "textposition": _in_turn(series) if of_units else "top right",
            "textfont": {
                "size": 12 if of_units else 11,
                "weight": 700 if of_units else 400,
                "shadow": "auto",
            },
            "cliponaxis": False,
        }
    return trace | {"mode": "markers+text" if series.labels else "markers", "marker": marker}
