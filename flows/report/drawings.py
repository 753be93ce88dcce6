"""The plan on the feeder's one-line diagram, and on a map."""

from dataclasses import replace

import numpy as np

from evcs_core.arrays import Floats, Ints
from evcs_core.grid.schematic import schematic
from evcs_core.roads.graph import Roads

from .blocks import FAINT, GREY, INK, ORANGE, PURPLE, VERMILION, Axis, Chart, Section, Series
from .run import Run
from .wording import KINDS, amount, kind_of, number, unit_text

# Each is smaller than the one before, so that all show where they share a bus.
_MARKS = {
    "station": Series("points", "", (), (), VERMILION, symbol="square", size=18.0),
    "pv": Series("points", "", (), (), ORANGE, symbol="triangle-up", size=17.0),
    "dispatchable": Series("points", "", (), (), INK, symbol="triangle-up", size=16.0),
    "capacitor": Series("points", "", (), (), PURPLE, symbol="diamond", size=12.0),
}
_MOST_LABELLED_UNITS, _MOST_LABELLED_BUSES, _LONGEST_LABEL = 24, 130, 16
_MOST_POINTS, _MOST_LINKS = 3_000, 20_000


def drawings(run: Run) -> Section:
    charts = [chart for chart in (_diagram(run), _map(run)) if chart]
    return Section("Where it goes", charts=charts)


def short(label: object) -> str:
    text = str(label)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _diagram(run: Run) -> Chart | None:
    if not run.feeder.exists:
        return None
    column, row, parent = schematic(run.feeder)
    fed, x, y = np.flatnonzero(parent >= 0), column.astype(float), row.astype(float)
    lines = _joined(x[parent[fed]], x[parent[fed]], x[fed]), _joined(y[parent[fed]], y[fed], y[fed])
    ids, bus = run.feeder.bus_ids, run.outcome.plan.bus[0]
    small = ids.size <= _MOST_LABELLED_BUSES
    buses = _buses(run, x, y)
    # Every bus is named where the names fit between the buses, and else only those that get a unit.
    if small and (column.max() + 1) * (np.char.str_len(ids.astype(str)).max() + 1) <= 130:
        buses[0], labels = replace(buses[0], labels=ids.astype(str).tolist()), []
    else:
        labels = [short(each) for each in ids[bus]]
    series = [Series("line", "", *lines, GREY if small else FAINT, width=1.4 if small else 1), *buses]
    rows, columns = int(np.ptp(row)) + 1, int(column.max()) + 1
    return Chart(
        "feeder",
        "The feeder with the plan",
        [*series, *_units(run, x[bus], y[bus], labels)],
        note="A one-line diagram, not to scale. Each bus is coloured by its expected voltage in its worst hour.",
        height_px=int(np.clip(120 + 44 * rows, 290, 640 if small else 900)),
        wide=True,
        upright_px=int(np.clip(140 + 26 * columns, 320, 860)) if columns > rows else 0,
    )


def _map(run: Run) -> Chart | None:
    units, buses, sites, roads = run.unit_positions, run.bus_positions, run.sites, run.roads
    series, note = [], ""
    if roads and roads.is_graph and not roads.positions.known.size and roads.node_id.size <= 300:
        roads, note = (
            _from_distances(roads),
            "The roads have no coordinates: nodes are placed by road distance.",
        )
        x, y = (np.append(each, np.nan)[sites.node] for each in (roads.x, roads.y))
        sites, site = replace(sites, x=x, y=y), run.outcome.plan.site[0]
        units = units._replace(x=np.append(x, np.nan)[site], y=np.append(y, np.nan)[site])
        buses = buses.unknown(buses.x.size)
    if roads and roads.positions.known.size:
        series += _roads(roads)
    if buses.known.size:
        ends = run.feeder.from_bus, run.feeder.to_bus
        lines = (_joined(*(along[end] for end in ends)) for along in (buses.x, buses.y))
        series += [
            Series("line", "Feeder", next(lines), next(lines), GREY, width=1.4),
            *_buses(run, *buses[:2]),
        ]
    elif (known := sites.positions.known).size:
        hover = [
            f"Candidate site {name}".rstrip() + f", bus {bus}" * run.feeder.exists
            for name, bus in zip(sites.name[known], run.feeder.bus_ids[sites.bus[known]], strict=True)
        ]
        at = sites.positions.at(known)
        series.append(
            Series("points", "Candidate site", at.x, at.y, INK, symbol="circle-open", size=10, hover=hover)
        )
    if not series:
        return None
    labels = [short(unit["site"] or f"bus {unit['bus']}") for unit in run.summary["plan"]]
    series += _units(run, units.x, units.y, labels)
    axes: tuple[Axis | None, Axis | None] = (None, None) if note else (Axis("East (km)"), Axis("North (km)"))
    aspect = 1.0
    if run.geographic and not note:
        latitude = np.nanmean(np.concatenate([np.asarray(each.y, float) for each in series]))
        axes, aspect = (
            (Axis("Longitude (°)"), Axis("Latitude (°)")),
            1 / max(np.cos(np.radians(latitude)), 0.05),
        )
    if run.summary["plan"] and units.known.size < units.x.size:
        note += " Units with no known position are not on the map."
    return Chart("map", "Map", series, *axes, note=note.strip(), height_px=580, wide=True, aspect=aspect)


