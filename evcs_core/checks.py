"""What is refused or remarked on before any work, once the feeder and the sites are read."""

from decimal import Decimal
from math import prod
from typing import get_args

import numpy as np

from .errors import InputError, look_up, require
from .grid.diagnosis import doubts
from .grid.feeder import Feeder, looks_per_phase
from .limits.allowance import allowance
from .objectives.needs import lacking
from .roads.access import check_size
from .roads.graph import Roads
from .siting.sites import Sites
from .siting.sizing import Sizing
from .study import AssetName, Study
from .uncertainty.days import Uncertain

MOST_MOVES = 10_000_000  # units × candidates, for each of which a search holds predictions
MOST_RECORDED = 100_000_000  # budget × variables, which is 0.8 GB


def check_feeder(study: Study, feeder: Feeder) -> tuple[str, ...]:
    """What the user should know of how the feeder was read. One that has no solution is refused."""
    allowance(feeder, study.limits, np.full(1, study.load.scale))
    per_phase = (
        "The base voltages look like line voltages over √3. If the file's powers are per phase, "
        "add network.per_phase=true."
    )
    return feeder.notes + doubts(feeder) + (per_phase,) * looks_per_phase(feeder)


def check_scoring(study: Study, feeder: Feeder, sites: Sites, roads: Roads | None) -> None:
    """Refuse, before any work, objectives that these inputs cannot give."""
    if roads:
        check_size(roads, sites)
    named = dict.fromkeys(filter(None, sites.name.tolist()))
    for site in study.reliability.site_unavailability:
        look_up(named, site, "site", "reliability.site_unavailability")
    has_ports = bool(study.fleet or study.stations.port_kw or not study.stations.count)
    lacks = lacking(feeder, sites, has_roads=roads is not None, has_ports=has_ports)
    for name, objective in study.objectives.items():
        for what, remedy in (lacks[need] for need in getattr(objective, "needs", ()) if need in lacks):
            raise InputError(f"'{name}' needs {what}.", "objectives", remedy)


def check_sampling(study: Study, uncertain: Uncertain) -> None:
    """Refuse, before any work, days that cannot be drawn or would not fit in memory."""
    study.uncertainty.check(uncertain, study.search.seed)
    if uncertain.fleet:
        study.ports.check(uncertain.fleet)
    if uncertain.stations and study.limits.resolution == "five_minute":
        study.uncertainty.check_five_minutes(uncertain)


def check_search(study: Study, feeder: Feeder, sites: Sites) -> None:
    """Refuse, before any work, a study that cannot be planned on this feeder and these sites."""
    placed = [asset for layer in study.active_layers.values() for asset in layer.assets]
    for asset in get_args(AssetName):
        if study.units(asset).count and placed.count(asset) != 1:
            cause = f"'{asset}' is placed by {placed.count(asset)} layers."
            raise InputError(cause, "layers", "List it once, in layers.upper.assets or layers.lower.assets.")
    if not placed and (study.layers.upper.assets or study.layers.lower.assets):
        raise InputError(
            "there is nothing to place.",
            study.name,
            "Set stations.count, dg.count or capacitors.count above 0.",
        )
    study.stations.check(has_fleet=study.fleet is not None, has_roads=study.roads is not None)
    for asset in {"dg", "capacitors"}.intersection(placed if not feeder.exists else ()):
        raise InputError("these need a feeder.", f"{asset}.count", "Choose one with network=.")
    for asset in placed:
        _check_scale(study, asset, feeder, sites)
    for name in getattr(study.search.selection, "weights", ()):
        look_up(study.objectives, name, "objective", "selection.weights")
    for name, layer in (study.active_layers | study.searches).items():
        option = f"layers.{name}.objectives"
        distinct = 0 < len(layer.objectives) == len(set(layer.objectives))
        require(distinct, option, list(layer.objectives), "one or more different objectives")
        study.search.weights(list(layer.objectives))
    if most := getattr(study.search.optimizer, "most_choices", None):
        _check_choices(study, feeder, sites, most)


def _check_choices(study: Study, feeder: Feeder, sites: Sites, most: int) -> None:
    for layer in (study.searches if study.layers.mode == "joint" else study.active_layers).values():
        units = [study.units(asset) for asset in layer.assets]
        choices = prod(each.candidates(feeder, sites).choices(each.count) for each in units)
        if choices > most:
            cause = f"{Decimal(choices):.2e} choices of sites are too many to score: the most is {most:,}."
            raise InputError(cause, "optimizer", "Use optimizer=auto, or fewer units or candidates.")


def _check_scale(study: Study, asset: AssetName, feeder: Feeder, sites: Sites) -> None:
    units = study.units(asset)
    places = sites.bus.size if asset == "stations" else feeder.bus_ids.size
    places = min(places, len(units.buses or ()) or places)
    if units.count * places > MOST_MOVES:
        cause = f"{units.count:,} units on {places:,} candidates are more than {MOST_MOVES:,} pairs."
        raise InputError(
            cause, f"{asset}.count", f"Reduce {asset}.count, or list candidates in {asset}.buses."
        )
    units.candidates(feeder, sites)
    sized = isinstance(units.sizes(feeder), Sizing) or (
        asset == "stations" and study.stations.shares == "chosen"
    )
    most = MOST_RECORDED // (units.count * (1 + sized))
    if getattr(study.search.optimizer, "budgeted", True):
        expected = f"at most {most:,} for {units.count:,} units, since every plan is recorded"
        require(study.search.budget <= most, "budget", study.search.budget, expected)
