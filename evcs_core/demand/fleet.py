"""What every fleet gives: kW and occupied ports for each station on random days."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import require
from ..inputs.reading import FileSource
from ..uncertainty.draws import Draws


class StationDays(NamedTuple):
    load_kw: Floats  # (days, steps, stations): the energy drawn in a step over the step's length
    peak_ports: Ints  # (days, stations): the most vehicles connected at one instant


class Arrivals(NamedTuple):
    """The whole fleet's visits on `days` days, one day after the other."""

    days: int
    start_h: Floats  # from the first day's midnight
    hours: Floats

    @property
    def by_hour(self) -> Floats:
        """The mean number that arrive in each hour of the day."""
        return np.bincount((self.start_h % 24).astype(np.int64), minlength=24) / self.days


@dataclass(frozen=True, kw_only=True)
class Fleet(ABC):
    random: ClassVar[bool] = True
    penetration: float = 1.0
    charger_kw: float

    def __post_init__(self) -> None:
        require(self.penetration >= 0, "fleet.penetration", self.penetration, "0 or more (1.0 is 100 %)")
        require(self.charger_kw > 0, "fleet.charger_kw", self.charger_kw, "positive")

    @abstractmethod
    def station_days(self, shares: Floats, days: int, draws: Draws, steps: int = 24) -> StationDays:
        """Random days of `steps` equal steps, for stations that serve these shares of the fleet."""

    def history(self, *, validation: bool, seed: int) -> "Fleet":
        """This fleet from its real records as they were: the fifth that is held out, or the rest.

        A fleet that has no records stays as it is.
        """
        return self

    @property
    def visits_per_day(self) -> float | None:
        """Charges on a mean day, if the fleet counts them."""
        return None

    def discharged_kwh_per_day(self, *, correlated: bool) -> float:
        """The energy that its vehicles feed back to the grid on a mean day."""
        return 0.0

    def arrivals(self, draws: Draws) -> Arrivals | None:
        """A sample of its visits, if it is made of visits."""
        return None

    @property
    def peak_arrivals(self) -> float | None:
        """The mean number that arrive in the busiest hour, if it is known without sampling."""
        return None

    @property
    def real_days(self) -> int:
        """Of a `history`: the distinct real days through which `station_days` cycles, or 0 if it draws them."""
        return 0


@dataclass(frozen=True, kw_only=True)
class FleetSource(FileSource):
    """A fleet that is made from files."""

    group: ClassVar[str] = "fleet"
    penetration: float = 1.0
    charger_kw: float

    @abstractmethod
    def fleet(self, record: Any) -> Fleet:
        """The fleet of what `load` gave."""


@dataclass(frozen=True, kw_only=True)
class BlockFleet(Fleet):
    """The same block of load every day: `station_kw` at each station when shares are equal."""

    random: ClassVar[bool] = False
    station_kw: float
    start_hour: float
    hours: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.station_kw >= 0, "fleet.station_kw", self.station_kw, "0 or more")
        require(0 <= self.start_hour < 24, "fleet.start_hour", self.start_hour, "from 0 to under 24")
        require(0 < self.hours <= 24, "fleet.hours", self.hours, "above 0 and at most 24")

    def station_days(self, shares: Floats, days: int, draws: Draws, steps: int = 24) -> StationDays:
        kw = self.station_kw * self.penetration * (shares * shares.size)
        edges = np.linspace(0, 48, 2 * steps + 1)  # two days, so that the block may pass midnight
        covered = np.diff(np.clip(edges, self.start_hour, self.start_hour + self.hours)) * steps / 24
        day = covered.reshape(2, steps).sum(axis=0)[:, None] * kw
        ports = np.ceil(kw / self.charger_kw - 1e-9).astype(np.int64)
        return StationDays(np.tile(day, (days, 1, 1)), np.tile(ports, (days, 1)))
