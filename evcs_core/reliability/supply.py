"""The availability of each bus's supply (Bilal and Rizwan 2023, Eqs. 23 and 26 to 29)."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..errors import require, require_amounts
from ..grid.feeder import Feeder
from ..grid.paths import along_paths, below

HOURS_A_YEAR = 8760
_UNKNOWN_KV = 11.0


@dataclass(frozen=True, kw_only=True)
class Outages:
    """The rates are those of the paper's Table 5."""

    line_failures_per_km_year: float = 0.1
    line_repair_hours: float = 4.0
    transformer_failures_per_year: float = 0.1
    transformer_repair_hours: float = 100.0
    parallel_transformers: int = 2
    """In the substation, and again in the one that supplies it. Any one of them carries the load."""
    protection: Literal["fused", "breaker"] = "fused"
    switching_hours: float = 1.0
    """With breakers only: until a fault off the station's path is isolated."""
    line_ohm_per_km: float = 0.5
    """To estimate the length of a line that has none from its impedance."""
    site_unavailability: dict[str, float] = field(default_factory=dict)
    """By a site's name, the share of the time that it has no supply, in place of what the rates give."""

    def __post_init__(self) -> None:
        require_amounts(self, "reliability", ("parallel_transformers", "line_ohm_per_km"))
        for site, share in self.site_unavailability.items():
            require(0 <= share <= 1, f"reliability.site_unavailability.{site}", share, "a share from 0 to 1")

    @property
    def substation_availability(self) -> float:
        one_out = 1 - availability(self.transformer_failures_per_year, self.transformer_repair_hours)
        return float((1 - one_out**self.parallel_transformers) ** 2)

    def line_availability(self, km: Floats) -> Floats:
        return availability(self.line_failures_per_km_year * km, self.line_repair_hours)


class Supply(NamedTuple):
    """By bus."""

    availability: Floats
    path_km: Floats
    estimated: Bools  # whether the availability rests on a length that was estimated


def availability(failures_per_year: Floats | float, repair_hours: Floats | float) -> Floats:
    """Eq. 23, with a repair rate of 8760 / `repair_hours` a year."""
    return np.asarray(1 / (1 + failures_per_year * repair_hours / HOURS_A_YEAR))


def supply(feeder: Feeder, outages: Outages) -> Supply:
    """Every branch on the path from the source is in series with the substation.

    With breakers only, so is every other branch behind the same breaker, for the switching time. Each branch
    that leaves a source has a breaker.
    """
    tree = feeder.tree
    kv = np.where(feeder.base_kv > 0, feeder.base_kv, _UNKNOWN_KV)
    transformer = (feeder.tap != 1) | ~np.isclose(kv[feeder.from_bus], kv[feeder.to_bus], rtol=0.02)
    ohms = np.hypot(feeder.r_pu, feeder.x_pu) * kv[feeder.to_bus] ** 2 * 1000 / feeder.base_kva
    estimated = np.isnan(feeder.length_km) & ~transformer
    km = np.where(transformer, 0, np.where(estimated, ohms / outages.line_ohm_per_km, feeder.length_km))
    failures = np.where(
        transformer, outages.transformer_failures_per_year, outages.line_failures_per_km_year * km
    )
    repair = np.where(transformer, outages.transformer_repair_hours, outages.line_repair_hours)
    switching = np.minimum(repair, outages.switching_hours) * (outages.protection == "breaker")

    exposure = estimated & (outages.protection == "breaker")
    by_branch = (
        np.log(availability(failures, repair)),
        km,
        estimated,
        np.log(availability(failures, switching)),
        exposure,
    )
    by_node = np.array([np.append(values, 0)[tree.branch] for values in by_branch])
    repaired, path_km, guesses, switched_on_path, _ = along_paths(tree, by_node)
    at_breaker = (tree.parent >= 0) & (tree.parent < tree.sources)
    switched, other_guesses = along_paths(tree, below(tree, by_node[3:]) * at_breaker)
    up = outages.substation_availability * np.exp(repaired + switched - switched_on_path)
    return Supply(up[tree.node], path_km[tree.node], (guesses + other_guesses > 0)[tree.node])
