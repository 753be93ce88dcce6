"""Small named functions of a batch of plans, each with a unit and a sense."""

from ..hooks import hookimpl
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


@hookimpl
def evcs_objectives() -> dict[str, type]:
    return STANDARD
