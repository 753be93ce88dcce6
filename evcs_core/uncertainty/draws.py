"""The uniform numbers from which every random day is made."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from ..arrays import Floats

_EDGE = 2.0**-53  # keeps quantile functions finite
_MOST_QUASI = 4096  # numbers a day; setting up more costs seconds, and gains little in so many dimensions


def stream(seed: int, *names: object) -> np.random.Generator:
    """An independent generator for each purpose, so that adding PV does not change the vehicles' days."""
    key = tuple(crc32(str(name).encode()) for name in names)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def even_points(count: int, width: int) -> Floats:
    """Points spread evenly through the unit cube, by steps of powers of the generalised golden ratio.

    For a few dimensions they do as well as Sobol's, whose library takes half a second to import.
    """
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (width + 1))
    return np.maximum((0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, width + 1)) % 1, _EDGE)


@dataclass(frozen=True)
class Draws:
    rng: np.random.Generator
    quasi: bool = False
    """Spread the days evenly, by a scrambled Sobol' sequence."""
    correlated: bool = False
    """Impose the correlations that the fleet states between its inputs."""

    def blocks(self, days: int, width: int, at_once: int) -> Iterator[Floats]:
        """`width` numbers in (0, 1) for each day, `at_once` days at a time."""
        even = min(width, _MOST_QUASI) if self.quasi else 0
        if even:
            from scipy.stats import qmc

            sequence = qmc.Sobol(even, rng=self.rng)
        for first in range(0, days, at_once):
            block = self.rng.random((min(at_once, days - first), width))
            if even:
                with warnings.catch_warnings(action="ignore"):  # it prefers a power of two, but takes any
                    block[:, :even] = sequence.random(len(block))
            yield np.maximum(block, _EDGE)

    def uniform(self, days: int, width: int) -> Floats:
        return next(self.blocks(days, width, days))
