"""Small named functions of a batch of plans, each with a unit and a sense."""

from collections.abc import Mapping

from ..hooks import Objective, hookimpl
from .electrical import EnergyLoss, Loss, VoltageDeviation
from .land import LandCost, Weightage

STANDARD: dict[str, type] = {
    "loss_kw": Loss,
    "energy_loss_kwh": EnergyLoss,
    "voltage_deviation_pu": VoltageDeviation,
    "weightage": Weightage,
    "land_cost": LandCost,
}
"""Reported for every plan to which they apply, whether the study optimises them or not."""


def reported(objectives: Mapping[str, Objective]) -> dict[str, Objective]:
    """The standard objectives, and a study's own."""
    return {name: cls() for name, cls in STANDARD.items()} | dict(objectives)


@hookimpl
def evcs_objectives() -> dict[str, type]:
    return STANDARD
