"""What a study builds: how many units of each kind, how large, and where they may stand."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, listing, require
from ..grid.feeder import Feeder
from ..uncertainty.scenarios import Scenarios
from .plans import DG, STATION, Plans
from .sites import Sites
from .zones import cut_zones


@dataclass(frozen=True, eq=False)
class Candidates:
    """Where the units of one kind may stand. No two units share a `group`: a zone, or else a candidate."""

    bus: Ints
    site: Ints
    group: Ints


@dataclass(frozen=True, eq=False)
class Asset:
    """`count` units of one kind. A size is in kW, or for a capacitor in kvar."""

    kind: str
    technology: str
    count: int
    candidates: Candidates
    size: Floats
    """By unit, in the order of their candidates."""
    kw_per_size: float = 1.0
    kvar_per_size: float = 0.0
    ports: Ints | int = 0

    def plans(self, chosen: Ints) -> Plans:
        return Plans.of(
            self.kind,
            self.technology,
            self.candidates.bus[chosen],
            site=self.candidates.site[chosen],
            kw=self.size * self.kw_per_size,
            kvar=self.size * self.kvar_per_size,
            ports=self.ports,
        )


def kvar_per_kw(power_factor: float) -> float:
    return float(np.sqrt(1 - power_factor**2) / power_factor)


@dataclass(frozen=True, kw_only=True)
class _Units:
    option: ClassVar[str]
    count: int = 0
    buses: tuple[int | str, ...] | None = None

    def __post_init__(self) -> None:
        require(self.count >= 0, f"{self.option}.count", self.count, "0 or more")

    def _allowed(self, feeder: Feeder) -> Ints:
        if self.buses is None:
            return np.flatnonzero(~feeder.is_source)
        return np.unique(feeder.positions(self.buses, f"{self.option}.buses"))

    def _require_room(self, places: int, what: str, remedy: str = "") -> None:
        if self.count > places:
            cause = f"{self.count} {self.option} do not fit on {places} {what}."
            remedy = f"Set {self.option}.count to {places} or less{remedy}."
            raise InputError(cause.replace(" dg ", " DGs "), f"{self.option}.count", remedy)

    def candidates(self, feeder: Feeder, sites: Sites) -> Candidates:
        bus = self._allowed(feeder)
        self._require_room(bus.size, "candidate buses")
        return Candidates(bus, np.full(bus.size, -1), np.arange(bus.size))


@dataclass(frozen=True, kw_only=True)
class Stations(_Units):
    option: ClassVar[str] = "stations"
    one_per_zone: bool = True
    power_factor: float = 1.0
    ports_quantile: float = 0.95
    kw: float | None = None
    """A station's rating, which it draws all day, in a study with no fleet."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.power_factor <= 1, "stations.power_factor", self.power_factor, "in (0, 1]")
        require(0 < self.ports_quantile <= 1, "stations.ports_quantile", self.ports_quantile, "in (0, 1]")
        require(self.kw is None or self.kw > 0, "stations.kw", self.kw, "positive")

    def candidates(self, feeder: Feeder, sites: Sites) -> Candidates:
        """The zones are those of the sites; if they name none, the feeder is cut into one for each station."""
        site = np.arange(sites.bus.size)
        if self.buses is not None:
            site = site[np.isin(sites.bus, self._allowed(feeder))]
        self._require_room(site.size, "sites")
        if not self.one_per_zone:
            return Candidates(sites.bus[site], site, np.arange(site.size))
        if (sites.zone != "").any():
            site = site[sites.zone[site] != ""]
            names, group = np.unique(sites.zone[site], return_inverse=True)
        else:
            possible = min(self.count, int((~feeder.is_source).sum()))
            names, group = np.unique(cut_zones(feeder, possible)[sites.bus[site]] + 1, return_inverse=True)
        self._require_room(
            names.size, f"zones with a site ({listing(names)})", ", or stations.one_per_zone=false"
        )
        return Candidates(sites.bus[site], site, group)

    def asset(self, feeder: Feeder, sites: Sites, scenarios: Scenarios) -> Asset:
        candidates, reactive = self.candidates(feeder, sites), kvar_per_kw(self.power_factor)
        if scenarios.has_fleet:
            return Asset(
                STATION, "", self.count, candidates, scenarios.rating_kw, 1, reactive, scenarios.ports
            )
        return Asset(STATION, "", self.count, candidates, np.full(self.count, self.kw), 1, reactive)


@dataclass(frozen=True, kw_only=True)
class Generators(_Units):
    option: ClassVar[str] = "dg"
    technology: Literal["pv", "dispatchable"] = "pv"
    power_factor: float = 1.0
    kw: float | None = None
    share_of_load: float = 0.15
    """With no `kw`, the units' total rating over the feeder's nominal load."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.power_factor <= 1, "dg.power_factor", self.power_factor, "in (0, 1]")
        require(self.kw is None or self.kw > 0, "dg.kw", self.kw, "positive")
        require(self.share_of_load > 0, "dg.share_of_load", self.share_of_load, "positive")

    def asset(self, feeder: Feeder, sites: Sites, scenarios: Scenarios) -> Asset:
        kw = self.kw or float(f"{self.share_of_load * feeder.p_kw.clip(0).sum() / self.count:.3g}")
        size, reactive = np.full(self.count, kw), kvar_per_kw(self.power_factor)
        return Asset(DG, self.technology, self.count, self.candidates(feeder, sites), size, 1, reactive)
