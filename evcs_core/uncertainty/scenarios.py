"""What every uncertainty method produces, so that nothing downstream knows which one ran."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Texts, variable

_MIXED = "kW for a station, else 1"


@dataclass(frozen=True, eq=False)
class Scenarios:
    """An hour here is one step of one season's day: `season × steps + step`."""

    steps: int
    channel: Texts = variable("channel", "1", "what the channel holds")
    hour_weight: Floats = variable("hour", "1", "share of the year that the hour stands for")
    points: Floats = variable("point channel", _MIXED, "weighted points that give each hour's means")
    point_hour: Ints = variable("point", "1", "the point's hour, ascending")
    point_weight: Floats = variable("point", "1", "the point's weight within its hour")
    stress: Floats = variable("hour draw channel", _MIXED, "equally likely draws on which limits are tested")
    days: Floats = variable("day step channel", _MIXED, "weighted whole days that give standard deviations")
    day_weight: Floats = variable("day", "1", "the day's weight")
    share: Floats = variable("station", "1", "the station's share of the fleet")
    ports: Ints = variable("station", "1", "ports that the station needs")
    rating_kw: Floats = variable("station", "kW", "the station's ports times their power")

    @property
    def has_fleet(self) -> bool:
        return self.share.size > 0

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
        return replace(
            self, points=mean, point_hour=np.arange(hours), point_weight=np.ones(hours), stress=mean[:, None]
        )

    @cached_property
    def hourly_mean(self) -> Floats:
        """(hours, channels)."""
        return by_hour(self.points.T, self.point_hour, self.point_weight).T


def by_hour(values: Floats, hour: Ints, weight: Floats) -> Floats:
    """The mean of (..., points) within each hour."""
    return np.add.reduceat(values * weight, np.flatnonzero(np.diff(hour, prepend=-1)), axis=-1)
