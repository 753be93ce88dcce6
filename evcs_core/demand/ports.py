"""How many ports a station needs for its share of the fleet."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, require
from ..uncertainty.draws import Draws, stream
from .fleet import Fleet

_SAMPLED_SHARES = (0, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2)  # and 1 less each
_SAMPLED_DAYS = 500


@dataclass(frozen=True, kw_only=True)
class Ports:
    """Whatever the rule, ports are rounded up, and a station has at least one.

    `occupancy`: the peak number connected, on all but the worst days (Pal et al. 2023, Eq. 16).
    `peak_arrivals`: the mean arrivals in the busiest hour (Battapothula et al. 2019, Eq. 3).
    `daily_vehicles`: a day's visits over what one port can serve (Bilal and Rizwan 2023, Eq. 12).
    """

    rule: Literal["occupancy", "peak_arrivals", "daily_vehicles"] = "occupancy"
    quantile: float = 0.95
    vehicles_per_port: float = 30.0
    total: int | None = None
    """Also give each station its share of so many ports, to the nearest whole (Bilal and Rizwan 2023, Eq. 30)."""

    def __post_init__(self) -> None:
        require(0 < self.quantile <= 1, "ports.quantile", self.quantile, "in (0, 1]")
        require(self.vehicles_per_port > 0, "ports.vehicles_per_port", self.vehicles_per_port, "positive")
        require(self.total is None or self.total > 0, "ports.total", self.total, "positive")

    def check(self, fleet: Fleet) -> None:
        if self.rule != "occupancy" and fleet.visits_per_day is None:
            cause = f"'{self.rule}' counts vehicles, and this fleet has none."
            raise InputError(cause, "ports.rule", "Choose occupancy, or another fleet.")

    def curve(self, fleet: Fleet, shares: Floats, peaks: Ints, others: Draws | None) -> tuple[Floats, Floats]:
        """Shares in ascending order, and the ports that each needs, to be interpolated.

        `peaks` are (days, stations) for these `shares`. With `others` to draw from, the curve spans all shares.
        """
        self.check(fleet)
        if self.rule == "occupancy":
            share, need = self._by_occupancy(fleet, shares, peaks, others)
        else:
            whole_fleet = (fleet.visits_per_day or 0) / self.vehicles_per_port
            if self.rule == "peak_arrivals":
                whole_fleet = fleet.peak_arrivals(Draws(stream(0, "arrivals"))) or 0
            share, need = np.array([0.0, 1.0]), np.array([0, whole_fleet])
        if self.total is None:
            return share, need
        # Both are straight between the points at which either passes a whole number.
        whole = np.arange(1, int(max(need.max(), self.total)) + 1)
        finer = np.unique(
            np.r_[share, np.interp(whole, need, share), ((whole + 0.5) / self.total).clip(max=1)]
        )
        return finer, np.maximum(np.interp(finer, share, need), finer * self.total - 0.5)

    def _by_occupancy(
        self, fleet: Fleet, shares: Floats, peaks: Ints, others: Draws | None
    ) -> tuple[Floats, Floats]:
        samples = list(zip(shares, peaks.T, strict=True))
        for part in _SAMPLED_SHARES if others and shares.size > 1 else ():
            assert others
            split = np.r_[part, 1 - part, np.zeros(shares.size - 2)]
            drawn = fleet.station_days(split, _SAMPLED_DAYS, others).peak_ports
            samples += zip(split[:2], drawn.T, strict=False)
        share = np.unique([part for part, _ in samples])
        alike = (np.concatenate([days for part, days in samples if part == each]) for each in share)
        need = [np.quantile(days, self.quantile, method="inverted_cdf") for days in alike]
        return share, np.maximum.accumulate(need).astype(float)
