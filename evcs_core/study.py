"""One setting of the planning question. Every paper and every user's case is one of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from .costs import Costs
from .demand.background import FlatLoad
from .demand.fleet import Fleet, FleetSource
from .demand.ports import Ports
from .grid.feeder import Feeder
from .hooks import Network, Objective
from .inputs.layout import Layout
from .inputs.reading import FileSource
from .limits.hosting import Hosting
from .limits.settings import Limits
from .model import Model
from .registry import registry
from .reliability.supply import Outages
from .results.validation import Validation
from .roads.access import Access, measure_access
from .roads.graph import Roads
from .roads.source import RoadSource
from .search.front import Front
from .search.landscape import PlanLandscape
from .search.layer import Search, search_layer
from .search.nested import NestedLandscape
from .siting.plan_table import GivenPlan
from .siting.plans import STATION, Plans
from .siting.site_table import SiteSource
from .siting.sites import Sites
from .siting.space import PlanSpace
from .siting.stations import Stations
from .siting.units import Capacitors, Generators
from .solar.irradiance import SolarOptions
from .uncertainty.days import Uncertain
from .uncertainty.methods import Method, make_scenarios
from .uncertainty.scenarios import Scenarios

AssetName = Literal["stations", "dg", "capacitors"]


@dataclass(frozen=True, kw_only=True)
class Layer:
    assets: tuple[AssetName, ...] = ()
    objectives: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Layers:
    mode: Literal["sequential", "joint", "nested"] = "sequential"
    upper: Layer = field(default_factory=Layer)
    lower: Layer = field(default_factory=Layer)


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    name: str
    network: Network
    layout: Layout
    roads: RoadSource | None
    sites: SiteSource
    ports: Ports
    hosting: Hosting
    costs: Costs
    reliability: Outages
    stations: Stations
    dg: Generators
    capacitors: Capacitors
    fleet: Fleet | FleetSource | None
    solar: SolarOptions
    load: FlatLoad
    """Or another source with `scale` and `load()`."""
    seasons: int | None
    validation: Validation
    uncertainty: Method
    limits: Limits
    layers: Layers
    objectives: dict[str, Objective]
    """All that the layers name, and any other that is to be reported."""
    search: Search
    assumptions: dict[str, str] = field(default_factory=dict)
    """By config key, a sentence on each input that is known to be assumed, fitted or made up."""

    def units(self, asset: AssetName) -> Stations | Generators | Capacitors:
        found: Stations | Generators | Capacitors = getattr(self, asset)
        return found

    @property
    def searches(self) -> dict[str, Layer]:
        """By name, each search in turn, with all that it places and scores."""
        layers = self.active_layers
        if self.layers.mode == "sequential" or len(layers) < 2:
            return layers
        upper, lower = layers.values()
        objectives = tuple(dict.fromkeys(upper.objectives + lower.objectives))
        return {self.layers.mode: Layer(assets=upper.assets + lower.assets, objectives=objectives)}

    @property
    def active_layers(self) -> dict[str, Layer]:
        """The layers that have something to place, in order."""
        layers = {"upper": self.layers.upper, "lower": self.layers.lower}
        placed = {
            name: tuple(a for a in layer.assets if self.units(a).count) for name, layer in layers.items()
        }
        return {
            name: Layer(assets=placed[name], objectives=layers[name].objectives)
            for name in layers
            if placed[name]
        }

    def needs_sun(self, given: GivenPlan | None) -> bool:
        if given:
            return bool((given.plan.technology == "pv").any())
        return self.dg.count > 0 and self.dg.technology == "pv"

    def sources(self, given: GivenPlan | None) -> dict[str, Any]:
        """By config group, what has to be loaded for `uncertain`."""
        used = {"fleet": isinstance(self.fleet, FleetSource), "solar": self.needs_sun(given), "load": True}
        return {group: getattr(self, group) for group in used if used[group]}

    def uncertain(self, records: Mapping[str, Any], given: GivenPlan | None) -> Uncertain:
        """From what the `sources` loaded. Stations share the fleet equally, unless a given plan says otherwise."""
        fleet = self.fleet.fleet(records["fleet"]) if isinstance(self.fleet, FleetSource) else self.fleet
        shares = np.full(self.stations.count, 1 / max(1, self.stations.count))
        if given and not (self.stations.pooled and shares.size and given.share.size):
            shares = given.share
        seasonal = len(records["load"].date) > 1 or (
            "solar" in records and getattr(self.solar, "seasonal", isinstance(self.solar, FileSource))
        )
        seasons = self.seasons or (4 if seasonal else 1)
        return Uncertain(
            fleet, shares, records.get("solar"), self.solar, records["load"], self.load.scale, seasons
        )

    def scenarios(self, uncertain: Uncertain) -> Scenarios:
        given = uncertain, self.uncertainty, self.search.seed, self.ports
        fine = self.limits.resolution == "five_minute"
        return make_scenarios(*given, pooled=self.stations.pooled, five_minute=fine)

    def own_vehicles(self, model: Model, plan: Plans, uncertain: Uncertain | None) -> Model:
        """The model that gives a plan's spreads and its risk of breaking a limit.

        A search among shares draws the fleet in equal parts, and a fraction of a part varies less than so many
        vehicles would. So a plan with other shares has its stations' own vehicles drawn.
        """
        drawn, shares = model.scenarios.share, plan.share[0, plan.kind == STATION]
        same = drawn.size == shares.size and np.allclose(drawn, shares)
        random = uncertain and uncertain.fleet and uncertain.fleet.random
        if same or not (uncertain and random and shares.size and model.feeder.exists):
            return model
        given = replace(uncertain, shares=shares), self.uncertainty, self.search.seed
        fine = self.limits.resolution == "five_minute"
        return replace(model, scenarios=make_scenarios(*given, five_minute=fine))

    def access(self, roads: Roads, sites: Sites) -> Access:
        assert self.roads
        return measure_access(roads, sites, self.roads.service_km, self.roads.detour)

    def model(self, feeder: Feeder, sites: Sites, scenarios: Scenarios, access: Access | None) -> Model:
        return Model(feeder, sites, scenarios, self.limits, access, self.costs, self.reliability)

    def landscape(self, model: Model, layer: str, fixed: Plans) -> PlanLandscape:
        """What one of the `searches` looks through, given what those before it chose."""
        if layer == "nested":
            upper, lower = (self.landscape(model, name, fixed) for name in ("upper", "lower"))
            parts = upper.model, upper.space, upper.objectives, upper.enforce
            return NestedLandscape(*parts, inner=lower, answer=self._best_answer)
        settings = (self.active_layers | self.searches)[layer]
        assets = tuple(self.units(name).asset(model) for name in settings.assets)
        objectives = {name: self.objectives[name] for name in settings.objectives}
        return PlanLandscape(model, PlanSpace(assets, fixed), objectives, self.limits.enforce)

    def _best_answer(self, lower: PlanLandscape) -> tuple[Front, int]:
        """A budget for every upper plan would multiply the budget, so `auto` answers for a budgeted optimizer."""
        search = self.search
        if getattr(search.optimizer, "budgeted", True):
            search = replace(search, optimizer=registry().get("optimizer", "auto").cls())
        front = search_layer(lower, search, "lower")
        return front, search.selection.select(front)
