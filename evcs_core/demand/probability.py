"""A fleet that is given by the chance of charging in each hour."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..errors import require
from .sessions import Sessions, VehicleFleet


@dataclass(frozen=True, kw_only=True)
class ProbabilityFleet(VehicleFleet):
    """Each vehicle comes at most once a day, and charges at full power for `charge_hours`."""

    inputs: ClassVar[tuple[str, ...]] = ("arrival_hour",)

    hourly: tuple[float, ...]
    """For each hour from midnight, the chance that a vehicle arrives in it."""
    charge_hours: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require(len(self.hourly) == 24, "the length of fleet.hourly", len(self.hourly), "24")
        valid = min(self.hourly) >= 0 and sum(self.hourly) <= 1 + 1e-9
        require(valid, "fleet.hourly", list(self.hourly), "chances of 0 or more that add up to at most 1")
        require(
            0 < self.charge_hours <= 24, "fleet.charge_hours", self.charge_hours, "above 0 and at most 24"
        )

    @property
    def visits_per_day(self) -> float:
        return self.count * sum(self.hourly)

    @property
    def peak_arrivals(self) -> float:
        return self.count * max(self.hourly)

    def sessions(self, uniform: Floats) -> Sessions:
        so_far = np.r_[0, np.cumsum(self.hourly)]
        hours = np.where(uniform[0] < so_far[-1] + 1e-9, float(self.charge_hours), 0.0)
        return Sessions(
            np.interp(uniform[0], so_far, np.arange(25)), hours, np.full(hours.shape, self.charger_kw)
        )
