"""The charging that outages prevent, and its cost (Bilal and Rizwan 2023, Eqs. 24 and 25)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, variable
from ..model import Model
from ..siting.plans import STATION, Plans
from .supply import HOURS_A_YEAR


@dataclass(frozen=True, eq=False)
class Reliability:
    """Of one plan's stations."""

    lower_bound: bool
    """Every side branch is taken to be fused, so real outages are at least these."""
    line_km: Floats = variable("station", "km", "line between the substation and the station")
    estimated: Bools = variable("station", "1", "whether lengths were estimated from impedance")
    unavailability: Floats = variable("station", "1", "share of the time with no supply")
    outage_hours: Floats = variable("station", "h/year", "time with no supply")
    uncharged_kwh: Floats = variable("station", "kWh", "energy not charged, over the horizon")
    charging_cost_loss: Floats = variable("station", "currency", "its cost, over the horizon")


def own_line_km(model: Model, plans: Plans) -> Floats:
    """(plans, stations): each one's own line to its bus or substation, 0 if none is known."""
    by_site: Floats = np.nan_to_num(np.append(model.sites.connection_km, 0))
    return by_site[plans.site[:, plans.kind == STATION]]


def unavailability(model: Model, plans: Plans) -> Floats:
    """(plans, stations)."""
    at_bus = model.supply.availability[plans.bus[:, plans.kind == STATION]]
    by_rates = np.asarray(1 - at_bus * model.outages.line_availability(own_line_km(model, plans)))
    if not (known := model.outages.site_unavailability):
        return by_rates
    by_site = np.array([*(known.get(name, np.nan) for name in model.sites.name.tolist()), np.nan])
    given = by_site[plans.site[:, plans.kind == STATION]]
    return np.where(np.isnan(given), by_rates, given)


def uncharged_kwh(model: Model, plans: Plans) -> Floats:
    """(plans, stations), over the horizon. The paper's busy hours times capacity is a day's energy.

    That is the energy charged: a vehicle that discharges does not make up for one that cannot charge.
    """
    station, scenarios = plans.kind == STATION, model.scenarios
    daily = plans.share * scenarios.charged_kwh_per_day if scenarios.has_fleet else 24 * plans.kw
    return np.asarray(model.costs.horizon_days * daily[:, station] * unavailability(model, plans))


def assess_reliability(model: Model, plan: Plans) -> Reliability:
    bus, out, kwh = (
        plan.bus[0, plan.kind == STATION],
        unavailability(model, plan)[0],
        uncharged_kwh(model, plan)[0],
    )
    return Reliability(
        lower_bound=model.feeder.exists and model.outages.protection == "fused",
        line_km=model.supply.path_km[bus] + own_line_km(model, plan)[0],
        estimated=model.supply.estimated[bus],
        unavailability=out,
        outage_hours=HOURS_A_YEAR * out,
        uncharged_kwh=kwh,
        charging_cost_loss=model.costs.uncharged_per_kwh * kwh,
    )
