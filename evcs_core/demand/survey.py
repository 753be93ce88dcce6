"""A fleet that drives as the vehicles of a travel survey did."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal

import numpy as np

from ..errors import InputError, look_up, require
from .fleet import Fleet, FleetSource
from .home_charging import (
    FittedHomeFleet,
    FittedSurveyFleet,
    HomeFleet,
    ResampledHomeFleet,
    charger_power_kw,
)
from .travel_fit import Lognormal, WrappedNormal, weighted_score_correlation
from .trips import VehicleType
from .vehicle_days import VEHICLE_CLASSES, VehicleDays, merged

_FLEET_OPTIONS = tuple(spec.name for spec in fields(HomeFleet))


@dataclass(frozen=True, kw_only=True)
class SurveySource(FleetSource):
    """The survey gives distances and arrivals; the options of a `HomeFleet` give the rest."""

    record: ClassVar[type[Any]] = VehicleDays
    after_reading: ClassVar[tuple[str, ...]] = (*_FLEET_OPTIONS, "vehicle_classes", "days", "sampling")

    vehicles: int = 200
    charger_level: int = 2
    charger_kw: float | None = None  # type: ignore[assignment]
    """In place of the level's power."""
    types: dict[str, VehicleType]
    charge_efficiency: float = 0.9
    soc_min: float = 0.2
    soc_max: float = 0.9
    correlation: dict[str, dict[str, float]] = field(default_factory=dict)
    """A fit has the measured one between `daily_km` and `arrival_hour`, unless that pair is given."""
    vehicle_classes: str | tuple[str, ...] = VEHICLE_CLASSES
    days: Literal["all", "weekday", "weekend"] = "all"
    sampling: Literal["resample", "fit"] = "resample"

    def __post_init__(self) -> None:
        object.__setattr__(self, "charger_kw", charger_power_kw(self.charger_level, self.charger_kw))
        require(
            self.days in ("all", "weekday", "weekend"), "fleet.days", self.days, "all, weekday or weekend"
        )
        require(self.sampling in ("resample", "fit"), "fleet.sampling", self.sampling, "resample or fit")
        require(self._class_numbers(), "fleet.vehicle_classes", self.vehicle_classes, "at least one class")
        # A fleet checks its own options, and should do so before a large file is read.
        FittedHomeFleet(daily_km=Lognormal(0, 0), arrival_hour=WrappedNormal(0, 0), **self._fleet_options())
        if self.sampling == "resample" and any("arrival_hour" in pair for pair in self._pairs()):
            cause = "a resampled vehicle-day keeps its own arrival, so no correlation can be imposed on it."
            raise InputError(cause, "fleet.correlation", "Leave arrival_hour out, or set fleet.sampling=fit.")

    def load(self) -> VehicleDays:
        return merged(self.read_all("travel"))

    def chosen(self, record: VehicleDays) -> VehicleDays:
        """The vehicle-days of the wanted classes and days."""
        record = record.only(np.isin(record.vehicle_class, self._class_numbers()), "another vehicle class")
        if self.days != "all":
            if len(record) and (record.weekend < 0).all():
                cause = "the survey does not give the day of the week."
                raise InputError(cause, "fleet.days", "Add the column TRAVDAY, or set fleet.days=all.")
            record = record.only(record.weekend == (self.days == "weekend"), f"not on a {self.days}")
        if not len(record):
            cause = "no vehicle-day of the survey is of these classes and days."
            raise InputError(cause, "fleet.vehicle_classes, fleet.days", "Allow more classes or days.")
        return record

    def fleet(self, record: VehicleDays) -> Fleet:
        surveyed, options = self.chosen(record), self._fleet_options()
        if self.sampling == "resample":
            return ResampledHomeFleet(surveyed=surveyed, **options)
        daily_km, arrival_hour, measured = _fit(surveyed)
        if {"daily_km", "arrival_hour"} not in self._pairs():
            row = self.correlation.get("daily_km", {}) | {"arrival_hour": measured}
            options["correlation"] = self.correlation | {"daily_km": row}
        plain: dict[str, Any] = options | {"correlation": {}}
        observed = ResampledHomeFleet(surveyed=surveyed, **plain)
        return FittedSurveyFleet(daily_km=daily_km, arrival_hour=arrival_hour, observed=observed, **options)

    def describe(self, record: VehicleDays) -> dict[str, Any]:
        """Figures of the chosen vehicle-days, and how well the two distributions fit them."""
        days = self.chosen(record)
        daily_km, arrival_hour, measured = _fit(days)
        return {
            "records": len(days),
            "dropped": sum(days.reading.dropped.values()),
            "trips": int(days.trips.sum()),
            "effective_records": float(days.weight.sum() ** 2 / (days.weight**2).sum()),  # Kish's
            "mean_daily_km": float(np.average(days.distance_km, weights=days.weight)),
            "sampling": self.sampling,
            "fit": {
                "log_km_mean": daily_km.log_mean,
                "log_km_sd": daily_km.log_sd,
                "mean_daily_km": daily_km.mean,
                "distance_ks": daily_km.ks_distance(days.distance_km, days.weight),
                "arrival_mean_hour": arrival_hour.mean,
                "arrival_sd_h": arrival_hour.sd,
                "arrival_kuiper": arrival_hour.kuiper_distance(days.arrival_hour, days.weight),
                "correlation": measured,
            },
        }

    def _fleet_options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FLEET_OPTIONS}

    def _pairs(self) -> list[set[str]]:
        return [{one, other} for one, row in self.correlation.items() for other in row]

    def _class_numbers(self) -> list[int]:
        names = [self.vehicle_classes] if isinstance(self.vehicle_classes, str) else self.vehicle_classes
        numbers = {name: number for number, name in enumerate(VEHICLE_CLASSES)}
        return [look_up(numbers, name.lower(), "vehicle class", "fleet.vehicle_classes") for name in names]


def _fit(days: VehicleDays) -> tuple[Lognormal, WrappedNormal, float]:
    """The two distributions, and the correlation between their normal scores."""
    arrival = WrappedNormal.fitted(days.arrival_hour, days.weight)
    measured = weighted_score_correlation(days.distance_km, arrival.from_mean(days.arrival_hour), days.weight)
    return Lognormal.fitted(days.distance_km, days.weight), arrival, measured
