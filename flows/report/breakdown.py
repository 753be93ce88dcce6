"""The stability index of each bus, and what each station serves and costs."""

from collections.abc import Iterator

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.results.breakdown import Breakdown, Column
from evcs_core.results.by_station import ByStation

from ..style import BLUE, FAINT
from .blocks import Axis, Chart, Section, Series, Table
from .marks import joined
from .profiles import along_feeder
from .run import Run
from .wording import amount, counted, metric_name, metric_title, number, percent, place_of

_WEAKEST_BUSES, _FEWEST_CHARTED_STATIONS, _MOST_NUMBERED_STATIONS, _QUANTILES = 5, 5, 20, 500
_NOT_NEAREST = (
    "A station's vehicles and energy follow from its share, which here is not that of the demand nearest to it. "
    "Its mean way, the demand within its reach and the drivers' costs are those of the nearest demand."
)


def stability(run: Run) -> Section:
    title = "Voltage stability"
    if not (run.breakdown and run.feeder.exists):
        return Section(title)
    was, now, ids = run.breakdown.buses.baseline, run.breakdown.buses.planned, run.feeder.bus_ids
    index = now.vsi_min if np.isfinite(now.vsi_min).any() else was.vsi_min
    if not (known := int(np.isfinite(index).sum())):
        return Section(title)
    weakest = np.argsort(index, kind="stable")[: min(known, _WEAKEST_BUSES)]
    text = (
        "The voltage stability index is about 1 with no load, and 0 where a bus's voltage collapses. "
        f"The weakest is bus {ids[weakest[0]]}, at {index[weakest[0]]:.4f}"
        f"{'' if index is now.vsi_min else ' with nothing built'}."
    )
    series, axis = along_feeder(run, was.vsi_min, now.vsi_min, "index", "{:.4f}")
    note = "Each bus in its worst hour." * (run.outcome.hour_weight.size > 1)
    chart = Chart("stability_by_bus", "By bus", series, axis, Axis("Voltage stability index"), note)
    figures = was.vsi_min, now.vsi_min, now.v_min_pu
    rows = [
        [str(ids[at]), *(f"{each[at]:.4f}" if np.isfinite(each[at]) else "" for each in figures)]
        for at in weakest
    ]
    header = ["Bus", "Index, nothing built", "With the plan", "Voltage (p.u.)"]
    table = Table("The weakest buses", header, rows, note="buses.csv has every bus.")
    return Section(title, [text], [chart], [table])


def stations(run: Run) -> Section:
    title, units = "Each station", [unit for unit in run.summary["plan"] if unit["kind"] == "station"]
    if not (run.breakdown and units):
        return Section(title)
    split, names = run.breakdown, [f"{at}. {place_of(unit)}" for at, unit in enumerate(units, start=1)]
    columns, points = split.station_columns, split.point_columns
    costs = [name for name in split.stations.metric.tolist() if name in split.days]
    charted = costs if len(units) >= _FEWEST_CHARTED_STATIONS else []
    charts = [_by_station(name, columns[name], names) for name in charted]
    charts += [
        _by_vehicle(name, points[key].values, split.points.vehicles_per_day)
        for name in costs
        if (key := f"{name}_per_vehicle") in points
    ]
    tables = [
        _served(split.stations, names, [unit["ports"] for unit in units]),
        *_parts(split, names, run.config["costs"]["horizon_years"]),
    ]
    return Section(title, [*split.warnings, _NOT_NEAREST * _is_not_nearest(split.stations)], charts, tables)


def _is_not_nearest(served: ByStation) -> bool:
    return bool((np.abs(served.share - served.nearest_share) > 0.005).any())


def _served(served: ByStation, names: list[str], ports: list[int | None]) -> Table:
    columns = {
        "Share": [percent(share, 3) for share in served.share],
        "Ports": [number(count) for count in ports],
        "Vehicles a day": _numbers(served.vehicles_per_day),
        "kWh a day": _numbers(served.kwh_per_day),
        "Busiest hour (kW)": _numbers(served.peak_kw),
    }
    if _is_not_nearest(served):
        columns["Nearest demand"] = [percent(share, 3) for share in served.nearest_share]
    columns["Mean way (km)"] = _numbers(served.mean_distance_km)
    return _table("What it serves", names, columns, "stations.csv has these tables in full.")


def _parts(split: Breakdown, names: list[str], years: int) -> Iterator[Table]:
    columns, metrics = split.station_columns, split.stations.metric.tolist()
    if parts := {metric_title(name, columns[name].units): columns[name].values for name in metrics}:
        cells = {title: _numbers(np.r_[part.sum(), part], 4) for title, part in parts.items()}
        note = f"Costs are for {counted(years, 'year')}, unless they say a year."
        yield _table("Its part of the plan", ["All stations", *names], cells, note)
    keys = {metric_name(name): key for name in metrics if (key := f"{name}_per_vehicle") in columns}
    if cells := {title: _numbers(columns[key].values) for title, key in keys.items()}:
        yield _table("Costs for one visit of one vehicle", names, cells)


def _numbers(values: Floats, digits: int = 3) -> list[str]:
    return [number(value, digits) for value in values]


def _table(title: str, names: list[str], columns: dict[str, list[str]], note: str = "") -> Table:
    return Table(title, ["Station", *columns], list(zip(names, *columns.values(), strict=True)), note=note)


def _by_station(name: str, column: Column, names: list[str]) -> Chart:
    x, y = np.arange(1.0, len(names) + 1), column.values
    hover = [f"{label}: {amount(value, column.units)}" for label, value in zip(names, y, strict=True)]
    series = [
        Series("line", "", joined(x, x), joined(0 * y, y), FAINT),
        Series("points", "", x, y, BLUE, size=8 if x.size <= _MOST_NUMBERED_STATIONS else 4, hover=hover),
    ]
    ticks = {at: f"{at:g}" for at in x[:: -(-x.size // _MOST_NUMBERED_STATIONS)].tolist()}
    across, up = (
        Axis("Station, as in the tables", ticks),
        Axis(metric_title(name, column.units), from_zero=True),
    )
    return Chart(f"{name}_by_station", f"{metric_name(name)}, by station", series, across, up, height_px=260)


def _by_vehicle(name: str, cost: Floats, vehicles: Floats) -> Chart:
    share = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    y = np.quantile(cost, share, weights=vehicles, method="inverted_cdf")
    hover = [f"{percent(at, 3)} pay at most {number(value, 3)}" for at, value in zip(share, y, strict=True)]
    return Chart(
        f"{name}_by_vehicle",
        f"{metric_name(name)}, by vehicle",
        [Series("line", "", 100 * share, y, hover=hover)],
        Axis("Vehicles, from the shortest way up (%)"),
        Axis("Cost of one visit", from_zero=True),
        "demand_points.csv has every point of demand.",
        height_px=260,
    )
