"""One setting of the planning question. Every paper and every user's case is one of these."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from .demand.fleet import Fleet
from .errors import InputError, require
from .grid.feeder import Feeder, looks_per_phase
from .hooks import Network, Objective
from .limits.allowance import allowance
from .limits.settings import Limits
from .model import Model
from .search.landscape import PlanLandscape
from .search.layer import Search
from .siting.assets import Generators, Stations
from .siting.plan_table import GivenPlan
from .siting.plans import Plans
from .siting.sites import Sites, SiteSource
from .siting.space import PlanSpace
from .solar.irradiance import Irradiance, TypicalYear
from .uncertainty.days import Uncertain
from .uncertainty.methods import Method

AssetName = Literal["stations", "dg"]


@dataclass(frozen=True, kw_only=True)
class Layer:
    assets: tuple[AssetName, ...] = ()
    objectives: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Layers:
    mode: Literal["sequential"] = "sequential"
    upper: Layer = field(default_factory=Layer)
    lower: Layer = field(default_factory=Layer)


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    name: str
    network: Network
    sites: SiteSource
    stations: Stations
    dg: Generators
    fleet: Fleet | None
    solar: TypicalYear
    uncertainty: Method
    limits: Limits
    layers: Layers
    objectives: dict[str, Objective]
    """All that the layers name, and any other that is to be reported."""
    search: Search

    def units(self, asset: AssetName) -> Stations | Generators:
        found: Stations | Generators = getattr(self, asset)
        return found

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

    def uncertain(self, irradiance: Irradiance | None, given: GivenPlan | None) -> Uncertain:
        """The stations share the fleet equally, unless a given plan says otherwise."""
        shares = given.share if given else np.full(self.stations.count, 1 / max(1, self.stations.count))
        return Uncertain(self.fleet, shares, irradiance, self.solar.module)

    def landscape(self, model: Model, layer: str, fixed: Plans) -> PlanLandscape:
        """What one layer searches, given what the layers before it chose."""
        settings = self.active_layers[layer]
        assets = tuple(
            self.units(name).asset(model.feeder, model.sites, model.scenarios) for name in settings.assets
        )
        objectives = {name: self.objectives[name] for name in settings.objectives}
        return PlanLandscape(model, PlanSpace(assets, fixed), objectives, self.limits.enforce)

    def check_feeder(self, feeder: Feeder) -> tuple[str, ...]:
        """What the user should know of how the feeder was read. One that has no solution is refused."""
        allowance(feeder, self.limits, np.ones(1))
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
                "there is nothing to place.", self.name, "Set stations.count or dg.count above 0."
            )
        if self.stations.count and not self.fleet:
            require(self.stations.kw, "stations.kw", self.stations.kw, "given in a study with no fleet")
        for asset in placed:
            self.units(asset).candidates(feeder, sites)
        for name, layer in self.active_layers.items():
            option = f"layers.{name}.objectives"
            distinct = 0 < len(layer.objectives) == len(set(layer.objectives))
            require(distinct, option, list(layer.objectives), "one or more different objectives")
            self.search.weights(list(layer.objectives))
            for objective in layer.objectives:
                column = getattr(self.objectives[objective], "site_column", None)
                if column and np.isnan(getattr(sites, column)).any():
                    remedy = f"Give sites.path a table with the columns bus and {column}."
                    raise InputError(f"'{objective}' needs each site's {column}.", option, remedy)
