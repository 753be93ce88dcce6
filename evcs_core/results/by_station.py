"""What each station serves and costs, and what the way costs at each point of demand."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Labels, Texts, variable
from ..objectives.assessment import Assessment
from ..roads.graph import Roads
from ..siting.plans import STATION


@dataclass(frozen=True, eq=False)
class ByStation:
    """In the order of the plan. What does not apply is NaN."""

    share: Floats = variable("station", "1", "share of the demand")
    vehicles_per_day: Floats = variable("station", "1/day", "vehicles that come to charge")
    kwh_per_day: Floats = variable("station", "kWh/day", "expected net energy from the grid")
    peak_kw: Floats = variable("station", "kW", "expected load in the busiest hour")
    nearest_share: Floats = variable("station", "1", "share of the demand that has no nearer station")
    mean_distance_km: Floats = variable("station", "km", "mean way of the demand that has no nearer station")
    connection_km: Floats = variable("station", "km", "own line to the bus or substation")
    part: Floats = variable(
        "station_metric station", "that of the metric", "the station's part of the metric"
    )
    metric: Texts = variable("station_metric", "1", "a metric that splits by station")


@dataclass(frozen=True, eq=False)
class ByPoint:
    """The points of demand. There are none in a study with no roads, or for a plan with no station."""

    node: Labels = variable("point", "1", "id of the point of demand")
    station: Ints = variable("point", "1", "number of the nearest station, from 1; 0 if no road leads to any")
    vehicles_per_day: Floats = variable("point", "1/day", "vehicles that set out to charge")
    distance_km: Floats = variable("point", "km", "way to the nearest station")
    part: Floats = variable("point_metric point", "that of the metric", "the point's part of the metric")
    metric: Texts = variable("point_metric", "1", "a metric that splits by point of demand")


def by_station(assessment: Assessment, parts: Mapping[str, Floats]) -> ByStation:
    """Of the one plan that is assessed."""
    model, plan = assessment.model, assessment.plans
    scenarios, station = model.scenarios, plan.kind == STATION
    share, hourly_kw = plan.share[0, station], model.unit_loads(plan, scenarios.hourly_mean)[0][:, station]
    nearest_share = mean_km = np.full(share.size, np.nan)
    if is_routed(assessment):
        nearest_share = assessment.served.share[0]
        km = assessment.at_nearest(assessment.trips.km * assessment.point_share)[0]
        mean_km = km / np.where(nearest_share > 0, nearest_share, np.nan)
    return ByStation(
        share=share,
        vehicles_per_day=share * (np.nan if scenarios.visits_per_day is None else scenarios.visits_per_day),
        kwh_per_day=24 * np.average(hourly_kw, axis=0, weights=scenarios.hour_weight),
        peak_kw=hourly_kw.max(axis=0),
        nearest_share=nearest_share,
        mean_distance_km=mean_km,
        connection_km=assessment.of_sites(model.sites.connection_km)[0, station],
        part=np.reshape(list(parts.values()), (len(parts), share.size)),
        metric=np.array(list(parts), str),
    )


def by_point(assessment: Assessment, parts: Mapping[str, Floats], roads: Roads | None) -> ByPoint:
    if not (roads and is_routed(assessment)):
        none = np.zeros(0, np.int64)
        return ByPoint(none, none, np.zeros(0), np.zeros(0), np.zeros((0, 0)), np.zeros(0, str))
    trips, demand = assessment.trips, roads.weight > 0
    return ByPoint(
        node=roads.node_id[demand],
        station=trips.station[0] + 1,
        vehicles_per_day=assessment.visits_per_day * assessment.point_share,
        distance_km=np.where(trips.station[0] >= 0, trips.km[0], np.nan),
        part=np.reshape(list(parts.values()), (len(parts), demand.sum())),
        metric=np.array(list(parts), str),
    )


def is_routed(assessment: Assessment) -> bool:
    """Whether there are roads and stations, and every station stands at a site."""
    site = assessment.plans.site[0, assessment.plans.kind == STATION]
    return bool(assessment.model.access and site.size and (site >= 0).all())
