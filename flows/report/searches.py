"""Each layer's Pareto front with the compromise marked, and how its search converged."""

from dataclasses import replace

import numpy as np

from evcs_core.siting.plans import Plans

from ..style import BLUE, VERMILION
from .blocks import Axis, Chart, Section, Series
from .marks import short
from .run import Run, Search
from .wording import KINDS, amount, counted, listed, metric_name, metric_title, number

_MOST_UNITS = 6  # of each kind, in a plan's details


def trade_offs(run: Run) -> Section:
    text, charts = [], []
    for search, placed in zip(run.searches, _placed(run), strict=True):
        front = search.front
        if front.objective.size < 2 or not np.isfinite(front.value).all() or front.violation.min() > 0:
            continue
        if len(front.plans) == 1:
            text.append(f"For the {placed} there is no trade-off: one plan found is best on every objective.")
            continue
        text.append(
            f"For the {placed}, {counted(len(front.plans), 'plan')} remain in which no objective can be improved "
            "without worsening another (the Pareto front). The star is the compromise that was chosen."
        )
        charts += _fronts(run, search, placed)
    return Section("Trade-offs", text, charts)


def convergence(run: Run) -> Section:
    text, charts = [], []
    for search, placed in zip(run.searches, _placed(run), strict=True):
        front = search.front
        # With several objectives and a front of one plan, the curve has no scale.
        if not front.curve_rows.size or (front.objective.size > 1 and (front.best == front.worst).all()):
            continue
        if front.curve_rows.size == 1:
            text.append(f"For the {placed}, the first plan that was acceptable stayed the best.")
            continue
        x = np.append(front.curve_rows, max(front.submitted, front.curve_rows[-1])).clip(1)
        y = np.append(front.curve_cost, front.curve_cost[-1])
        title = "Shortfall from the ideal plan"
        if front.objective.size == 1:
            title = metric_title(str(front.objective[0]), str(front.objective_unit[0]))
        hover = [
            f"After {counted(rows, 'trial')}: {number(cost, 6)}" for rows, cost in zip(x, y, strict=True)
        ]
        series = [
            Series("steps", "", x, y, hover=hover),
            Series("points", "", x[:-1], y[:-1], size=5, hover=hover[:-1]),
        ]
        note = f"The best plan came at trial {x[-2]:,} of {x[-1]:,}."
        axis = Axis("Plans tried", log=bool(x[-1] > 100 * x[0]))
        name = f"convergence_{search.layer}"
        charts.append(Chart(name, f"The best so far, for the {placed}", series, axis, Axis(title), note))
    return Section("How the search went", text, charts)


def _kinds(plans: Plans) -> np.ndarray:
    return np.where(plans.technology == "", plans.kind, plans.technology)


def _placed(run: Run) -> list[str]:
    """What each layer places. Its plans also hold the units of the layer before."""
    names, fixed = [], set[str]()
    for search in run.searches:
        kinds = set(_kinds(search.front.plans).tolist())
        names.append(listed([f"{name}s" for kind, name in KINDS.items() if kind in kinds - fixed]) or "plan")
        fixed |= kinds
    return names


def _fronts(run: Run, search: Search, placed: str) -> list[Chart]:
    """Each pair of up to three objectives, coloured by the third; of more, the first against each of the others."""
    front, chosen, hover = search.front, search.chosen_row, _details(run, search)
    names, units = front.objective.tolist(), front.objective_unit.tolist()
    axes = [Axis(metric_title(name, unit)) for name, unit in zip(names, units, strict=True)]
    better = [f"{'less' if sign > 0 else 'more'} is better" for sign in front.sign]
    size, charts = float(np.clip(90 / np.sqrt(len(hover)), 4, 9)), []
    pairs = [(0, other) for other in range(1, len(names))] + [(1, 2)] * (len(names) == 3)
    for at, (one, other) in enumerate(pairs, start=1):
        x, y = front.value[:, one], front.value[:, other]
        star = [f"Chosen\n{hover[chosen]}"]
        plans = Series("points", "Front", x, y, BLUE, size=size, hover=hover)
        note = f"For the {placed}. Across, {better[one]}; upwards, {better[other]}."
        if len(names) == 3:
            third = 3 - one - other
            plans = replace(plans, name="", shade=front.value[:, third], shade_title=axes[third].title)
            note += f" Of the colour, {better[third]}."
        series = [
            plans,
            Series(
                "points", "Chosen", x[[chosen]], y[[chosen]], VERMILION, symbol="star", size=19, hover=star
            ),
        ]
        title = f"{metric_name(names[other])} against {metric_name(names[one]).lower()}"
        charts.append(Chart(f"front_{search.layer}_{at}", title, series, axes[one], axes[other], note))
    return charts


def _details(run: Run, search: Search) -> list[str]:
    """By plan: its objectives, and where its units stand and how large they are."""
    front, plans = search.front, search.front.plans
    lines = [
        [f"{metric_name(name)}: {amount(value, unit, 5)}" for value in values]
        for name, unit, values in zip(
            front.objective, front.objective_unit, front.value.T.tolist(), strict=True
        )
    ]
    sites = np.array([*map(short, run.sites.name), ""])
    buses = np.array([f"bus {short(bus)}" for bus in run.feeder.bus_ids])
    for kind, name in KINDS.items():
        if not (own := np.flatnonzero(_kinds(plans) == kind)).size:
            continue
        built = plans.built[:, own]
        first = own[np.argsort(~built, axis=1, kind="stable")[:, :_MOST_UNITS]]
        size, unit = (plans.kvar, " kvar") if kind == "capacitor" else (plans.kw, " kW")
        rows = np.arange(len(plans))[:, None]
        site, bus = plans.site[rows, first], plans.bus[rows, first]
        size, shown = size[rows, first], plans.built[rows, first]
        place = np.where(sites[site] != "", sites[site], buses[bus])
        sizes, which = np.unique(np.where(size < 100, size.round(1), size.round()), return_inverse=True)
        size_text = np.array([f": {each:,g}{unit}" for each in sizes.tolist()])[which.reshape(size.shape)]
        cells = np.where(shown, np.char.add(place, size_text), "").tolist()
        lines.append(
            [_listing(name, row, count) for row, count in zip(cells, built.sum(axis=1).tolist(), strict=True)]
        )
    return ["\n".join(parts) for parts in zip(*lines, strict=True)]


def _listing(name: str, cells: list[str], count: int) -> str:
    cells = cells[:count] + [f"and {count - len(cells)} more"] * (count > len(cells))
    return "\n  ".join(
        [counted(count, name), *("; ".join(cells[at : at + 2]) for at in range(0, len(cells), 2))]
    )
