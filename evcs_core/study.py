"""One setting of the planning question. Every paper and every user's case is one of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from .demand.background import FlatLoad
from .demand.fleet import Fleet, FleetSource
from .errors import InputError, look_up, require
from .grid.feeder import Feeder, looks_per_phase
from .hooks import Network, Objective
from .limits.allowance import allowance
from .limits.settings import Limits
from .model import Model
from .reading import FileSource
from .registry import registry
from .search.front import Front
from .search.landscape import PlanLandscape
from .search.layer import Search, search_layer
from .search.nested import NestedLandscape
from .siting.assets import Capacitors, Generators, Stations
from .siting.plan_table import GivenPlan
from .siting.plans import Plans
from .siting.sites import Sites, SiteSource
from .siting.space import PlanSpace
from .solar.irradiance import SolarOptions
from .uncertainty.days import Uncertain
from .uncertainty.methods import Method
from .validation import Validation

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
    sites: SiteSource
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
        shares = given.share if given else np.full(self.stations.count, 1 / max(1, self.stations.count))
        seasonal = len(records["load"].date) > 1 or (
            "solar" in records and isinstance(self.solar, FileSource)
        )
        seasons = self.seasons or (4 if seasonal else 1)
        return Uncertain(
            fleet, shares, records.get("solar"), self.solar, records["load"], self.load.scale, seasons
        )

    def landscape(self, model: Model, layer: str, fixed: Plans) -> PlanLandscape:
        """What one of the `searches` looks through, given what those before it chose."""
        if layer == "nested":
            upper, lower = (self.landscape(model, name, fixed) for name in ("upper", "lower"))
            parts = upper.model, upper.space, upper.objectives, upper.enforce, lower.work
            return NestedLandscape(*parts, inner=lower, answer=self._best_answer)
        settings = (self.active_layers | self.searches)[layer]
        assets = tuple(
            self.units(name).asset(model.feeder, model.sites, model.scenarios) for name in settings.assets
        )
        objectives = {name: self.objectives[name] for name in settings.objectives}
        return PlanLandscape(model, PlanSpace(assets, fixed), objectives, self.limits.enforce)

    def _best_answer(self, lower: PlanLandscape) -> tuple[Front, int]:
        """A budget for every upper plan would multiply the budget, so `auto` answers for a budgeted optimizer."""
        search = self.search
        if getattr(search.optimizer, "budgeted", True):
            search = replace(search, optimizer=registry().get("optimizer", "auto").cls())
        front = search_layer(lower, search, "lower")
        return front, search.selection.select(front)

    def check_feeder(self, feeder: Feeder) -> tuple[str, ...]:
        """What the user should know of how the feeder was read. One that has no solution is refused."""
        allowance(feeder, self.limits, np.full(1, self.load.scale))
        per_phase = (
            "The base voltages look like line voltages over √3. If the file's powers are per phase, "
            "add network.per_phase=true."
        )
        return feeder.notes + (per_phase,) * looks_per_phase(feeder)

    def check_search(self, feeder: Feeder, sites: Sites) -> None:
        """Refuse, before any work, a study that cannot be planned on this feeder and these sites."""
        placed = [asset for layer in self.active_layers.values() for asset in layer.assets]
        for asset in get_args(AssetName):
            if self.units(asset).count and placed.count(asset) != 1:
                cause = f"'{asset}' is placed by {placed.count(asset)} layers."
                raise InputError(
                    cause, "layers", "List it once, in layers.upper.assets or layers.lower.assets."
                )
        if not placed:
            raise InputError(
                "there is nothing to place.",
                self.name,
                "Set stations.count, dg.count or capacitors.count above 0.",
            )
        if self.stations.count and not self.fleet:
            require(self.stations.kw, "stations.kw", self.stations.kw, "given in a study with no fleet")
        for asset in placed:
            self.units(asset).candidates(feeder, sites)
            self.units(asset).sizes(feeder)
        for name in getattr(self.search.selection, "weights", ()):
            look_up(self.objectives, name, "objective", "selection.weights")
        for name, layer in (self.active_layers | self.searches).items():
            option = f"layers.{name}.objectives"
            distinct = 0 < len(layer.objectives) == len(set(layer.objectives))
            require(distinct, option, list(layer.objectives), "one or more different objectives")
            self.search.weights(list(layer.objectives))
            for objective in layer.objectives:
                column = getattr(self.objectives[objective], "site_column", None)
                if column and np.isnan(getattr(sites, column)).any():
                    remedy = f"Give sites.path a table with the columns bus and {column}."
                    raise InputError(f"'{objective}' needs each site's {column}.", option, remedy)
