"""Measured irradiance, hour by hour."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..arrays import Floats, Ints, variable
from ..errors import require
from ..inputs.reading import Reading
from .module import PvModule


@dataclass(frozen=True, eq=False)
class Irradiance:
    """Means over each hour of local standard time. NaN is a gap, not darkness."""

    reading: Reading
    date: Ints = variable("day", "days since 1970-01-01", "date")
    w_m2: Floats = variable("day hour", "W m-2", "irradiance")
    air_c: Floats = variable("day hour", "degC", "air temperature, NaN if unknown")


@dataclass(frozen=True, kw_only=True)
class SolarOptions:
    """How irradiance becomes power, wherever it comes from."""

    module: PvModule = field(default_factory=PvModule)
    air_c: float = 25.0
    """Where the source has no temperature."""
    states: int | None = None
    """Discrete states for each hour (Tripathy et al. 2023, Eq. 11), in place of the continuous Beta."""

    def __post_init__(self) -> None:
        require(self.states is None or 2 <= self.states <= 1000, "solar.states", self.states, "2 to 1,000")
        require(-60 <= self.air_c <= 60, "solar.air_c", self.air_c, "in °C")


@dataclass(frozen=True, kw_only=True)
class TypicalYear(SolarOptions):
    """The TMY3 year of Greensboro, North Carolina, that pvlib bundles."""

    record: ClassVar[type] = Irradiance

    def reading_options(self) -> list[str]:
        return []

    def files(self) -> list[Path]:
        spec = find_spec("pvlib")
        assert spec is not None and spec.origin is not None
        return [Path(spec.origin).parent / "data" / "723170TYA.CSV"]

    def load(self) -> Irradiance:
        from pvlib.iotools import read_tmy3

        hours, _ = read_tmy3(self.files()[0], map_variables=True)
        # A TMY3 row is stamped with the end of its hour, so a day's first row covers 00:00 to 01:00.
        w_m2, air_c = (hours[name].to_numpy(float).reshape(-1, 24) for name in ("ghi", "temp_air"))
        date = np.datetime64("2001-01-01").astype(np.int64) + np.arange(len(w_m2))
        facts = {"format": "TMY3", "place": "Greensboro, North Carolina", "period": "a typical year"}
        return Irradiance(Reading(w_m2.size, facts=facts), date, w_m2, air_c)
