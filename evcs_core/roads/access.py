"""Demand goes to the nearest open station."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, variable
from ..compiled import in_threads, kernel
from ..errors import InputError
from ..siting.sites import Sites
from .graph import Roads
from .positions import straight_km

MAX_PAIRS = 50_000_000  # of sites and points, which is 400 MB


class Served(NamedTuple):
    """By plan."""

    share: Floats  # (plans, stations), of the demand that reaches a station
    mean_km: Floats
    covered: Floats  # the share of all demand within the service range
    stranded: Floats  # the share with no way to any of the plan's stations


@dataclass(frozen=True, eq=False)
class Access:
    service_km: float
    weight: Floats = variable("point", "1", "demand at the point")
    distance_km: Floats = variable(
        "site point", "km", "from the point to the site, infinite if there is no way"
    )

    @cached_property
    def _longest_km(self) -> float:
        return float(self.distance_km.max(initial=0, where=np.isfinite(self.distance_km)))

    def serve(self, site: Ints) -> Served:
        """For sites (plans, stations), with -1 for none. Of equally near stations the first serves.

        Stranded demand counts with the longest distance that there is, so that no plan gains by stranding it.
        """
        weight, sums = np.zeros(site.shape), np.zeros((len(site), 3))
        given = (
            np.ascontiguousarray(site),
            np.ascontiguousarray(self.distance_km),
            self.weight / self.weight.sum(),
        )
        work_each = 1 + site.shape[1] * self.weight.size // 20
        in_threads(_serve, len(site), work_each, *given, self.service_km * (1 + 1e-12), weight, sums)
        km, covered, stranded = sums.T
        weight = np.where(weight.any(axis=1, keepdims=True), weight, site >= 0)
        share = weight / np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)
        return Served(share, km + stranded * self._longest_km, covered, stranded)


def check_size(roads: Roads, sites: Sites) -> None:
    points = int((roads.weight > 0).sum())
    if points * sites.bus.size > MAX_PAIRS:
        cause = f"{points:,} points of demand and {sites.bus.size:,} sites are more than {MAX_PAIRS:,} pairs."
        raise InputError(cause, "roads.path", "List fewer candidates in sites.path, or merge points.")


def measure_access(roads: Roads, sites: Sites, service_km: float, detour: float) -> Access:
    points = np.flatnonzero(roads.weight > 0)
    if roads.is_graph:
        km = roads.shortest_km(points, sites.node)
        km += sites.off_road_km[:, None]
    else:
        km = detour * straight_km(sites.positions, roads.positions.at(points))
    return Access(service_km, roads.weight[points], km)


@kernel
def _serve(
    start: int,
    stop: int,
    site: Ints,
    distance_km: Floats,
    weight: Floats,
    reach_km: float,
    served: Floats,
    sums: Floats,
) -> None:
    least, station = np.empty(weight.size), np.zeros(weight.size, np.int64)
    for plan in range(start, stop):
        if plan > start and (site[plan] == site[plan - 1]).all():  # as when only sizes differ
            served[plan], sums[plan] = served[plan - 1], sums[plan - 1]
            continue
        least[:] = np.inf
        for unit in range(site.shape[1]):
            if site[plan, unit] >= 0:
                km = distance_km[site[plan, unit]]
                for point in range(weight.size):
                    station[point] = unit if km[point] < least[point] else station[point]
                    least[point] = min(km[point], least[point])
        for point in range(weight.size):
            if least[point] < np.inf:
                served[plan, station[point]] += weight[point]
                sums[plan, 0] += weight[point] * least[point]
                sums[plan, 1] += weight[point] * (least[point] <= reach_km)
            else:
                sums[plan, 2] += weight[point]
