"""Charging stations: where they may stand, and how their shares of the demand, ports and ratings follow."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, listing, require
from ..grid.feeder import Feeder
from ..model import Model
from .assets import Asset, Candidates
from .plans import STATION, Plans
from .sites import Sites
from .sizing import Sizing
from .units import Units, kvar_per_kw
from .zones import cut_zones


@dataclass(frozen=True, kw_only=True)
class Stations(Units):
    """With a fleet, a station's load, ports and rating come from its share. Without, it draws its rating."""

    option: ClassVar[str] = "stations"
    one_per_zone: bool = True
    power_factor: float = 1.0
    shares: Literal["equal", "chosen", "nearest"] = "equal"
    """Of the fleet, or else of `total_kw`."""
    min_share: float = 0.05
    """Of a fleet, where shares are chosen."""
    kw: float | None = None
    """With no fleet: every station's rating, in place of a total."""
    total_kw: float | None = None
    min_kw: float = 0.0
    max_kw: float | None = None
    step_kw: float | None = None
    port_kw: float | None = None
    """With no fleet: one port's power, by which ports are counted."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.power_factor <= 1, "stations.power_factor", self.power_factor, "in (0, 1]")
        for name in ("kw", "total_kw", "port_kw", "min_count"):
            value = getattr(self, name)
            require(value is None or value > 0, f"stations.{name}", value, "positive")
        self._fixed_or_free("kw")

    @property
    def pooled(self) -> bool:
        """Whether shares differ between plans, so that the fleet cannot be split before the search."""
        return self.shares != "equal" or self.spare > 0

    def check(self, *, has_fleet: bool, has_roads: bool) -> None:
        if self.shares == "nearest" and not has_roads:
            raise InputError(
                "'nearest' needs to know where the demand is.",
                "stations.shares",
                "Add roads=file roads.path=FILE.",
            )
        if has_fleet and self.shares == "chosen":
            fits = 0 <= self.min_share * self.count <= 1
            require(fits, "stations.min_share", self.min_share, "from 0 to 1 over stations.count")
        if not has_fleet and self.count and not self.total_kw:
            sized = {"equal": self.kw, "chosen": self.max_kw, "nearest": None}[self.shares]
            remedy = "Give stations.total_kw, or stations.kw with equal shares, or choose a fleet."
            if not sized:
                raise InputError("with no fleet, the stations need a size.", "stations.kw", remedy)

    def notes(self, *, has_fleet: bool) -> tuple[str, ...]:
        idle = ("min_kw", "max_kw", "step_kw") * (has_fleet or self.shares != "chosen") + (
            "kw",
            "total_kw",
        ) * has_fleet
        given = listing(f"stations.{name}" for name in idle if getattr(self, name))
        why = (
            "with a fleet, its share sets a station's rating"
            if has_fleet
            else "only stations.shares=chosen takes it"
        )
        return (f"Ignored {given}: {why}.",) if given and self.count else ()

    def candidates(self, feeder: Feeder, sites: Sites) -> Candidates:
        """The zones are those of the sites; if they name none, the feeder is cut into one for each station."""
        site = np.arange(sites.bus.size)
        if self.buses is not None:
            site = site[np.isin(sites.bus, self._allowed(feeder))]
        self._require_room(site.size, "sites")
        zoned = (sites.zone != "").any()
        if not (self.one_per_zone and (zoned or feeder.exists)):
            return Candidates(sites.bus[site], site, np.arange(site.size)).with_spare(self.spare)
        if zoned:
            site = site[sites.zone[site] != ""]
            names, group = np.unique(sites.zone[site], return_inverse=True)
        else:
            possible = min(self.count, int((~feeder.is_source).sum()))
            names, group = np.unique(cut_zones(feeder, possible)[sites.bus[site]] + 1, return_inverse=True)
        self._require_room(
            names.size, f"zones with a site ({listing(names)})", ", or stations.one_per_zone=false"
        )
        return Candidates(sites.bus[site], site, group).with_spare(self.spare)

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        """In a study with no fleet."""
        if self.shares == "chosen" and (self.total_kw or self.max_kw):
            return self._sizes("kw", 0)
        return np.full(self.count, self.kw or (self.total_kw or 0) / max(1, self.count))

    def asset(self, model: Model) -> Asset:
        sizes, total = self.sizes(model.feeder), self.total_kw
        if model.scenarios.has_fleet:
            most, total = 1 - (self.count - 1) * self.min_share, 1.0
            free = self.shares == "chosen" and most > self.min_share and self.count > 1
            sizes = Sizing(self.min_share, most, total=1) if free else np.full(self.count, 1 / self.count)
        where, equip = self.candidates(model.feeder, model.sites), partial(self._equip, model)
        field = "share" if model.scenarios.has_fleet else "kw"
        return Asset(STATION, "", self.count, where, sizes, total=total, equip=equip, size_field=field)

    def _equip(self, model: Model, plans: Plans) -> Plans:
        """`plans.kw` comes as the size: a share with a fleet, and else the rating."""
        kw, share = plans.kw, plans.kw / np.maximum(plans.kw.sum(axis=1, keepdims=True), 1e-300)
        if self.shares == "nearest" and model.access:
            share = model.access.serve(plans.site).share
            kw = share * (self.total_kw or 0)
        if model.scenarios.has_fleet:
            ports = model.scenarios.ports_for(share) * plans.built
            kw = ports.astype(float) * model.scenarios.charger_kw
        else:
            ports = self.ports_of(kw)
        return replace(plans, kw=kw, kvar=kw * kvar_per_kw(self.power_factor), ports=ports, share=share)

    def ports_of(self, kw: Floats) -> Ints:
        """With no fleet."""
        return np.ceil(kw / (self.port_kw or np.inf) - 1e-9).astype(np.int64)
