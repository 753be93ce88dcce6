"""An objective: one value for each plan of a batch."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

import evcs_core

HOURS_PER_YEAR = 8760


@dataclass(frozen=True)
class LossBill:
    """What a year's lost energy costs."""

    unit: ClassVar[str] = "currency/year"
    sense: ClassVar[str] = "min"

    price_per_kwh: float = 0.1

    def __call__(self, assessment: evcs_core.Assessment) -> NDArray[np.float64]:
        return self.price_per_kwh * HOURS_PER_YEAR * assessment.mean(assessment.loss_kw)
