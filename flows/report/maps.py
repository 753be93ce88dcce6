"""The plan on a map of the roads, the demand and the feeder."""

from dataclasses import replace

import numpy as np

from evcs_core.arrays import Ints
from evcs_core.roads.graph import Roads

from ..style import FAINT, GREY, INK
from .blocks import Axis, Chart, Series
from .marks import bus_marks, joined, short, unit_marks
from .run import Run
from .wording import number

_MOST_POINTS, _MOST_LINKS = 3_000, 20_000


def plan_map(run: Run) -> Chart | None:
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
        lines = (joined(*(along[end] for end in ends)) for along in (buses.x, buses.y))
        series += [
            Series("line", "Feeder", next(lines), next(lines), GREY, width=1.4),
            *bus_marks(run, *buses[:2]),
        ]
    elif (known := np.setdiff1d(sites.positions.known, run.outcome.plan.site[0])).size:
        hover = [
            f"Candidate site {name}".rstrip() + f", bus {bus}" * run.feeder.exists
            for name, bus in zip(sites.name[known], run.feeder.bus_ids[sites.bus[known]], strict=True)
        ]
        at = sites.positions.at(known)
        series.append(
            Series("points", "Candidate site", at.x, at.y, INK, symbol="circle-open", size=10, hover=hover)
        )
    if not (series or units.known.size):
        return None
    labels = [short(unit["site"] or f"bus {unit['bus']}") for unit in run.summary["plan"]]
    series += unit_marks(run, units.x, units.y, labels)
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
            Series("line", name, joined(*roads.x[pairs]), joined(*roads.y[pairs]), FAINT, width=1.2)
        )
    at = np.flatnonzero((roads.weight > 0) & np.isfinite(roads.x))
    name = "Demand" if at.size <= _MOST_POINTS else "Demand (a sample)"
    if (at := at[:: max(1, -(-at.size // _MOST_POINTS))]).size:
        weight = roads.weight[at]
        size = (2 + np.sqrt(weight / weight.max()) * np.clip(120 / np.sqrt(at.size), 2, 24)).round(1)
        hover = [
            f"{node}: demand {number(each)}" for node, each in zip(roads.node_id[at], weight, strict=True)
        ]
        series.append(Series("points", name, roads.x[at], roads.y[at], "#a9cfe9", size=size, hover=hover))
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
