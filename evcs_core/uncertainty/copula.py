"""Dependence between inputs that keeps each one's own distribution: the Gaussian copula."""

import numpy as np

from ..arrays import Floats
from .point_estimates import principal_axes


def correlated(uniform: Floats, correlation: Floats) -> Floats:
    """Independent uniform numbers (..., inputs), made to have this correlation between normal scores."""
    from scipy.special import ndtr, ndtri

    variance, axes = principal_axes(correlation)
    scores = np.einsum("...k,jk->...j", ndtri(uniform)[..., : variance.size], axes * np.sqrt(variance))
    return np.asarray(ndtr(scores).clip(2.0**-53, 1 - 2.0**-53))


def score_correlation(observed: Floats) -> Floats:
    """The correlation between the normal scores of (observations, inputs). A gap counts as the median."""
    from scipy.special import ndtri

    ordered = np.sort(observed, axis=0).T
    doubled_rank = np.stack(
        [
            np.searchsorted(column, values, "left") + np.searchsorted(column, values, "right")
            for column, values in zip(ordered, observed.T, strict=True)
        ],
        axis=1,
    )
    present = ~np.isnan(observed)
    scores = ndtri(np.where(present, doubled_rank / (2 * present.sum(axis=0)), 0.5))
    scores -= scores.mean(axis=0)
    length = np.sqrt((scores**2).sum(axis=0))
    scores /= np.where(length > 0, length, 1)
    correlation: Floats = np.einsum("ij,ik->jk", scores, scores)
    np.fill_diagonal(correlation, 1)
    return correlation
