"""Distributions of daily distance and last arrival, fitted to weighted vehicle-days."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import require

_RADIANS_PER_HOUR = np.pi / 12
_EVEN_SD_H = 24.0  # a wrapped normal this wide is uniform to eight digits


@dataclass(frozen=True)
class Lognormal:
    """The logarithm is normal with this mean and SD (Tripathy et al. 2023, Eq. 1)."""

    log_mean: float
    log_sd: float

    @classmethod
    def fitted(cls, values: Floats, weight: Floats) -> "Lognormal":
        """By weighted maximum likelihood."""
        logs = np.log(values)
        mean = np.average(logs, weights=weight)
        return cls(float(mean), float(np.sqrt(np.average((logs - mean) ** 2, weights=weight))))

    def check(self, option: str) -> None:
        require(abs(self.log_mean) <= 10, f"{option}.log_mean", self.log_mean, "a logarithm, from -10 to 10")
        require(0 <= self.log_sd <= 10, f"{option}.log_sd", self.log_sd, "of a logarithm, from 0 to 10")

    @property
    def mean(self) -> float:
        return float(np.exp(self.log_mean + self.log_sd**2 / 2))

    def quantile(self, probability: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(np.exp(self.log_mean + self.log_sd * ndtri(probability)))

    def ks_distance(self, values: Floats, weight: Floats) -> float:
        """Kolmogorov and Smirnov's greatest gap between the weighted and the fitted distribution."""
        from scipy.special import ndtr

        if np.ptp(values) == 0 or self.log_sd == 0:
            return float(np.average(~np.isclose(values, self.mean), weights=weight))
        return max(_gaps(ndtr((np.log(values) - self.log_mean) / self.log_sd), weight))


@dataclass(frozen=True)
class WrappedNormal:
    """A normal distribution of hours, wound round the clock (Tripathy et al. 2023, Eq. 3)."""

    mean: float
    sd: float

    @classmethod
    def fitted(cls, hours: Floats, weight: Floats) -> "WrappedNormal":
        """By the weighted circular mean and SD."""
        resultant = np.average(np.exp(1j * _RADIANS_PER_HOUR * hours), weights=weight)
        sd = np.sqrt(2 * np.log(1 / np.clip(abs(resultant), 1e-300, 1))) / _RADIANS_PER_HOUR
        return cls(float(np.angle(resultant) / _RADIANS_PER_HOUR % 24), float(min(sd, _EVEN_SD_H)))

    def check(self, option: str) -> None:
        require(0 <= self.mean <= 24, f"{option}.mean", self.mean, "an hour from 0 to 24")
        require(0 <= self.sd <= _EVEN_SD_H, f"{option}.sd", self.sd, "in hours, from 0 to 24")

    def quantile(self, probability: Floats) -> Floats:
        """Before wrapping, so that a later hour stays the greater number."""
        from scipy.special import ndtri

        return np.asarray(self.mean + self.sd * ndtri(probability))

    def from_mean(self, hours: Floats) -> Floats:
        """Hours after the mean, from -12 to 12."""
        return (hours - self.mean + 12) % 24 - 12

    def kuiper_distance(self, hours: Floats, weight: Floats) -> float:
        """The greatest gaps above and below, added: unlike KS, the same wherever the clock is cut."""
        from scipy.special import ndtr

        offset = self.from_mean(hours)
        if np.ptp(offset) == 0 or self.sd == 0:
            return float(np.average(np.abs(offset) > 1e-9, weights=weight))
        most = int(self.sd / 4) + 1  # turns that reach six SDs
        turns = 24.0 * np.arange(-most, most + 1)[:, None]
        fitted = (ndtr((offset + turns) / self.sd) - ndtr((turns - 12) / self.sd)).sum(axis=0)
        return sum(_gaps(fitted, weight))


def weighted_score_correlation(one: Floats, other: Floats, weight: Floats) -> float:
    """The correlation between the normal scores of weighted ranks; 0 if either side is constant."""
    from scipy.special import ndtri

    if np.ptp(one) == 0 or np.ptp(other) == 0:
        return 0.0
    scores = []
    for values in (one, other):
        index, mass = _masses(values, weight)
        score = ndtri((np.cumsum(mass) - mass / 2).clip(1e-15, 1 - 1e-15))[index]
        scores.append(score - np.average(score, weights=weight))
    x, y = scores
    spread = np.sqrt((weight * x * x).sum() * (weight * y * y).sum())
    return float(np.clip((weight * x * y).sum() / spread, -1, 1))


def _masses(values: Floats, weight: Floats) -> tuple[Ints, Floats]:
    """Each value's place among the distinct ones, and each distinct one's share of the weight."""
    index = np.unique(values, return_inverse=True)[1]
    return index, np.asarray(np.bincount(index, weight) / weight.sum())


def _gaps(fitted: Floats, weight: Floats) -> tuple[float, float]:
    """How far the observed distribution gets above and below the fitted one, given at each observation."""
    mass = _masses(fitted, weight)[1]
    above = np.cumsum(mass) - np.unique(fitted)
    return float(above.max()), float((mass - above).max())
