"""The feeder's own load through the day and the year, as a factor on its nominal load."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, variable
from ..errors import require
from ..inputs.reading import Reading
from ..uncertainty.seasons import MID_SEASON


@dataclass(frozen=True, eq=False)
class LoadDays:
    """Means over each hour of local standard time. NaN is a gap."""

    reading: Reading
    typical: bool
    """The rows are no real days, but shapes: one for the whole year, or one for each season."""
    date: Ints = variable("day", "days since 1970-01-01", "date")
    factor: Floats = variable("day hour", "1", "load over the feeder's nominal load")


@dataclass(frozen=True, kw_only=True)
class FlatLoad:
    """Every bus draws its nominal load, times `scale`, all the time."""

    scale: float = 1.0

    def __post_init__(self) -> None:
        require(self.scale >= 0, "load.scale", self.scale, "0 or more")

    def load(self) -> LoadDays:
        return LoadDays(Reading(), True, MID_SEASON[:1], np.ones((1, 24)))


@dataclass(frozen=True, kw_only=True)
class LoadShape(FlatLoad):
    """24 hourly factors for the whole year, or for each season from December–February on."""

    hourly: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        lengths = [len(day) for day in self.hourly]
        require(lengths in ([24], [24] * 4), "the lengths in load.hourly", lengths, "one list of 24, or four")

    def load(self) -> LoadDays:
        factor = np.array(self.hourly, dtype=float)
        negative = ("load.hourly has negative factors: in those hours, every load feeds the grid.",)
        reading = Reading(warnings=negative * bool((factor < 0).any()))
        return LoadDays(reading, True, MID_SEASON[: len(factor)], factor)
