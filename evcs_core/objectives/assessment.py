"""What an objective is given: a batch of plans, and their power flows as far as it asks for them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..grid.sweep import DEVIATION, GREATEST_DEVIATION, LOSS, STABILITY
from ..model import Model
from ..roads.access import Served
from ..siting.plans import STATION, Plans
from ..uncertainty.scenarios import by_hour


class Trips(NamedTuple):
    """By (plan, point of demand)."""

    station: Ints  # the nearest of the plan's stations, or -1 if no road leads to any
    km: Floats  # to it; with no road, the longest distance that there is


@dataclass(frozen=True, eq=False)
class Assessment:
    """The power flow figures have shape (plans, points). Reduce them with `mean` or `hourly`."""

    model: Model
    plans: Plans
    day: Ints | None = None
    """If given, each plan is solved on this one of the scenarios' whole days, for standard deviations."""

    @property
    def loss_kw(self) -> Floats:
        return np.asarray(self._figures[LOSS])

    @property
    def deviation_pu(self) -> Floats:
        """The sum over buses of |1 − V|."""
        return np.asarray(self._figures[DEVIATION])

    @property
    def greatest_deviation_pu(self) -> Floats:
        return np.asarray(self._figures[GREATEST_DEVIATION])

    @cached_property
    def stability_index(self) -> Floats:
        """The lowest voltage stability index of any bus."""
        return np.asarray(self._solve(branches=True)[STABILITY])

    def mean(self, values: Floats) -> Floats:
        """The expected value over the year, for each plan."""
        if self.day is not None:
            return np.asarray(values.mean(axis=1))
        return np.asarray((values * self.model.scenarios.distinct_weight).sum(axis=1))

    def hourly(self, values: Floats) -> Floats:
        """The expected value in each hour, as (plans, hours)."""
        if self.day is not None:
            return values
        scenarios = self.model.scenarios
        return by_hour(values[:, scenarios.distinct_points[1]], scenarios.point_hour, scenarios.point_weight)

    def station_total(self, by_site: Floats) -> Floats:
        """The sum of a figure over each plan's stations; NaN if one stands where there is no site."""
        return self.over_stations(self.of_sites(by_site))

    def of_sites(self, by_site: Floats) -> Floats:
        """A figure of the sites, as (plans, units); NaN for a unit that stands at none."""
        return np.asarray(np.append(by_site, np.nan)[self.plans.site])

    def over_stations(self, by_unit: Floats) -> Floats:
        """The sum of (plans, units) over the stations that are built."""
        counted = self.plans.built & (self.plans.kind == STATION)
        return np.asarray(
            np.where(counted, by_unit, 0).sum(axis=1).round(9)
        )  # so that equal totals compare equal

    @cached_property
    def served(self) -> Served:
        """How the demand on the roads reaches each plan's stations; NaN if one stands where there is no site."""
        assert self.model.access
        share, *sums = self.model.access.serve(self.plans.site[:, self.plans.kind == STATION])
        known = self.station_total(np.zeros(self.model.sites.bus.size))
        return Served(share, *(np.round(figure, 12) + known for figure in sums))

    @property
    def visits_per_day(self) -> float:
        """Of all points of demand. If no fleet counts its visits, the points' weights are visits a day."""
        access, visits = self.model.access, self.model.scenarios.visits_per_day
        assert access
        return float(access.weight.sum()) if visits is None else visits

    @property
    def point_share(self) -> Floats:
        """Each point's share of all demand."""
        assert self.model.access
        return np.asarray(self.model.access.weight / self.model.access.weight.sum())

    @cached_property
    def trips(self) -> Trips:
        """What `served` sums up. It takes memory for plans × stations × points, so it is not for a search."""
        assert self.model.access
        site, distance_km = self.plans.site[:, self.plans.kind == STATION], self.model.access.distance_km
        km = np.where(site[..., None] >= 0, distance_km[site], np.inf)
        least, longest = km.min(axis=1), distance_km.max(initial=0, where=np.isfinite(distance_km))
        return Trips(np.where(np.isfinite(least), km.argmin(axis=1), -1), np.minimum(least, longest))

    def at_nearest(self, by_point: Floats) -> Floats:
        """Sums (plans, points) to (plans, stations). Points with no road are spread as their demand is."""
        share = self.served.share
        sums = np.zeros((len(share), share.shape[1] + 1))
        np.add.at(sums, (np.arange(len(share))[:, None], self.trips.station), by_point)
        return np.asarray(sums[:, :-1] + share * sums[:, -1:])

    @cached_property
    def _figures(self) -> Floats:
        return self._solve(branches=False)

    def _solve(self, *, branches: bool) -> Floats:
        scenarios = self.model.scenarios
        if self.day is None:
            points = scenarios.distinct_points[0]
            return self.model.figures(self.plans, points, 0, len(points), branches=branches)
        points = scenarios.days.reshape(-1, scenarios.channel.size)
        return self.model.figures(
            self.plans, points, self.day * scenarios.steps, scenarios.steps, branches=branches
        )


class SumOverStations(ABC):
    """An objective to which each station adds its own part."""

    @abstractmethod
    def by_unit(self, assessment: Assessment) -> Floats:
        """(plans, units). Only the stations' values count."""

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.over_stations(self.by_unit(assessment))

    def by_station(self, assessment: Assessment) -> Floats:
        plans = assessment.plans
        return np.where(plans.built, self.by_unit(assessment), 0)[:, plans.kind == STATION]
