"""Vehicles that charge once a day, from the end of their last trip (Tripathy et al. 2023, 2.1)."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, require
from ..uncertainty.seasons import held_out
from .fleet import Fleet
from .sessions import Sessions
from .travel_fit import Lognormal, WrappedNormal
from .trips import BatteryFleet
from .vehicle_days import VehicleDays

LEVEL_KW = {1: 1.44, 2: 7.2, 3: 50.0}
"""Usual ratings: 12 A at 120 V, 30 A at 240 V, and a DC fast charger."""


def charger_power_kw(level: int, kw: float | None) -> float:
    require(level in LEVEL_KW, "fleet.charger_level", level, "1, 2 or 3")
    return LEVEL_KW[level] if kw is None else kw


@dataclass(frozen=True, kw_only=True)
class HomeFleet(BatteryFleet):
    """Each vehicle sets out at `soc_max`, and charges back to it. The last of the `inputs` is its type."""

    charger_level: int = 2
    charger_kw: float | None = None  # type: ignore[assignment]
    """In place of the level's power."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "charger_kw", charger_power_kw(self.charger_level, self.charger_kw))
        super().__post_init__()

    @abstractmethod
    def travel(self, uniform: Floats) -> tuple[Floats, Floats]:
        """Each vehicle's distance in km, and the hour of its last arrival."""

    def arrival_soc(self, distance_km: Floats, range_km: Floats) -> Floats:
        """Eq. 2, counted down from `soc_max` so that short days also use energy."""
        return np.maximum(self.soc_max - distance_km / range_km, self.soc_min)

    def traits(self, uniform: Floats) -> dict[str, Floats]:
        distance_km, range_km = self.travel(uniform)[0], self.batteries(uniform[-1])[1]
        own = {"daily_km": distance_km, "arrival_soc": self.arrival_soc(distance_km, range_km)}
        return super().traits(uniform) | own

    def sessions(self, uniform: Floats) -> Sessions:
        distance_km, arrival_hour = self.travel(uniform)
        battery_kwh, range_km = self.batteries(uniform[-1])
        stored_kwh = (self.soc_max - self.arrival_soc(distance_km, range_km)) * battery_kwh
        kw = np.full(stored_kwh.shape, self.charger_kw, dtype=float)
        return Sessions(arrival_hour, stored_kwh / (self.charge_efficiency * kw), kw)


@dataclass(frozen=True, kw_only=True)
class FittedHomeFleet(HomeFleet):
    """Lognormal distances and wrapped-normal arrivals."""

    inputs: ClassVar[tuple[str, ...]] = ("daily_km", "arrival_hour", "type")

    daily_km: Lognormal
    arrival_hour: WrappedNormal

    def __post_init__(self) -> None:
        super().__post_init__()
        self.daily_km.check("fleet.daily_km")
        self.arrival_hour.check("fleet.arrival_hour")

    def travel(self, uniform: Floats) -> tuple[Floats, Floats]:
        return self.daily_km.quantile(uniform[0]), self.arrival_hour.quantile(uniform[1])


@dataclass(frozen=True, kw_only=True)
class ResampledHomeFleet(HomeFleet):
    """Surveyed vehicle-days, drawn by weight. The input `daily_km` picks one, and its arrival comes along."""

    inputs: ClassVar[tuple[str, ...]] = ("daily_km", "type")

    surveyed: VehicleDays = field(repr=False)

    @cached_property
    def _by_distance(self) -> tuple[Ints, Floats]:
        """The vehicle-days from shortest to longest, and the shares of the weight that part them."""
        days = self.surveyed
        order = np.lexsort((days.weight, days.arrival_hour, days.distance_km))
        return order, np.cumsum(days.weight[order])[:-1] / days.weight.sum()

    def travel(self, uniform: Floats) -> tuple[Floats, Floats]:
        order, cuts = self._by_distance
        drawn = order[np.searchsorted(cuts, uniform[0], side="right")]
        return self.surveyed.distance_km[drawn], self.surveyed.arrival_hour[drawn]

    def history(self, *, validation: bool, seed: int) -> Fleet:
        if (count := len(self.surveyed)) < 5:
            cause = f"a fifth of the vehicle-days cannot be held out, as there are only {count}."
            raise InputError(cause, "uncertainty=history", "Give more, or use uncertainty=monte_carlo.")
        kept = held_out(np.arange(count), seed) == validation
        return replace(self, surveyed=self.surveyed.only(kept, "in the other part of the history"))


@dataclass(frozen=True, kw_only=True)
class FittedSurveyFleet(FittedHomeFleet):
    """A fit that keeps the vehicle-days behind it, for its `history`."""

    observed: ResampledHomeFleet = field(repr=False)

    def history(self, *, validation: bool, seed: int) -> Fleet:
        observed = replace(self.observed, vehicles=self.vehicles, penetration=self.penetration)
        return observed.history(validation=validation, seed=seed)
