"""The uniform numbers from which every random day is made."""

from collections.abc import Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from ..arrays import Floats

_EDGE = 2.0**-53  # keeps quantile functions finite


def stream(seed: int, *names: object) -> np.random.Generator:
    """An independent generator for each purpose, so that adding PV does not change the vehicles' days."""
    key = tuple(crc32(str(name).encode()) for name in names)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


@dataclass(frozen=True)
class Draws:
    rng: np.random.Generator

    def blocks(self, days: int, width: int, at_once: int) -> Iterator[Floats]:
        """`width` numbers in (0, 1) for each day, `at_once` days at a time."""
        for first in range(0, days, at_once):
            yield np.maximum(self.rng.random((min(at_once, days - first), width)), _EDGE)

    def uniform(self, days: int, width: int) -> Floats:
        return next(self.blocks(days, width, days))
