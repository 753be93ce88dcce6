"""Small named functions of a batch of plans, each with a unit and a sense."""

from collections.abc import Mapping

from ..hooks import Objective, hookimpl
from ..model import Model
from . import electrical, energy, land, money, travel
from .needs import lacking

STANDARD: dict[str, type] = {
    "loss_kw": electrical.Loss,
    "energy_loss_kwh": electrical.EnergyLoss,
    "voltage_deviation_pu": electrical.VoltageDeviation,
    "weightage": land.Weightage,
    "land_cost": land.LandCost,
    "coverage_pct": travel.Coverage,
    "mean_distance_km": travel.MeanDistance,
    "charging_cost_loss": money.ChargingCostLoss,
}
"""Reported for every plan to which they apply, whether the study optimises them or not."""
_OTHERS: dict[str, type] = {
    "added_loss_kwh": electrical.AddedLoss,
    "plri": electrical.LossIndex,
    "vdi": electrical.DeviationIndex,
    "vsi_min": electrical.StabilityIndex,
    "max_voltage_deviation_pu": electrical.GreatestDeviation,
    "investment_cost": money.InvestmentCost,
    "electrification_cost": money.ElectrificationCost,
    "travel_energy_cost": travel.TravelEnergyCost,
    "travel_time_cost": travel.TravelTimeCost,
    "loss_cost": money.LossCost,
    "energy_cost": energy.EnergyCost,
    "dg_cost": money.GeneratorCost,
    "total_cost": money.TotalCost,
}


def reported(objectives: Mapping[str, Objective], model: Model) -> dict[str, Objective]:
    """The standard objectives that apply, and a study's own."""
    lacks = lacking(model.feeder, model.sites, has_roads=model.access is not None)
    standard = {name: cls() for name, cls in STANDARD.items() if not lacks.keys() & getattr(cls, "needs", ())}
    return standard | dict(objectives)


@hookimpl
def evcs_objectives() -> dict[str, type]:
    return STANDARD | _OTHERS
