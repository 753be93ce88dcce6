"""What an objective is given: a batch of plans, and their power flows as far as it asks for them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..grid.sweep import DEVIATION, GREATEST_DEVIATION, LOSS, STABILITY
from ..model import Model
from ..roads.access import Served
from ..siting.plans import STATION, Plans
from ..uncertainty.scenarios import by_hour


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
        return self.over_stations(np.append(by_site, np.nan)[self.plans.site])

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
