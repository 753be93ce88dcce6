"""A Beta distribution of irradiance for each hour of the day (Pal et al. 2023, Eq. 31)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..uncertainty.copula import correlated, score_correlation


@dataclass(frozen=True, eq=False)
class HourlyBeta:
    """By hour. An hour that never varies, as at night, has `a` and `b` of 0 and is always `scale_w_m2`."""

    a: Floats
    b: Floats
    scale_w_m2: Floats
    correlation: Floats
    """Between the hours' normal scores: cloudy hours come together, which a day's spread depends on."""

    def days(self, uniform: Floats, states: int | None = None) -> Floats:
        """Irradiance in W/m² from uniform numbers of shape (days, 24).

        With `states`, an hour's range is cut into that many equal parts, each of which counts as its middle
        with the probability that the Beta gives it (Tripathy et al. 2023, Eq. 11).
        """
        from scipy.special import betaincinv

        varies = self.a > 0
        fraction = np.ones(uniform.shape)
        probability = correlated(uniform, self.correlation)[:, varies]
        fraction[:, varies] = betaincinv(self.a[varies], self.b[varies], probability)
        if states:
            fraction[:, varies] = (np.minimum(fraction[:, varies] * states // 1, states - 1) + 0.5) / states
        return fraction * self.scale_w_m2


def fit_beta(w_m2: Floats) -> HourlyBeta:
    """Match each hour's mean and variance over (days, 24), on a range from 0 to its highest value."""
    scale = np.nanmax(w_m2, axis=0)
    fraction = w_m2 / np.where(scale > 0, scale, 1)
    mean, variance = np.nanmean(fraction, axis=0), np.nanvar(fraction, axis=0)
    varies = variance > 1e-12
    # An hour that is only ever dark or at its highest has the greatest possible variance, where a + b is 0.
    size = np.where(varies, np.maximum(mean * (1 - mean) / np.where(varies, variance, 1) - 1, 1e-2), 0)
    return HourlyBeta(mean * size, (1 - mean) * size, scale, score_correlation(w_m2))
