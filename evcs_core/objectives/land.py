"""Objectives of the stations' sites."""

from dataclasses import dataclass
from typing import ClassVar

from ..arrays import Floats
from .assessment import Assessment, SumOverStations


@dataclass(frozen=True)
class Weightage(SumOverStations):
    """The importance of the stations' sites to drivers (Pal et al. 2023, Eq. 5)."""

    unit: ClassVar[str] = "1"
    sense: ClassVar[str] = "max"
    needs: ClassVar[tuple[str, ...]] = ("weightage",)
    proportional_to: ClassVar[str] = "weightage"
    smooth: ClassVar[bool] = True

    def by_unit(self, assessment: Assessment) -> Floats:
        return assessment.of_sites(assessment.model.sites.weightage)


@dataclass(frozen=True)
class LandCost(SumOverStations):
    """The cost of the stations' land (Pal et al. 2023, Eq. 6)."""

    unit: ClassVar[str] = "currency"
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("land_cost",)
    proportional_to: ClassVar[str] = "land_cost"
    smooth: ClassVar[bool] = True
    time_base: ClassVar[str] = "horizon"

    def by_unit(self, assessment: Assessment) -> Floats:
        return assessment.of_sites(assessment.model.sites.land_cost)
