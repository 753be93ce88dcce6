"""Fleets of single vehicles: from each one's session at a charger to the stations' load."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import in_threads, kernel
from ..errors import require
from ..uncertainty.copula import correlated, correlation_matrix
from ..uncertainty.draws import Draws, even_points
from .fleet import Arrivals, Fleet, StationDays

MAX_VEHICLES = 1_000_000
_VEHICLE_DAYS_AT_ONCE = 1 << 18
_SAMPLED_VEHICLES = 1 << 16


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
    correlation: dict[str, dict[str, float]] = field(default_factory=dict)
    """Between the normal scores of pairs of inputs, for the uncertainty methods that impose it."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.vehicles >= 0, "fleet.vehicles", self.vehicles, "0 or more")
        most = f"at most {MAX_VEHICLES:,}: reduce fleet.vehicles or fleet.penetration"
        require(self.count <= MAX_VEHICLES, "fleet.vehicles × fleet.penetration", self.count, most)
        correlation_matrix(self.inputs, self.correlation, "fleet.correlation")

    @property
    def count(self) -> int:
        return round(self.vehicles * self.penetration)

    @property
    def visits_per_day(self) -> float:
        return float(self.count)

    def discharged_kwh_per_day(self, *, correlated: bool) -> float:
        """From the same evenly spread sample for every seed."""
        uniform = even_points(_SAMPLED_VEHICLES, len(self.inputs)).T[:, None]
        _, hours, kw = self.sessions(self.with_correlation(uniform) if correlated else uniform)
        return self.count * float((hours * (-kw).clip(0)).mean())

    def arrivals(self, draws: Draws) -> Arrivals:
        days = int(np.clip(_VEHICLE_DAYS_AT_ONCE // max(1, self.count), 2, 2000))
        uniform = draws.uniform(days, len(self.inputs) * self.count)
        by_input = uniform.reshape(days, len(self.inputs), self.count).transpose(1, 0, 2)
        start_h, hours, _ = self.sessions(self.with_correlation(by_input) if draws.correlated else by_input)
        return Arrivals(days, (start_h % 24 + 24 * np.arange(days)[:, None])[hours > 0], hours[hours > 0])

    @abstractmethod
    def sessions(self, uniform: Floats) -> Sessions:
        """Sessions from uniform numbers of shape (inputs, days, vehicles)."""

    def traits(self, uniform: Floats) -> dict[str, Floats]:
        """Figures of each vehicle, inputs or derived, whose resulting correlations are reported."""
        sessions = self.sessions(uniform)
        return {
            "arrival_hour": sessions.start_h,
            "departure_hour": sessions.start_h + sessions.hours,
            "energy_kwh": sessions.hours * sessions.kw,
        }

    def with_correlation(self, uniform: Floats) -> Floats:
        """Independent numbers of shape (inputs, days, vehicles), made to have the fleet's correlation."""
        if not self.correlation:
            return uniform
        matrix = correlation_matrix(self.inputs, self.correlation, "fleet.correlation")
        return correlated(uniform.T, matrix).T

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
            sessions = self.sessions(self.with_correlation(by_input) if draws.correlated else by_input)
            result.load_kw[block], result.peak_ports[block] = add_up(sessions, first_vehicle[block], steps)
        return result


def add_up(sessions: Sessions, first_vehicle: Ints, steps: int) -> StationDays:
    """On day d, station s serves the vehicles from `first_vehicle[d, s]` up to `first_vehicle[d, s + 1]`."""
    days, stations = len(first_vehicle), first_vehicle.shape[1] - 1
    result = StationDays(np.zeros((days, steps, stations)), np.zeros((days, stations), np.int64))
    plain = Sessions(*(np.array(values, dtype=float, order="C") for values in sessions))
    in_threads(_add_up, days, 20 * plain.kw.shape[1], plain, np.ascontiguousarray(first_vehicle), *result)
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
