"""Fleets of single vehicles: from each one's session at a charger to the stations' load."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import in_threads, kernel
from ..errors import require
from ..uncertainty.draws import Draws
from .fleet import Fleet, StationDays

MAX_VEHICLES = 1_000_000
_VEHICLE_DAYS_AT_ONCE = 1 << 18


class Sessions(NamedTuple):
    """Each of shape (days, vehicles). A vehicle that does not come has 0 hours."""

    start_h: Floats
    hours: Floats
    kw: Floats  # negative while it feeds the grid


@dataclass(frozen=True, kw_only=True)
class VehicleFleet(Fleet):
    """Independent vehicles. A subclass names a vehicle's random `inputs` and turns them into its session."""

    inputs: ClassVar[tuple[str, ...]]
    vehicles: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.vehicles >= 0, "fleet.vehicles", self.vehicles, "0 or more")
        most = f"at most {MAX_VEHICLES:,}: reduce fleet.vehicles or fleet.penetration"
        require(self.count <= MAX_VEHICLES, "fleet.vehicles × fleet.penetration", self.count, most)

    @property
    def count(self) -> int:
        return round(self.vehicles * self.penetration)

    @abstractmethod
    def sessions(self, uniform: Floats) -> Sessions:
        """Sessions from uniform numbers of shape (inputs, days, vehicles)."""

    def station_days(self, shares: Floats, days: int, draws: Draws, steps: int = 24) -> StationDays:
        result = StationDays(np.zeros((days, steps, shares.size)), np.zeros((days, shares.size), np.int64))
        # Rounding from a random offset gives each station whole vehicles, and its exact share on average.
        cuts = np.minimum(np.r_[0, np.cumsum(shares)] * self.count + draws.rng.random((days, 1)), self.count)
        first_vehicle = cuts.astype(np.int64)
        at_once = max(1, _VEHICLE_DAYS_AT_ONCE // max(1, self.count))
        blocks = draws.blocks(days, len(self.inputs) * self.count, at_once)
        for first, uniform in zip(range(0, days, at_once), blocks, strict=True):
            block = slice(first, first + len(uniform))
            by_input = uniform.reshape(len(uniform), len(self.inputs), self.count).transpose(1, 0, 2)
            sessions = Sessions(*map(np.ascontiguousarray, self.sessions(by_input)))
            outputs = result.load_kw[block], result.peak_ports[block]
            in_threads(_add_up, len(uniform), 20 * self.count, sessions, first_vehicle[block], *outputs)
        return result


@kernel
def _add_up(
    start: int, stop: int, sessions: Sessions, first_vehicle: Ints, load_kw: Floats, peak_ports: Ints
) -> None:
    """What passes midnight comes back in the same day's morning, so energy is conserved."""
    _, steps, stations = load_kw.shape
    arrivals, departures = np.empty(sessions.kw.shape[1]), np.empty(sessions.kw.shape[1])
    for day in range(start, stop):
        for station in range(stations):
            served = connected = 0
            for vehicle in range(first_vehicle[day, station], first_vehicle[day, station + 1]):
                if sessions.hours[day, vehicle] > 0:
                    begin = sessions.start_h[day, vehicle] % 24 * steps / 24
                    end = begin + sessions.hours[day, vehicle] * steps / 24
                    for step in range(int(begin), int(np.ceil(end))):
                        overlap = min(end, step + 1) - max(begin, step)
                        load_kw[day, step % steps, station] += sessions.kw[day, vehicle] * overlap
                    arrivals[served], departures[served] = begin, end % steps
                    served += 1
                    connected += int(end // steps)  # still there at midnight
            arrivals[:served].sort()
            departures[:served].sort()
            gone = 0
            for arrived in range(served):
                while gone < served and departures[gone] <= arrivals[arrived]:
                    gone += 1
                peak_ports[day, station] = max(peak_ports[day, station], connected + arrived + 1 - gone)
