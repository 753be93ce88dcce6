"""Objectives of the drivers' way to the nearest station."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from ..arrays import Floats
from ..costs import DAYS_A_YEAR, Costs
from .assessment import Assessment


@dataclass(frozen=True)
class _Travel:
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("roads",)
    smooth: ClassVar[bool] = True


@dataclass(frozen=True)
class Coverage(_Travel):
    """The demand within roads.service_km of a station (Muthukannan and Karthikaikannan 2022, Eq. 1)."""

    unit: ClassVar[str] = "%"
    sense: ClassVar[str] = "max"

    def __call__(self, assessment: Assessment) -> Floats:
        return 100 * assessment.served.covered

    def by_point(self, assessment: Assessment) -> Floats:
        access, trips = assessment.model.access, assessment.trips
        assert access
        within = (trips.station >= 0) & (trips.km <= access.service_km * (1 + 1e-12))
        return 100 * assessment.point_share * within

    def by_station(self, assessment: Assessment) -> Floats:
        return assessment.at_nearest(self.by_point(assessment))


@dataclass(frozen=True)
class MeanDistance(_Travel):
    """The mean way to the nearest station."""

    unit: ClassVar[str] = "km"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.served.mean_km


@dataclass(frozen=True)
class _TravelCost(_Travel, ABC):
    unit: ClassVar[str] = "currency/year"
    time_base: ClassVar[str] = "year"

    @abstractmethod
    def _price(self, km: Floats, costs: Costs) -> Floats: ...

    def __call__(self, assessment: Assessment) -> Floats:
        km = DAYS_A_YEAR * assessment.visits_per_day * assessment.served.mean_km
        return self._price(km, assessment.model.costs)

    def by_point(self, assessment: Assessment) -> Floats:
        km = DAYS_A_YEAR * assessment.visits_per_day * assessment.point_share * assessment.trips.km
        return self._price(km, assessment.model.costs)

    def by_station(self, assessment: Assessment) -> Floats:
        return assessment.at_nearest(self.by_point(assessment))


@dataclass(frozen=True)
class TravelEnergyCost(_TravelCost):
    """The energy spent on the way (Battapothula et al. 2019, Eq. 5; Bilal and Rizwan 2023, Eq. 6)."""

    def _price(self, km: Floats, costs: Costs) -> Floats:
        return km / costs.driving_km_per_kwh * costs.electricity_per_kwh


@dataclass(frozen=True)
class TravelTimeCost(_TravelCost):
    """The time spent on the way, priced by the km (Bilal and Rizwan 2023, Eq. 7)."""

    def _price(self, km: Floats, costs: Costs) -> Floats:
        return km * costs.driving_per_km
