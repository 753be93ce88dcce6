"""Objectives of the power flow."""

from dataclasses import dataclass
from typing import ClassVar

from ..arrays import Floats
from .assessment import Assessment


@dataclass(frozen=True)
class Loss:
    """Mean active power lost in the branches."""

    unit: ClassVar[str] = "kW"
    sense: ClassVar[str] = "min"
    proportional_to: ClassVar[str] = "loss"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.mean(assessment.loss_kw)


@dataclass(frozen=True)
class EnergyLoss:
    """Energy lost in the branches in a day (Pal et al. 2023, Eq. 1)."""

    unit: ClassVar[str] = "kWh/day"
    sense: ClassVar[str] = "min"
    proportional_to: ClassVar[str] = "loss"

    def __call__(self, assessment: Assessment) -> Floats:
        return 24 * assessment.mean(assessment.loss_kw)


@dataclass(frozen=True)
class VoltageDeviation:
    """The sum of |1 − V| over the buses and the day's steps (Pal et al. 2023, Eq. 3)."""

    unit: ClassVar[str] = "p.u."
    sense: ClassVar[str] = "min"
    proportional_to: ClassVar[str] = "deviation"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.model.scenarios.steps * assessment.mean(assessment.deviation_pu)
