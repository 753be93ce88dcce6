"""Prices, in one currency of the user's choice, and the sums that they go into."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Floats
from .errors import look_up, require, require_amounts

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Conductor:
    area_mm2: float
    rating_a: float


def _conductors() -> dict[str, Conductor]:
    """Bilal and Rizwan (2023), Table 2."""
    table = {"fox": (42.77, 192), "mink": (73.6, 288), "dog": (118.5, 380), "partridge": (156.9, 460)}
    return {name: Conductor(*figures) for name, figures in table.items()}


@dataclass(frozen=True, kw_only=True)
class Costs:
    """The defaults are dollars, from Battapothula et al. (2019) and Bilal and Rizwan (2023); the DG's are assumed."""

    horizon_years: int = 5
    electricity_per_kwh: float = 0.0877
    uncharged_per_kwh: float = 0.9
    station_fixed: float = 70_000.0
    port_per_kw: float = 208.33
    """For each port after the first."""
    port_area_m2: float = 25.0
    land_per_m2_year: float = 0.0
    """Rent, beside any price that the sites give."""
    line_per_km: float = 8000.0
    line_per_km_mm2: float = 65.7
    line_kv: float = 11.0
    """Where a station's bus has no base voltage."""
    conductors: dict[str, Conductor] = field(default_factory=_conductors)
    conductor: str | None = None
    """For every line, in place of the smallest that carries the station."""
    driving_km_per_kwh: float = 7.0
    driving_per_km: float = 0.34
    dg_per_kw: float = 320.0
    dg_operation_per_kwh: float = 0.03
    dg_maintenance_per_kwh: float = 0.007
    inflation: float = 0.09
    interest: float = 0.125

    def __post_init__(self) -> None:
        require_amounts(self, "costs", ("horizon_years", "line_kv", "driving_km_per_kwh"))
        valid = self.conductors and all(min(c.area_mm2, c.rating_a) > 0 for c in self.conductors.values())
        require(
            valid, "costs.conductors", self.conductors, "one or more, each with a positive area and rating"
        )
        if self.conductor:
            look_up(self.conductors, self.conductor, "conductor", "costs.conductor")

    @property
    def horizon_days(self) -> int:
        return DAYS_A_YEAR * self.horizon_years

    def days_paid_for(self, objective: object) -> int:
        """The days that an objective's cost is for, by its `time_base`; 0 for one that is no cost."""
        return {"year": DAYS_A_YEAR, "horizon": self.horizon_days}.get(getattr(objective, "time_base", ""), 0)

    @property
    def discounted_years(self) -> float:
        """What a yearly cost comes to over the horizon, in today's money (Battapothula et al. 2019, Eq. 9)."""
        return float(
            np.sum(((1 + self.inflation) / (1 + self.interest)) ** np.arange(1, self.horizon_years + 1))
        )

    def line_cost_per_km(self, amperes: Floats) -> Floats:
        """Bilal and Rizwan (2023), Eq. 3, for the cheapest conductor and number of circuits that carry this."""
        names = [self.conductor] if self.conductor else list(self.conductors)
        area_mm2, rating_a = np.array(
            [(self.conductors[n].area_mm2, self.conductors[n].rating_a) for n in names]
        ).T
        circuits = np.ceil(amperes[..., None] / rating_a).clip(1)
        return np.asarray((circuits * (self.line_per_km + self.line_per_km_mm2 * area_mm2)).min(axis=-1))
