"""The uncertainty methods: each reduces random days to `Scenarios`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from ..arrays import Floats
from ..demand.ports import Ports
from ..errors import require
from .days import FIRST_STATION, SUBSTEPS, Days, Sampling, Uncertain
from .history import usable_days
from .point_estimates import hong_points
from .scenarios import Scenarios

Weighted = tuple[Floats, Floats]
MAX_VALUES = 200_000_000  # days × 24 × channels, which is 1.6 GB
_STRESS_COPIES = 4  # with the boxes round the draws
_MOST_FOR_2M = 16
_WHOLE_DAYS = 2000  # of a season, which give a standard deviation to about 2 %
_MANY_VARIABLES, _FEWER_DAYS = 400, 800


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    days: int = 4000
    """Over all seasons."""
    stress_days: int = 1000
    """For each season."""
    correlated: bool = False
    """Impose `fleet.correlation`."""

    def __post_init__(self) -> None:
        require(self.days >= 2, "uncertainty.days", self.days, "2 or more")
        require(self.stress_days >= 1, "uncertainty.stress_days", self.stress_days, "1 or more")

    @abstractmethod
    def hour_points(self, sample: Floats) -> Weighted:
        """Weighted points for one hour's (draws, channels)."""

    def day_points(self, sample: Floats) -> Weighted:
        """Weighted days for one season's (draws, steps × channels). They give the standard deviations."""
        return self.hour_points(sample)

    def whole_days(self, drawn: Days, season: int) -> Floats:
        """Of a season's days, those that `day_points` is given."""
        return self.used(drawn, season)

    def used(self, drawn: Days, season: int) -> Floats:
        """Of a season's days, those that give the objectives."""
        return np.asarray(drawn.values[season, : -(-self.days // len(drawn.values))])

    def stress(self, drawn: Days) -> Floats:
        """The days on which limits are tested, as (seasons, days, steps, channels)."""
        return drawn.values[:, : self.stress_days]

    def sampling_for(self, seed: int) -> Sampling:
        return Sampling(seed, correlated=self.correlated)

    def check_five_minutes(self, uncertain: Uncertain) -> None:
        most = MAX_VALUES // (24 * SUBSTEPS * (FIRST_STATION + uncertain.stations) * uncertain.seasons)
        most //= _STRESS_COPIES
        expected = f"at most {most:,} for this many stations at five-minute steps"
        require(self.stress_days <= most, "uncertainty.stress_days", self.stress_days, expected)

    def check(self, uncertain: Uncertain, seed: int) -> None:
        """Refuse, before any work, what this method cannot do with these inputs."""
        most = MAX_VALUES // (24 * (FIRST_STATION + uncertain.stations))
        for option, bound in (("days", most), ("stress_days", most // uncertain.seasons // _STRESS_COPIES)):
            value = getattr(self, option)
            require(
                value <= bound, f"uncertainty.{option}", value, f"at most {bound:,} for this many stations"
            )

    def draw(self, uncertain: Uncertain, seed: int) -> Days:
        days = max(-(-self.days // uncertain.seasons), self.stress_days) if uncertain.is_random else 1
        return uncertain.draw(days, self.sampling_for(seed))


@dataclass(frozen=True, kw_only=True)
class Mean(Method):
    """The mean day alone: for objectives and for limits."""

    def hour_points(self, sample: Floats) -> Weighted:
        return _mean(sample), np.ones(1)

    def stress(self, drawn: Days) -> Floats:
        return np.stack([_mean(self.used(drawn, season)) for season in range(len(drawn.values))])


@dataclass(frozen=True, kw_only=True)
class PointEstimates(Method):
    """Hong's points on each hour's station loads, PV output and background load, taken as independent."""

    rotate: ClassVar[bool] = False
    scheme: Literal["auto", "2m", "2m+1"] = "auto"
    """The 2m points lie √m deviations out. For many stations no feeder carries that, so `auto` then takes 2m+1."""

    def hour_points(self, sample: Floats) -> Weighted:
        many = self.scheme == "auto" and _variables(sample) > _MOST_FOR_2M
        return hong_points(sample, rotate=self.rotate, centre=many or self.scheme == "2m+1")

    def day_points(self, sample: Floats) -> Weighted:
        """Days as they were drawn. A day has about a hundred variables, so Hong's points for it would lie ten
        deviations out: at negative sun, where losses are nothing like those of a real day."""
        return _equally_likely(sample[: _FEWER_DAYS if _variables(sample) > _MANY_VARIABLES else _WHOLE_DAYS])


@dataclass(frozen=True, kw_only=True)
class CorrelatedPointEstimates(PointEstimates):
    """The same along each hour's principal components, for a fleet whose inputs are correlated."""

    rotate: ClassVar[bool] = True
    correlated: bool = True


@dataclass(frozen=True, kw_only=True)
class _WholeDays(Method):
    def hour_points(self, sample: Floats) -> Weighted:
        return _equally_likely(sample)


@dataclass(frozen=True, kw_only=True)
class MonteCarlo(_WholeDays):
    """Every plan is scored on the same `days` random days."""

    days: int = 256
    sampling: Literal["sobol", "random"] = "sobol"

    def whole_days(self, drawn: Days, season: int) -> Floats:
        """Also those drawn for the limits alone: the few that a search can afford give a rough spread."""
        return np.asarray(drawn.values[season])

    def sampling_for(self, seed: int) -> Sampling:
        return Sampling(seed, quasi=self.sampling == "sobol", correlated=self.correlated)


@dataclass(frozen=True, kw_only=True)
class History(_WholeDays):
    """Every plan is scored on the real days, up to `days` of them, less the fifth that is held out."""

    def used(self, drawn: Days, season: int) -> Floats:
        return super().used(drawn, season)[: drawn.real[season] or MonteCarlo.days // len(drawn.values)]

    def whole_days(self, drawn: Days, season: int) -> Floats:
        return self.used(drawn, season) if drawn.real[season] else super().used(drawn, season)

    def sampling_for(self, seed: int) -> Sampling:
        return Sampling(seed, correlated=self.correlated, history=True)

    def check(self, uncertain: Uncertain, seed: int) -> None:
        super().check(uncertain, seed)
        for validation in (False, True):
            for group, series in uncertain.measured.items():
                usable_days(group, *series, seed, validation)
            if uncertain.fleet:
                uncertain.fleet.history(validation=validation, seed=seed)


def _equally_likely(sample: Floats) -> Weighted:
    points = sample if np.ptp(sample, axis=0).any() else sample[:1]
    return points, np.full(len(points), 1 / len(points))


def _variables(sample: Floats) -> int:
    return int(np.count_nonzero(np.ptp(sample, axis=0)))


def _mean(sample: Floats) -> Floats:
    """Over the first axis, which is kept. Exact where nothing varies, so that identical hours stay identical."""
    return np.asarray(sample[:1] + (sample - sample[:1]).mean(axis=0))


def make_scenarios(
    uncertain: Uncertain,
    method: Method,
    seed: int,
    ports: Ports | None = None,
    *,
    pooled: bool = False,
    five_minute: bool = False,
) -> Scenarios:
    """With `pooled`, the ports are also worked out for shares other than those drawn.

    With `five_minute`, the stress draws are also made at that step. So they are for a fleet that is the same
    every day, since no validation follows to find its dips.
    """
    drawn = method.draw(uncertain, seed)
    seasons, _, steps, channels = drawn.values.shape
    used = [method.used(drawn, season) for season in range(seasons)]
    hours = [method.hour_points(hour) for season in used for hour in season.swapaxes(0, 1)]
    days, day_weight = _weighted_days(method, drawn)
    stress = method.stress(drawn).swapaxes(1, 2).reshape(seasons * steps, -1, channels)
    fleet, shares = uncertain.fleet, uncertain.shares[: uncertain.stations]
    port_share = port_need = np.zeros(0)
    if fleet and shares.size:
        others = method.sampling_for(seed).draws("ports") if pooled else None
        port_share, port_need = (ports or Ports()).curve(fleet, shares, drawn.peak_ports, others)
    discharged_kwh = fleet.discharged_kwh_per_day(correlated=method.correlated) if fleet else 0.0
    scenarios = Scenarios(
        steps=steps,
        charger_kw=float(fleet.charger_kw) if fleet else 0.0,
        visits_per_day=fleet.visits_per_day if fleet else None,
        channel=np.array(["constant", "background", "pv", *(f"station {i + 1}" for i in range(shares.size))]),
        hour_weight=np.repeat(drawn.season_weight / steps, steps),
        points=np.vstack([points for points, _ in hours]),
        point_hour=np.repeat(np.arange(len(hours)), [len(weight) for _, weight in hours]),
        point_weight=np.concatenate([weight for _, weight in hours]),
        stress=stress if np.ptp(stress, axis=1).any() else stress[:, :1],
        days=days,
        day_weight=day_weight,
        share=shares,
        port_share=port_share,
        port_need=port_need,
        discharged_kwh_per_day=discharged_kwh,
    )
    if uncertain.stations and (five_minute or not uncertain.is_random):
        return replace(scenarios, five_minute=_five_minute_stress(uncertain, method, seed))
    return scenarios


def _weighted_days(method: Method, drawn: Days) -> Weighted:
    """The days of all seasons, as (days, steps, channels), and their weights."""
    samples = [method.whole_days(drawn, season) for season in range(len(drawn.values))]
    days, weights = zip(*(method.day_points(each.reshape(len(each), -1)) for each in samples), strict=True)
    weight = np.concatenate([each * share for each, share in zip(weights, drawn.season_weight, strict=True)])
    return np.vstack(days).reshape(-1, *drawn.values.shape[2:]), weight


def _five_minute_stress(uncertain: Uncertain, method: Method, seed: int) -> Floats:
    count = method.stress_days if uncertain.is_random else 1
    days = method.stress(uncertain.draw(count, method.sampling_for(seed), SUBSTEPS))
    seasons, draws, _, channels = days.shape
    by_hour = days.reshape(seasons, draws, -1, SUBSTEPS, channels).swapaxes(1, 2)
    return by_hour.reshape(-1, draws, SUBSTEPS, channels)
