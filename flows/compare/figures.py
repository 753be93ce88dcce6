"""Convergence curves and box plots. Groups differ in line style or position as well as in colour."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from evcs_core.search.comparison import curve_quartiles

from ..style import COLOURS, STYLE
from .contests import Contest, Measure

DASHES = ("-", "--", "-.", ":")
_MOST_BANDS = 4
_POINTS = 400


def write_figures(contest: Contest, folder: Path) -> None:
    with rc_context(STYLE):
        for name, figure in (("convergence", convergence(contest)), ("boxes", boxes(contest))):
            for suffix in ("png", "pdf"):
                figure.savefig(folder / f"{name}_{contest.name}.{suffix}", dpi=150, bbox_inches="tight")


def convergence(contest: Contest) -> Figure:
    figure = Figure(figsize=(7, 4.2))
    axes, single = figure.subplots(), len(contest.objectives) == 1
    sign = contest.measures[0].sign if single else 1.0
    fronts = {group: [search.front for search in contest.searches(group)] for group in contest.groups}
    ends = {group: max(front.submitted for front in own) for group, own in fronts.items() if own}
    banded, shown = len(ends) <= _MOST_BANDS, []
    # The first few rows are blind guesses, whose costs would flatten the rest.
    first = int(np.clip(min(ends.values()) // 30, 1, 30))
    for group, end in ends.items():
        at, rows = contest.groups.index(group), np.geomspace(first, end, _POINTS).round().astype(int)
        curves = [(front.curve_rows, sign * front.curve_cost) for front in fronts[group]]
        low, middle, high = sign * curve_quartiles(curves, rows)
        colour, dashes = COLOURS[at % len(COLOURS)], DASHES[at % len(DASHES)]
        shown += axes.step(
            rows, middle, where="post", color=colour, ls=dashes, marker="o", markevery=[-1], ms=4
        )
        if banded:
            axes.fill_between(rows, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
    axes.set_xlim(first, 1.1 * max(ends.values()))  # there may be no curve to take them from
    axes.set_xscale("log")
    if max(ends.values()) <= 300 * first:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(shown, list(ends), loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=3)
    axes.set_title(f"{contest.name}: median over seeds" + ", with quartiles" * banded, loc="left")
    axes.set_xlabel("rows submitted")
    axes.set_ylabel(contest.measures[0].title if single else "selection cost, on each run's own scale")
    plain(axes, "both")
    return figure


def boxes(contest: Contest) -> Figure:
    count = len(contest.measures)
    figure = Figure(figsize=(1.5 + 5 * count, 1.4 + 0.42 * len(contest.groups)))
    panels = figure.subplots(1, count, sharey=True, squeeze=False)[0]
    for axes, measure in zip(panels, contest.measures, strict=True):
        _box_panel(axes, measure)
    runs = np.isfinite(contest.measures[0].costs).sum(axis=1)
    panels[0].set_yticks(
        range(len(runs)), [f"{g} (n = {n})" for g, n in zip(contest.groups, runs, strict=True)]
    )
    panels[0].set_ylim(len(runs) - 0.5, -0.5)
    panels[0].set_title(f"{contest.name}: feasible runs", loc="left")
    return figure


def _box_panel(axes: Axes, measure: Measure) -> None:
    for at, costs in enumerate(measure.costs):
        values, colour = measure.sign * costs[np.isfinite(costs)], COLOURS[at % len(COLOURS)]
        if not values.size:
            continue
        axes.boxplot(
            values,
            positions=[at],
            widths=0.6,
            orientation="horizontal",
            showfliers=False,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": (colour, 0.25), "edgecolor": colour},
            medianprops={"color": "black", "linewidth": 1.5},
        )
        # Spread across the box, so that equal values can be counted.
        offsets = np.linspace(-0.22, 0.22, values.size + 2)[1:-1]
        axes.plot(values, at + offsets, "o", color=colour, markersize=3, zorder=3)
    axes.set_xlabel(measure.title)
    axes.locator_params(axis="x", nbins=5)
    plain(axes, "x")


def plain(axes: Axes, grid: str) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis=grid, color="0.9")  # type: ignore[arg-type]
    axes.set_axisbelow(True)
