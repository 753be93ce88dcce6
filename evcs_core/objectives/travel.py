"""Objectives of the drivers' way to the nearest station."""

from dataclasses import dataclass
from typing import ClassVar

from ..arrays import Floats
from ..costs import DAYS_A_YEAR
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


@dataclass(frozen=True)
class MeanDistance(_Travel):
    """The mean way to the nearest station."""

    unit: ClassVar[str] = "km"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.served.mean_km


@dataclass(frozen=True)
class TravelEnergyCost(_Travel):
    """The energy spent on the way (Battapothula et al. 2019, Eq. 5; Bilal and Rizwan 2023, Eq. 6)."""

    unit: ClassVar[str] = "currency/year"
    time_base: ClassVar[str] = "year"

    def __call__(self, assessment: Assessment) -> Floats:
        costs = assessment.model.costs
        return _km_a_year(assessment) / costs.driving_km_per_kwh * costs.electricity_per_kwh


@dataclass(frozen=True)
class TravelTimeCost(_Travel):
    """The time spent on the way, priced by the km (Bilal and Rizwan 2023, Eq. 7)."""

    unit: ClassVar[str] = "currency/year"
    time_base: ClassVar[str] = "year"

    def __call__(self, assessment: Assessment) -> Floats:
        return _km_a_year(assessment) * assessment.model.costs.driving_per_km


def _km_a_year(assessment: Assessment) -> Floats:
    """If no fleet counts its visits, the weights are visits a day."""
    access, visits = assessment.model.access, assessment.model.scenarios.visits_per_day
    assert access
    return (
        DAYS_A_YEAR * (float(access.weight.sum()) if visits is None else visits) * assessment.served.mean_km
    )