def _roads(roads: Roads) -> list[Series]:
    series = []
    if roads.is_graph:
        pairs: Ints = np.unique(np.sort([roads.from_node, roads.to_node], axis=0), axis=1)
        length = np.hypot(*(np.diff(along[pairs], axis=0)[0] for along in (roads.x, roads.y)))
        pairs = pairs[:, np.argsort(-length)[:_MOST_LINKS]]
        name = "Road" if length.size <= _MOST_LINKS else f"The {_MOST_LINKS:,} longest roads"
        series.append(
            Series("line", name, _joined(*roads.x[pairs]), _joined(*roads.y[pairs]), FAINT, width=1.2)
        )
    at = np.flatnonzero((roads.weight > 0) & np.isfinite(roads.x))
    name = "Demand, by area" if at.size <= _MOST_POINTS else "Demand (a sample)"
    if (at := at[:: max(1, -(-at.size // _MOST_POINTS))]).size:
        weight = roads.weight[at]
        size = (2 + np.sqrt(weight / weight.max()) * np.clip(120 / np.sqrt(at.size), 2, 24)).round(1)
        hover = [
            f"{node}: demand {number(each)}" for node, each in zip(roads.node_id[at], weight, strict=True)
        ]
        series.append(Series("points", name, roads.x[at], roads.y[at], "#8fbfe0", size=size, hover=hover))
    return series


def _from_distances(roads: Roads) -> Roads:
    """Positions whose straight distances come near to those by road (Kamada and Kawai 1989)."""
    import networkx

    graph = networkx.empty_graph(roads.node_id.size)
    km = np.maximum(roads.length_km / (roads.length_km.mean() or 1), 0.2)
    graph.add_weighted_edges_from(zip(roads.from_node.tolist(), roads.to_node.tolist(), km, strict=True))
    apart = networkx.floyd_warshall_numpy(graph)
    apart[np.isinf(apart)] = 1.2 * apart[np.isfinite(apart)].max()
    # Classical scaling gives a start from which the layout does not tangle.
    centring = np.eye(len(apart)) - 1 / len(apart)
    values, vectors = np.linalg.eigh(-centring @ apart**2 @ centring / 2)
    start = (vectors[:, -2:] * np.sqrt(values[-2:].clip(0)))[:, ::-1]
    start += 0.05 * np.sin(np.arange(start.size)).reshape(start.shape)  # twins would never part
    distances = {node: dict(enumerate(row)) for node, row in enumerate(apart.tolist())}
    x, y = np.array(list(networkx.kamada_kawai_layout(graph, distances, dict(enumerate(start))).values())).T
    return replace(roads, x=x.round(3), y=y.round(3), geographic=False)


def _buses(run: Run, x: Floats, y: Floats) -> list[Series]:
    feeder, lowest = run.feeder, run.lowest_vm_pu
    hover = [
        f"Bus {bus}\nLoad: {amount(kw, 'kW')}\nLowest voltage: {number(now) or 'no solution'}"
        f"\nWith nothing built: {number(was)}"
        for bus, kw, now, was in zip(
            feeder.bus_ids, feeder.p_kw, lowest, run.outcome.baseline_vm_pu.min(axis=0), strict=True
        )
    ]
    size, source = float(np.clip(110 / np.sqrt(x.size), 4, 10)), feeder.is_source
    shade = lowest if np.isfinite(lowest).all() else None
    sources = [f"Source, bus {bus}" for bus in feeder.bus_ids[source]]
    return [
        Series("points", "", x, y, GREY, size=size, hover=hover, shade=shade, shade_title="Voltage (p.u.)"),
        Series("points", "Source", x[source], y[source], INK, symbol="star", size=17, hover=sources),
    ]


def _units(run: Run, x: Floats, y: Floats, labels: list[str]) -> list[Series]:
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


def _joined(*corners: Floats) -> Floats:
    """Many short lines as one, with a gap after each."""
    return np.column_stack([*corners, np.full(corners[0].size, np.nan)]).ravel()
