"""Objectives of the power flow."""

from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..siting.plans import STATION, Plans
from .assessment import Assessment


@dataclass(frozen=True)
class Loss:
    """Mean active power lost in the branches."""

    unit: ClassVar[str] = "kW"
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    proportional_to: ClassVar[str] = "loss"
    smooth: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.mean(assessment.loss_kw)


@dataclass(frozen=True)
class EnergyLoss:
    """Energy lost in the branches in a day (Pal et al. 2023, Eq. 1)."""

    unit: ClassVar[str] = "kWh/day"
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    proportional_to: ClassVar[str] = "loss"
    smooth: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        return 24 * assessment.mean(assessment.loss_kw)


@dataclass(frozen=True)
class AddedLoss:
    """The energy lost in a day, less that of the same plan with no stations (Battapothula et al. 2019, Eq. 7)."""

    unit: ClassVar[str] = "kWh/day"
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    smooth: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        plans = assessment.plans
        other = plans.kind != STATION
        rest = Plans(**{spec.name: getattr(plans, spec.name)[..., other] for spec in fields(plans)})
        return 24 * assessment.mean(assessment.loss_kw - replace(assessment, plans=rest).loss_kw)


@dataclass(frozen=True)
class VoltageDeviation:
    """The sum of |1 − V| over the buses and the day's steps (Pal et al. 2023, Eq. 3)."""

    unit: ClassVar[str] = "p.u."
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    proportional_to: ClassVar[str] = "deviation"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.model.scenarios.steps * assessment.mean(assessment.deviation_pu)


@dataclass(frozen=True)
class LossIndex(Loss):
    """PLRI: the loss over that with nothing built (Tripathy et al. 2023, Eq. 13)."""

    unit: ClassVar[str] = "1"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.mean(assessment.loss_kw) / float(assessment.model.baseline[0] or 1)


@dataclass(frozen=True)
class DeviationIndex(VoltageDeviation):
    """VDI: the voltage deviation (Tripathy et al. 2023, Eq. 14) over that with nothing built."""

    unit: ClassVar[str] = "1"

    def __call__(self, assessment: Assessment) -> Floats:
        return assessment.mean(assessment.deviation_pu) / float(assessment.model.baseline[1] or 1)


@dataclass(frozen=True)
class GreatestDeviation:
    """The greatest |1 − V| of any bus, in the worst hour (Battapothula et al. 2019, Eq. 12)."""

    unit: ClassVar[str] = "p.u."
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    of_worst_bus: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        return np.asarray(assessment.hourly(assessment.greatest_deviation_pu).max(axis=1))


@dataclass(frozen=True)
class StabilityIndex:
    """The voltage stability index of the weakest bus, in the worst hour (Chakravorty and Das 2001)."""

    unit: ClassVar[str] = "1"
    sense: ClassVar[str] = "max"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    of_worst_bus: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        return np.asarray(assessment.hourly(assessment.stability_index).min(axis=1))
