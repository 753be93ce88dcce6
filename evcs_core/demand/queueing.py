"""How long drivers wait for a port: by Erlang's C formula, and by playing sampled arrivals through."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, variable
from ..compiled import kernel
from .fleet import Arrivals


@dataclass(frozen=True)
class BusyHour:
    """Of the whole fleet."""

    hour: int
    arrivals: float
    stay_hours: float

    @classmethod
    def of(cls, sample: Arrivals, arrivals: float | None = None) -> "BusyHour":
        """`arrivals` in that hour, where they are known better than the sample knows them."""
        hour = int(sample.by_hour.argmax())
        stays = sample.hours[(sample.start_h % 24).astype(np.int64) == hour]
        return cls(
            hour,
            float(sample.by_hour[hour]) if arrivals is None else arrivals,
            float(stays.mean()) if stays.size else 1.0,
        )

    def late(self, share: ArrayLike, ports: ArrayLike, wait_hours: float) -> Floats:
        """The chance of waiting longer at a station with this share: C × exp(−(c − a) t / stay), in an M/M/c queue."""
        from scipy.special import gammaln, pdtr, xlogy

        load, c = np.broadcast_arrays(
            np.multiply(share, self.arrivals * self.stay_hours), np.asarray(ports, float)
        )
        load = np.minimum(load, c)  # a queue that grows without end makes everyone wait
        blocked = np.exp(xlogy(c, load) - load - gammaln(c + 1)) / pdtr(c, load)  # Erlang B
        return np.asarray(
            c * blocked / (c - load * (1 - blocked)) * np.exp((load - c) * wait_hours / self.stay_hours)
        )

    def greatest_shares(self, wait_hours: float, late: float) -> Floats:
        """For 0, 1, 2 ... ports, the greatest share that meets the target, until the whole fleet is served."""
        load = max(self.arrivals * self.stay_hours, 1e-9)
        ports = np.arange(1, int(load + 10 * np.sqrt(load)) + 12)
        low, high = np.zeros(ports.size), ports / load
        for _ in range(50):
            middle = (low + high) / 2
            met = self.late(middle, ports, wait_hours) <= late
            low, high = np.where(met, middle, low), np.where(met, high, middle)
        return np.append(0.0, low)


@dataclass(frozen=True, eq=False)
class Waiting:
    """Of one plan's stations. A driver is late who waits longer than `minutes`."""

    minutes: float
    service_level: float
    busy_hour: int
    days: int
    ports: Ints = variable("station", "1", "the plan's ports")
    ports_for_target: Ints = variable("station", "1", "ports that meet the service level by Erlang C")
    arrivals: Floats = variable("station", "1/h", "mean arrivals in the busiest hour")
    late_by_erlang: Floats = variable(
        "station", "1", "share of late drivers in the busiest hour, by Erlang C"
    )
    late_in_busy_hour: Floats = variable("station", "1", "the same in the simulation")
    late_in_worst_hour: Floats = variable(
        "station", "1", "in the simulation's worst hour that is not nearly empty"
    )
    late_all_day: Floats = variable("station", "1", "in the simulation, over all drivers")


def simulate_late(
    sample: Arrivals, shares: Floats, ports: Ints, wait_hours: float, rng: np.random.Generator
) -> Floats:
    """(late or all, stations, 24): drivers by their hour of arrival. Each picks a station by the shares, and queues."""
    order = np.argsort(sample.start_h, kind="stable")
    station = np.searchsorted(np.cumsum(shares)[:-1], rng.random(order.size), side="right")
    counts = np.zeros((2, shares.size, 24))
    _queue(sample.start_h[order], sample.hours[order], station, np.array(ports), wait_hours, counts)
    return counts


@kernel
def _queue(
    start_h: Floats, hours: Floats, station: Ints, ports: Ints, wait_hours: float, counts: Floats
) -> None:
    free_at = np.zeros((ports.size, ports.max()))
    for visit in range(start_h.size):
        own, hour = free_at[station[visit], : ports[station[visit]]], int(start_h[visit] % 24)
        port = own.argmin()
        counts[0, station[visit], hour] += own[port] - start_h[visit] > wait_hours
        counts[1, station[visit], hour] += 1
        own[port] = max(own[port], start_h[visit]) + hours[visit]
