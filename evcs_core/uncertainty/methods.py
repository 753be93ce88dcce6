"""The uncertainty methods: each reduces random days to `Scenarios`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..demand.fleet import ports_needed
from ..errors import require
from .days import FIRST_STATION, Days, Uncertain
from .point_estimates import hong_points
from .scenarios import Scenarios

Weighted = tuple[Floats, Floats]
MAX_VALUES = 200_000_000  # days × 24 × channels, which is 1.6 GB


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    days: int = 4000
    stress_days: int = 1000

    def __post_init__(self) -> None:
        require(self.days >= 2, "uncertainty.days", self.days, "2 or more")
        require(self.stress_days >= 1, "uncertainty.stress_days", self.stress_days, "1 or more")

    @abstractmethod
    def hour_points(self, sample: Floats) -> Weighted:
        """Weighted points for one hour's (draws, channels)."""

    def day_points(self, sample: Floats) -> Weighted:
        """Weighted points for one season's (draws, steps × channels)."""
        return self.hour_points(sample)

    def stress(self, values: Floats) -> Floats:
        """Of (seasons, days, steps, channels), the days on which limits are tested."""
        return values[:, : self.stress_days]

    def check(self, uncertain: Uncertain) -> None:
        """Refuse, before any work, what this method cannot do with these inputs."""
        most = MAX_VALUES // (24 * (FIRST_STATION + uncertain.shares.size))
        for option in ("days", "stress_days"):
            value = getattr(self, option)
            require(value <= most, f"uncertainty.{option}", value, f"at most {most:,} for this many stations")

    def draw(self, uncertain: Uncertain, seed: int) -> Days:
        return uncertain.draw(max(self.days, self.stress_days), seed, "search")


@dataclass(frozen=True, kw_only=True)
class Mean(Method):
    """The mean day alone: for objectives and for limits."""

    def hour_points(self, sample: Floats) -> Weighted:
        return _mean(sample[: self.days], 0), np.ones(1)

    def stress(self, values: Floats) -> Floats:
        return _mean(values[:, : self.days], 1)


@dataclass(frozen=True, kw_only=True)
class PointEstimates(Method):
    """Hong's 2m points on each hour's station loads, PV output and background load."""

    def hour_points(self, sample: Floats) -> Weighted:
        return hong_points(sample[: self.days])

    def day_points(self, sample: Floats) -> Weighted:
        return hong_points(sample[: self.days], rotate=True)


@dataclass(frozen=True, kw_only=True)
class MonteCarlo(Method):
    """Every plan is scored on the same `days` random days."""

    days: int = 200

    def hour_points(self, sample: Floats) -> Weighted:
        points = sample[: self.days] if np.ptp(sample, axis=0).any() else sample[:1]
        return points, np.full(len(points), 1 / len(points))


def _mean(values: Floats, axis: int) -> Floats:
    """Exact where nothing varies, so that identical hours stay identical."""
    first = values.take([0], axis)
    return np.asarray(first + (values - first).mean(axis, keepdims=True))


def make_scenarios(
    uncertain: Uncertain, method: Method, seed: int, ports_quantile: float = 0.95
) -> Scenarios:
    drawn = method.draw(uncertain, seed)
    seasons, _, steps, channels = drawn.values.shape
    hours = [method.hour_points(hour) for season in drawn.values for hour in season.swapaxes(0, 1)]
    days = [method.day_points(season.reshape(len(season), -1)) for season in drawn.values]
    stress = method.stress(drawn.values).swapaxes(1, 2).reshape(seasons * steps, -1, channels)
    ports = ports_needed(drawn.peak_ports, ports_quantile)
    return Scenarios(
        steps=steps,
        channel=np.array(["constant", "background", "pv", *(f"station {i + 1}" for i in range(ports.size))]),
        hour_weight=np.repeat(drawn.season_weight / steps, steps),
        points=np.vstack([points for points, _ in hours]),
        point_hour=np.repeat(np.arange(len(hours)), [len(weight) for _, weight in hours]),
        point_weight=np.concatenate([weight for _, weight in hours]),
        stress=stress if np.ptp(stress, axis=1).any() else stress[:, :1],
        days=np.vstack([points for points, _ in days]).reshape(-1, steps, channels),
        day_weight=np.concatenate(
            [w * share for (_, w), share in zip(days, drawn.season_weight, strict=True)]
        ),
        share=uncertain.shares[: ports.size],
        ports=ports,
        rating_kw=ports.astype(float) * (uncertain.fleet.charger_kw if uncertain.fleet else 0.0),
    )
