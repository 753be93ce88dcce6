"""Vehicles that stop between trips to charge, or to sell what they can spare (Pal et al. 2023, 2.3.1)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..errors import require
from .sessions import Sessions, VehicleFleet


@dataclass(frozen=True)
class TruncatedNormal:
    """A normal distribution with this `mean` and `sd`, cut to the range from `min` to `max`."""

    mean: float
    sd: float
    min: float | None = None
    max: float | None = None

    def check(self, option: str) -> None:
        low, high = self.range
        require(self.sd >= 0, f"{option}.sd", self.sd, "0 or more")
        require(low <= self.mean <= high, f"{option}.mean", self.mean, f"between min and max ({low}, {high})")

    @property
    def range(self) -> tuple[float, float]:
        return -np.inf if self.min is None else self.min, np.inf if self.max is None else self.max

    def quantile(self, probability: Floats) -> Floats:
        from scipy.special import ndtr, ndtri

        if self.sd == 0:
            return np.full(probability.shape, float(self.mean))
        below, above = ndtr((np.array(self.range) - self.mean) / self.sd)
        values: Floats = self.mean + self.sd * ndtri(below + probability * (above - below))
        return np.clip(values, *self.range)


@dataclass(frozen=True)
class VehicleType:
    battery_kwh: float
    range_km: float
    share: float


@dataclass(frozen=True, kw_only=True)
class BatteryFleet(VehicleFleet):
    """Vehicles of a few types, whose state of charge stays between `soc_min` and `soc_max` (Eq. 15)."""

    types: dict[str, VehicleType]
    charge_efficiency: float
    soc_min: float
    soc_max: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, kind in self.types.items():
            valid = kind.battery_kwh > 0 and kind.range_km > 0 and kind.share >= 0
            require(
                valid, f"fleet.types.{name}", kind, "a positive battery and range, and a share of 0 or more"
            )
        total = round(sum(kind.share for kind in self.types.values()), 6)
        require(total == 1, "the sum of fleet.types.*.share", total, "1")
        require(
            0 < self.charge_efficiency <= 1, "fleet.charge_efficiency", self.charge_efficiency, "in (0, 1]"
        )
        limits = self.soc_min, self.soc_max
        require(
            0 <= self.soc_min < self.soc_max <= 1, "fleet.soc_min, soc_max", limits, "rising, within 0 to 1"
        )

    def batteries(self, uniform: Floats) -> tuple[Floats, Floats]:
        """Each vehicle's battery in kWh and range in km."""
        kwh, km, share = np.array([(t.battery_kwh, t.range_km, t.share) for t in self.types.values()]).T
        drawn = np.searchsorted(np.cumsum(share)[:-1], uniform, side="right")
        return kwh[drawn], km[drawn]


@dataclass(frozen=True, kw_only=True)
class TripFleet(BatteryFleet):
    """Each vehicle stops once a day, and leaves with the charge that the rest of its day needs."""

    inputs: ClassVar[tuple[str, ...]] = ("arrival_hour", "arrival_soc", "daily_km", "trip_km", "type")

    arrival_hour: TruncatedNormal
    arrival_soc: TruncatedNormal
    daily_km: TruncatedNormal
    trip_km: TruncatedNormal
    discharge_kw: float
    """0 turns vehicle-to-grid off."""
    discharge_efficiency: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in self.inputs[:-1]:
            getattr(self, name).check(f"fleet.{name}")
        require(
            self.arrival_soc.mean <= 1, "fleet.arrival_soc.mean", self.arrival_soc.mean, "a fraction of 1"
        )
        require(self.discharge_kw >= 0, "fleet.discharge_kw", self.discharge_kw, "0 or more")
        efficiency = self.discharge_efficiency
        require(0 < efficiency <= 1, "fleet.discharge_efficiency", efficiency, "in (0, 1]")

    def traits(self, uniform: Floats) -> dict[str, Floats]:
        return super().traits(uniform) | {
            "arrival_soc": self.arrival_soc.quantile(uniform[1]),
            "remaining_km": self.daily_km.quantile(uniform[2]) - self.trip_km.quantile(uniform[3]),
        }

    def sessions(self, uniform: Floats) -> Sessions:
        battery_kwh, range_km = self.batteries(uniform[4])
        still_to_drive_km = self.daily_km.quantile(uniform[2]) - self.trip_km.quantile(uniform[3])  # Eq. 20
        leaving = np.clip(still_to_drive_km / range_km + self.soc_min, self.soc_min, self.soc_max)  # Eq. 19
        arriving = np.clip(self.arrival_soc.quantile(uniform[1]), self.soc_min, self.soc_max)
        stored_kwh = (leaving - arriving) * battery_kwh  # Eq. 18
        hours_per_kwh_out = self.discharge_efficiency / self.discharge_kw if self.discharge_kw else 0.0
        hours_per_kwh = np.where(  # Eqs. 17 and 24
            stored_kwh > 0, 1 / (self.charge_efficiency * self.charger_kw), -hours_per_kwh_out
        )
        kw = np.where(stored_kwh > 0, self.charger_kw, -self.discharge_kw).astype(float)
        return Sessions(self.arrival_hour.quantile(uniform[0]), stored_kwh * hours_per_kwh, kw)
