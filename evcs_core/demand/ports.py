"""How many ports a station needs for its share of the fleet."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, require
from ..uncertainty.draws import Draws, stream
from .fleet import Arrivals, Fleet
from .queueing import BusyHour, Waiting, simulate_late

_SAMPLED_SHARES = (0, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2)  # and 1 less each
_SAMPLED_DAYS = 500


@dataclass(frozen=True, kw_only=True)
class Ports:
    """Whatever the rule, ports are rounded up, and a station has at least one.

    `occupancy`: the peak number connected, on all but the worst days (Pal et al. 2023, Eq. 16).
    `peak_arrivals`: the mean arrivals in the busiest hour (Battapothula et al. 2019, Eq. 3).
    `daily_vehicles`: a day's visits over what one port can serve (Bilal and Rizwan 2023, Eq. 12).
    `waiting`: enough that `service_level` of the busiest hour's drivers wait at most `wait_minutes`, by Erlang C.
    """

    rule: Literal["occupancy", "peak_arrivals", "daily_vehicles", "waiting"] = "occupancy"
    quantile: float = 0.95
    vehicles_per_port: float = 30.0
    wait_minutes: float = 10.0
    service_level: float = 0.95
    total: int | None = None
    """Also give each station its share of so many ports, to the nearest whole (Bilal and Rizwan 2023, Eq. 30)."""

    def __post_init__(self) -> None:
        require(0 < self.quantile <= 1, "ports.quantile", self.quantile, "in (0, 1]")
        require(self.vehicles_per_port > 0, "ports.vehicles_per_port", self.vehicles_per_port, "positive")
        require(self.total is None or self.total > 0, "ports.total", self.total, "positive")
        require(self.wait_minutes >= 0, "ports.wait_minutes", self.wait_minutes, "0 or more")
        require(
            0 < self.service_level < 1,
            "ports.service_level",
            self.service_level,
            "a share below 1, such as 0.95",
        )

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
        elif self.rule == "waiting":
            share = self._greatest_shares(_visits(fleet)[1])
            need = np.arange(share.size, dtype=float)
        else:
            whole_fleet = (fleet.visits_per_day or 0) / self.vehicles_per_port
            if self.rule == "peak_arrivals":
                whole_fleet = _visits(fleet)[1].arrivals
            share, need = np.array([0.0, 1.0]), np.array([0, whole_fleet])
        if self.total is None:
            return share, need
        # Both are straight between the points at which either passes a whole number.
        whole = np.arange(1, int(max(need.max(), self.total)) + 1)
        finer = np.unique(
            np.r_[share, np.interp(whole, need, share), ((whole + 0.5) / self.total).clip(max=1)]
        )
        return finer, np.maximum(np.interp(finer, share, need), finer * self.total - 0.5)

    def waiting(self, fleet: Fleet, shares: Floats, ports: Ints, seed: int) -> Waiting:
        """For a fleet that counts its visits, whatever the rule that gave these `ports`."""
        (sample, busy), hours, ports = _visits(fleet), self.wait_minutes / 60, ports.clip(1)
        late, come = simulate_late(sample, shares, ports, hours, stream(seed, "queues"))
        busy_enough = come >= 0.1 * come.max(axis=1, keepdims=True)
        return Waiting(
            minutes=self.wait_minutes,
            service_level=self.service_level,
            busy_hour=busy.hour,
            days=sample.days,
            ports=ports,
            ports_for_target=np.searchsorted(self._greatest_shares(busy), shares).clip(1),
            arrivals=shares * busy.arrivals,
            late_by_erlang=busy.late(shares, ports, hours),
            late_in_busy_hour=(late / come.clip(1))[:, busy.hour],
            late_in_worst_hour=(busy_enough * late / come.clip(1)).max(axis=1),
            late_all_day=late.sum(axis=1) / come.sum(axis=1).clip(1),
        )

    def _greatest_shares(self, busy: BusyHour) -> Floats:
        return busy.greatest_shares(self.wait_minutes / 60, 1 - self.service_level)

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


def _visits(fleet: Fleet) -> tuple[Arrivals, BusyHour]:
    """The same sample for every seed, so that a rule gives one answer."""
    sample = fleet.arrivals(Draws(stream(0, "arrivals")))
    assert sample is not None
    return sample, BusyHour.of(sample, fleet.peak_arrivals)
