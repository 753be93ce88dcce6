"""What every uncertainty method produces, so that nothing downstream knows which one ran."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Texts, variable
from .days import FIRST_STATION

_MIXED = "kW for a station, else 1"


@dataclass(frozen=True, eq=False)
class Scenarios:
    """An hour here is one step of one season's day: `season × steps + step`."""

    steps: int
    charger_kw: float
    visits_per_day: float | None
    """Charges of the whole fleet, if it counts them."""
    channel: Texts = variable("channel", "1", "what the channel holds")
    hour_weight: Floats = variable("hour", "1", "share of the year that the hour stands for")
    points: Floats = variable("point channel", _MIXED, "weighted points that give each hour's means")
    point_hour: Ints = variable("point", "1", "the point's hour, ascending")
    point_weight: Floats = variable("point", "1", "the point's weight within its hour")
    stress: Floats = variable("hour draw channel", _MIXED, "equally likely draws on which limits are tested")
    days: Floats = variable("day step channel", _MIXED, "weighted whole days that give standard deviations")
    day_weight: Floats = variable("day", "1", "the day's weight")
    share: Floats = variable("station", "1", "the share of the fleet in the station's channel")
    port_share: Floats = variable("port_curve", "1", "a share of the fleet, ascending")
    port_need: Floats = variable("port_curve", "1", "ports that a station with that share needs, not rounded")
    five_minute: Floats = variable(
        "fine_hour fine_draw substep fine_channel", _MIXED, "stress draws at five-minute steps", optional=True
    )
    discharged_kwh_per_day: float = 0.0
    """What the fleet feeds back to the grid."""

    @property
    def has_fleet(self) -> bool:
        return self.share.size > 0

    def ports_for(self, share: Floats) -> Ints:
        return np.ceil(np.interp(share, self.port_share, self.port_need) - 1e-6).clip(1).astype(np.int64)

    @cached_property
    def fleet_kwh_per_day(self) -> float:
        """Net of what the vehicles discharge."""
        return float(24 * self.hour_weight @ self.hourly_mean[:, FIRST_STATION:].sum(axis=1))

    @property
    def charged_kwh_per_day(self) -> float:
        return max(self.fleet_kwh_per_day + self.discharged_kwh_per_day, 0.0)

    @cached_property
    def day_season(self) -> Ints:
        """The whole days come season by season, and those of a season weigh as much as its hours."""
        ends = self.hour_weight.reshape(-1, self.steps).sum(axis=1).cumsum()
        return np.asarray(np.searchsorted(ends[:-1], self.day_weight.cumsum() - self.day_weight / 2))

    def draws_of(self, hour: int) -> Floats:
        """(draws, channels): this hour on each whole day of its season, or once if it is always the same."""
        season, step = divmod(hour, self.steps)
        draws: Floats = self.days[self.day_season == season, step]
        return draws if np.ptp(draws, axis=0).any() else draws[:1]

    @cached_property
    def distinct_points(self) -> tuple[Floats, Ints]:
        """Identical points, as at night, are solved once: the distinct ones, and which each point is."""
        points, which = np.unique(self.points, axis=0, return_inverse=True)
        return np.ascontiguousarray(points), which.ravel()

    @cached_property
    def distinct_weight(self) -> Floats:
        """Each distinct point's weight in the year's mean."""
        return np.asarray(
            np.bincount(self.distinct_points[1], self.point_weight * self.hour_weight[self.point_hour])
        )

    def mean_day(self) -> "Scenarios":
        mean, hours = self.hourly_mean, self.hour_weight.size
        one_each = replace(self, points=mean, point_hour=np.arange(hours), point_weight=np.ones(hours))
        return replace(one_each, stress=mean[:, None], five_minute=self.five_minute[:0])

    @cached_property
    def hourly_mean(self) -> Floats:
        """(hours, channels)."""
        return by_hour(self.points.T, self.point_hour, self.point_weight).T


def by_hour(values: Floats, hour: Ints, weight: Floats) -> Floats:
    """The mean of (..., points) within each hour."""
    return np.add.reduceat(values * weight, np.flatnonzero(np.diff(hour, prepend=-1)), axis=-1)
