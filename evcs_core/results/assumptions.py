"""The inputs of a result that nobody measured: those that the study declares, and the defaults that it relied on."""

from collections.abc import Iterator

import numpy as np

from ..costs import Costs
from ..demand.background import FlatLoad
from ..grid.feeder import Feeder
from ..grid.short_circuit import SOURCE_MVA
from ..objectives.money import terms_of
from ..reliability.charging_loss import Reliability
from ..reliability.supply import Outages
from ..roads.graph import Roads
from ..roads.source import RoadSource
from ..siting.plans import DG, STATION
from ..siting.sites import Sites
from ..solar.irradiance import TypicalYear
from ..solar.module import PvModule
from ..study import Study
from .outcome import Outcome

Found = Iterator[tuple[str, str]]
"""Config keys, each with what is assumed of it."""

_RATES = (
    "line_failures_per_km_year",
    "line_repair_hours",
    "transformer_failures_per_year",
    "transformer_repair_hours",
)
_PRICES = {
    "investment_cost": ("station_fixed", "port_per_kw"),
    "electrification_cost": ("line_per_km", "line_per_km_mm2"),
    "dg_cost": ("dg_per_kw", "dg_operation_per_kwh", "dg_maintenance_per_kwh", "inflation", "interest"),
    "loss_cost": ("electricity_per_kwh",),
    "energy_cost": ("electricity_per_kwh",),
    "travel_energy_cost": ("electricity_per_kwh", "driving_km_per_kwh"),
    "travel_time_cost": ("driving_per_km",),
    "charging_cost_loss": ("uncharged_per_kwh",),
}


def assumptions(
    study: Study,
    feeder: Feeder,
    sites: Sites,
    roads: Roads | None,
    outcome: Outcome,
    reliability: Reliability | None,
    *,
    searched: bool,
) -> list[str]:
    """One sentence each, which begins with the config keys that would replace it. Only what the result used."""
    plan = outcome.plan
    stations, has_pv = int((plan.kind == STATION).sum()), bool((plan.technology == "pv").any())
    unused = {
        "solar": not has_pv,
        "dg": DG not in plan.kind,
        "fleet": not stations,
        "load": not feeder.exists,
    }
    defaults = [
        *_of_sun_and_load(study, outcome),
        *(_of_stations(study, feeder, sites, roads, searched and stations > 1) if stations else ()),
        *_of_grid(study, feeder, reliability),
        *_of_prices(study, outcome),
    ]
    found = study.assumptions | {keys: text for keys, text in defaults if keys not in study.assumptions}
    return [f"{keys}: {text}" for keys, text in found.items() if not unused.get(keys.partition(".")[0])]


def _of_sun_and_load(study: Study, outcome: Outcome) -> Found:
    if isinstance(study.solar, TypicalYear):
        yield "solar", "The sun is assumed to be that of a typical year in Greensboro, North Carolina."
    module = "be Canadian Solar CS5P-220M and to " * (study.solar.module == PvModule())
    yield (
        "solar.module",
        f"The panels are assumed to {module}get the irradiance as given, with no inverter loss.",
    )
    if type(study.load) is FlatLoad and outcome.hour_weight.size > 1:
        yield "load", "The feeder's own load is assumed to be the same in every hour of the year."


def _of_stations(
    study: Study, feeder: Feeder, sites: Sites, roads: Roads | None, several_placed: bool
) -> Found:
    if study.sites.synthetic.land_cost or study.sites.synthetic.weightage:
        yield "sites.synthetic", "The sites' figures are made up, at random within the given ranges."
    if several_placed and study.fleet and study.stations.shares == "equal":
        yield (
            "stations.shares",
            "Each station is assumed to serve an equal share of the vehicles, wherever it stands.",
        )
    if several_placed and study.stations.one_per_zone and feeder.exists and not (sites.zone != "").any():
        yield (
            "stations.one_per_zone",
            "The zones are made up, by cutting the feeder into parts of about equal load.",
        )
    if study.roads and roads and not roads.is_graph and study.roads.detour == RoadSource.detour:
        yield "roads.detour", "Drivers are assumed to travel in a straight line."
    if study.roads and study.roads.service_km == RoadSource.service_km:
        yield (
            "roads.service_km",
            f"A station is assumed to cover the demand within {study.roads.service_km:g} km.",
        )


def _of_grid(study: Study, feeder: Feeder, reliability: Reliability | None) -> Found:
    limits, unknown = study.limits, np.isnan(feeder.source_mva[feeder.is_source]).any()
    if limits.short_circuit_ka and limits.source_short_circuit_mva is None and unknown:
        yield (
            "limits.source_short_circuit_mva",
            f"The grid's short-circuit power is assumed to be {SOURCE_MVA:g} MVA.",
        )
    if study.reliability.site_unavailability:
        yield (
            "reliability.site_unavailability",
            "The named sites are assumed to be without supply as often as given.",
        )
    if reliability and any(getattr(study.reliability, name) == getattr(Outages, name) for name in _RATES):
        yield (
            "reliability",
            "Failure rates and repair times that are not set are assumed, from Bilal and Rizwan (2023).",
        )
    if reliability and reliability.estimated.any():
        ohms = study.reliability.line_ohm_per_km
        yield "reliability.line_ohm_per_km", f"Lines of unknown length are assumed to have {ohms:g} ohm a km."


def _of_prices(study: Study, outcome: Outcome) -> Found:
    terms = [term for name, each in study.objectives.items() for term in terms_of(name, each)]
    used = dict.fromkeys(price for name in (*outcome.metrics, *terms) for price in _PRICES.get(name, ()))
    if kept := [name for name in used if getattr(study.costs, name) == getattr(Costs, name)]:
        values = ", ".join(f"{name}={getattr(study.costs, name):g}" for name in kept)
        yield "costs", f"These figures are assumed, with prices in dollars: {values}."
