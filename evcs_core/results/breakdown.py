"""A plan's figures by bus, by station and by point of demand, as tables whose rows add up to its metrics."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Labels
from ..hooks import Objective
from ..model import Model
from ..objectives import reported
from ..objectives.assessment import Assessment
from ..roads.graph import Roads
from ..siting.plans import STATION
from .by_bus import ByBus, by_bus
from .by_station import ByPoint, ByStation, by_point, by_station, is_routed
from .outcome import Outcome


class Column(NamedTuple):
    values: Labels
    units: str
    long_name: str


@dataclass(frozen=True, eq=False)
class Breakdown:
    buses: ByBus
    stations: ByStation
    points: ByPoint
    units: dict[str, str]
    """Of each metric that is split."""
    days: dict[str, int]
    """Of each cost that is split: the days that it is for."""
    warnings: tuple[str, ...]

    @property
    def bus_columns(self) -> dict[str, Column]:
        """Each figure with the plan stands beside the same with nothing built."""
        columns, before = _declared(self.buses), _declared(self.buses.baseline)
        for name, column in _declared(self.buses.planned).items():
            columns[name] = column
            columns[f"baseline_{name}"] = before[name]._replace(
                long_name=f"{column.long_name}, with nothing built"
            )
        return columns

    @property
    def station_columns(self) -> dict[str, Column]:
        """Those that apply."""
        return self._with_parts(self.stations, "station")

    @property
    def point_columns(self) -> dict[str, Column]:
        """Those that apply."""
        return self._with_parts(self.points, "point")

    def _with_parts(self, rows: ByStation | ByPoint, row: str) -> dict[str, Column]:
        columns, visits = _declared(rows), np.where(rows.vehicles_per_day > 0, rows.vehicles_per_day, np.nan)
        del columns["part"], columns["metric"]
        for name, part in zip(rows.metric.tolist(), rows.part, strict=True):
            words = name.replace("_", " ")
            columns[name] = Column(part, self.units[name], f"the {row}'s part of {words}")
            if days := self.days.get(name):
                about = f"{words} for one visit of one vehicle"
                columns[f"{name}_per_vehicle"] = Column(part / (days * visits), "currency", about)
        return {name: column for name, column in columns.items() if _applies(column.values)}


def break_down(
    model: Model, outcome: Outcome, objectives: Mapping[str, Objective], roads: Roads | None = None
) -> Breakdown:
    """Split an assessed plan's metrics, as far as their objectives say how (see `Objective`)."""
    assessment, stations = Assessment(model, outcome.plan), int((outcome.plan.kind == STATION).sum())
    points = model.access.weight.size if model.access and is_routed(assessment) else 0
    objectives = {name: each for name, each in reported(objectives, model).items() if name in outcome.metrics}
    warnings: list[str] = []

    def split(method: str, rows: int) -> dict[str, Floats]:
        parts = {}
        for name, objective in objectives.items():
            part = getattr(objective, method)(assessment) if rows and hasattr(objective, method) else None
            if part is None:
                continue
            if np.shape(part) == (1, rows) and np.isclose(np.sum(part), outcome.metrics[name], atol=1e-6):
                parts[name] = np.asarray(part, float)[0]
            else:
                warnings.append(
                    f"The objective '{name}' is left out of the tables: its {method} must give {rows} parts "
                    "for each plan, which add up to its value."
                )
        return parts

    of_stations, of_points = split("by_station", stations), split("by_point", points)
    days = {name: model.costs.days_paid_for(objectives[name]) for name in of_stations | of_points}
    return Breakdown(
        buses=by_bus(model, outcome.plan),
        stations=by_station(assessment, of_stations),
        points=by_point(assessment, of_points, roads),
        units={name: objectives[name].unit for name in days},
        days={name: count for name, count in days.items() if count},
        warnings=tuple(warnings),
    )


def _declared(record: Any) -> dict[str, Column]:
    return {
        spec.name: Column(getattr(record, spec.name), spec.metadata["units"], spec.metadata["long_name"])
        for spec in fields(record)
        if spec.metadata
    }


def _applies(values: Labels) -> bool:
    return bool(values.size) and not (values.dtype.kind == "f" and np.isnan(values).all())
