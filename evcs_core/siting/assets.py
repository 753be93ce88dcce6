"""What a study builds: how many units of each kind, how large, and where they may stand."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, listing, require
from ..grid.feeder import Feeder
from ..uncertainty.scenarios import Scenarios
from .plans import CAPACITOR, DG, STATION, Plans
from .sites import Sites
from .sizing import Sizing
from .zones import cut_zones

_HEADROOM = (
    1.25  # the greatest size by default, over the feeder's load: the best unit may cover the losses too
)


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
    size: Floats | Sizing
    """Given by unit, in the order of their candidates; or the search's to choose."""
    kw_per_size: float = 1.0
    kvar_per_size: float = 0.0
    ports: Ints | int = 0

    @property
    def sizing(self) -> Sizing | None:
        return self.size if isinstance(self.size, Sizing) else None

    def plans(self, chosen: Ints, free_sizes: Floats) -> Plans:
        size = free_sizes if isinstance(self.size, Sizing) else self.size
        return Plans.of(
            self.kind,
            self.technology,
            self.candidates.bus[chosen],
            site=self.candidates.site[chosen],
            kw=size * self.kw_per_size,
            kvar=size * self.kvar_per_size,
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

    def _range(self, unit: str) -> list[Any]:
        return [getattr(self, f"{name}_{unit}") for name in ("min", "max", "step", "total")]

    def _fixed_or_free(self, unit: str) -> None:
        size, expected = getattr(self, unit), "null if a range, step or total of sizes is given"
        require(not (size and any(self._range(unit))), f"{self.option}.{unit}", size, expected)

    def _sizes(self, unit: str, most: float) -> Floats | Sizing:
        """From the options `min_`, `max_`, `step_` and `total_` of this unit; `most` stands in for no maximum."""
        low, high, step, total = self._range(unit)
        high = max(total or most, low) if high is None else high
        require(0 <= low <= high, f"{self.option}.min_{unit}", low, f"from 0 to max_{unit} ({high:g})")
        if step is not None:
            require(step > 0, f"{self.option}.step_{unit}", step, "positive")
            low, high = step * np.ceil(low / step - 1e-9), step * np.floor(high / step + 1e-9)
            require(
                low <= high and high > 0, f"{self.option}.step_{unit}", step, "a step that fits in the range"
            )
        if total is not None:
            whole = not step or abs(round(total / step) * step - total) < 1e-6
            within = (
                f"from {self.count * low:g} to {self.count * high:g} for {self.count} units, in whole steps"
            )
            require(
                whole and self.count * low <= total <= self.count * high,
                f"{self.option}.total_{unit}",
                total,
                within,
            )
            low, high = max(low, total - (self.count - 1) * high), min(high, total - (self.count - 1) * low)
        return (
            Sizing(float(low), float(high), step or 0.0, total)
            if low < high
            else np.full(self.count, float(low))
        )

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

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        """In a study with no fleet."""
        return np.full(self.count, self.kw or 0.0)

    def asset(self, feeder: Feeder, sites: Sites, scenarios: Scenarios) -> Asset:
        candidates, reactive = self.candidates(feeder, sites), kvar_per_kw(self.power_factor)
        if scenarios.has_fleet:
            return Asset(
                STATION, "", self.count, candidates, scenarios.rating_kw, 1, reactive, scenarios.ports
            )
        return Asset(STATION, "", self.count, candidates, self.sizes(feeder), 1, reactive)


@dataclass(frozen=True, kw_only=True)
class Generators(_Units):
    option: ClassVar[str] = "dg"
    technology: Literal["pv", "dispatchable"] = "pv"
    power_factor: float = 1.0
    kw: float | None = None
    """Every unit's rating. Without it, and without a `share_of_load`, the search chooses the sizes."""
    share_of_load: float | None = None
    """The units' total rating over the feeder's nominal load, in equal parts."""
    min_kw: float = 0.0
    max_kw: float | None = None
    step_kw: float | None = None
    total_kw: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.power_factor <= 1, "dg.power_factor", self.power_factor, "in (0, 1]")
        require(self.kw is None or self.kw > 0, "dg.kw", self.kw, "positive")
        share = self.share_of_load
        require(share is None or share > 0, "dg.share_of_load", share, "positive")
        self._fixed_or_free("kw")

    def asset(self, feeder: Feeder, sites: Sites, scenarios: Scenarios) -> Asset:
        reactive = kvar_per_kw(self.power_factor)
        return Asset(
            DG, self.technology, self.count, self.candidates(feeder, sites), self.sizes(feeder), 1, reactive
        )

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        load_kw = feeder.p_kw.clip(0).sum()
        if self.kw:
            return np.full(self.count, self.kw)
        if self.share_of_load and not any(self._range("kw")):
            return np.full(self.count, float(f"{self.share_of_load * load_kw / self.count:.3g}"))
        return self._sizes("kw", _HEADROOM * load_kw)


@dataclass(frozen=True, kw_only=True)
class Capacitors(_Units):
    """Constant reactive power, whatever the voltage."""

    option: ClassVar[str] = "capacitors"
    kvar: float | None = None
    """Every unit's rating. Without it, the search chooses the sizes."""
    min_kvar: float = 0.0
    max_kvar: float | None = None
    step_kvar: float | None = None
    total_kvar: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.kvar is None or self.kvar > 0, "capacitors.kvar", self.kvar, "positive")
        self._fixed_or_free("kvar")

    def asset(self, feeder: Feeder, sites: Sites, scenarios: Scenarios) -> Asset:
        return Asset(CAPACITOR, "", self.count, self.candidates(feeder, sites), self.sizes(feeder), 0, 1)

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        if self.kvar:
            return np.full(self.count, self.kvar)
        return self._sizes(
            "kvar", _HEADROOM * max(feeder.q_kvar.clip(0).sum(), 0.25 * feeder.p_kw.clip(0).sum())
        )
