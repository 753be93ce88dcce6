"""Hong's (1998) point estimates: a few weighted points with the moments of a sample.

The points lie far out in the tails, even beyond what is physically possible. They give moments, and
are never used to test limits.
"""

import numpy as np

from ..arrays import Floats
from ..compiled import one_blas_thread


def principal_axes(correlation: Floats) -> tuple[Floats, Floats]:
    """The variances that are not zero, greatest first, and their axes as columns."""
    with one_blas_thread():
        variance, axes = np.linalg.eigh(correlation)
    kept = np.flatnonzero(variance > 1e-10)[::-1]
    axes = axes[:, kept]
    return variance[kept], axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(kept.size)])


def hong_points(sample: Floats, *, rotate: bool = False, centre: bool = False) -> tuple[Floats, Floats]:
    """Points (points, variables) and weights for an equally weighted sample (draws, variables).

    There are 2m points for the m variables that vary, or with `centre` 2m + 1, which match the kurtosis
    too. `rotate` steps along the principal components, and so keeps the variables' covariance.
    """
    varies = np.ptp(sample, axis=0) > 0
    mean = np.where(varies, sample.mean(axis=0), sample[0])
    if not varies.any():
        return mean[None], np.ones(1)
    sd = sample[:, varies].std(axis=0)
    standard = (sample[:, varies] - mean[varies]) / sd
    steps = np.diag(sd)
    if rotate:
        with one_blas_thread():
            variance, axes = principal_axes(standard.T @ standard / len(standard))
            standard, steps = standard @ axes / np.sqrt(variance), (axes * np.sqrt(variance)).T * sd

    m = len(steps)
    square = standard * standard
    skewness = (square * standard).mean(axis=0)
    spread = (square * square).mean(axis=0) - 0.75 * skewness**2 if centre else m + skewness**2 / 4
    location = skewness / 2 + np.sqrt(spread) * np.array([[1], [-1]])
    weight = (1 / np.abs(location) / (location[0] - location[1])).ravel()
    points = np.tile(mean, (2 * m, 1))
    points[:, varies] += (location[:, :, None] * steps).reshape(2 * m, -1)
    if centre:
        return np.vstack([points, mean]), np.r_[weight, 1 - weight.sum()]
    return points, weight
