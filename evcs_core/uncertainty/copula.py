"""Dependence between inputs that keeps each one's own distribution: the Gaussian copula."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError, look_up, require
from .point_estimates import principal_axes


def correlation_matrix(
    inputs: Sequence[str], pairs: Mapping[str, Mapping[str, float]], option: str
) -> Floats:
    """The matrix of a user's pairs, if any inputs can have it."""
    matrix, index = np.eye(len(inputs)), {name: at for at, name in enumerate(inputs)}
    for one, row in pairs.items():
        for other, value in row.items():
            i, j = (look_up(index, name, "input", option) for name in (one, other))
            agrees = pairs.get(other, {}).get(one, value) == value and (i != j or value == 1)
            require(
                abs(value) <= 1 and agrees, f"{option}.{one}.{other}", value, "from -1 to 1, and symmetric"
            )
            matrix[i, j] = matrix[j, i] = value
    if pairs and (least := np.linalg.eigvalsh(matrix)[0]) < -1e-9:
        cause = f"no inputs can have these correlations at once (the matrix has the eigenvalue {least:.3f})."
        raise InputError(cause, option, "Weaken them, or also give the pairs that they imply.")
    return matrix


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


def days_like(observed: Floats, uniform: Floats) -> Floats:
    """New days with each hour's observed distribution and the hours' correlation, from (days, 24) of both."""
    ordered, count = np.sort(observed, axis=0), (~np.isnan(observed)).sum(axis=0)
    rank = (correlated(uniform, score_correlation(observed)) * count - 0.5).clip(0, count - 1)
    low, high = (
        np.take_along_axis(ordered, way(rank).astype(np.int64), axis=0) for way in (np.floor, np.ceil)
    )
    return np.asarray(low + rank % 1 * (high - low))
