"""Measured irradiance, hour by hour."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints, variable
from .module import PvModule


@dataclass(frozen=True, eq=False)
class Irradiance:
    """Means over each hour of local standard time. NaN is a gap, not darkness."""

    month: Ints = variable("day", "1", "month of the year")
    w_m2: Floats = variable("day hour", "W m-2", "irradiance")
    air_c: Floats = variable("day hour", "degC", "air temperature")


@dataclass(frozen=True)
class TypicalYear:
    """The TMY3 year of Greensboro, North Carolina, that pvlib bundles."""

    module: PvModule = field(default_factory=PvModule)

    def files(self) -> list[Path]:
        spec = find_spec("pvlib")
        assert spec is not None and spec.origin is not None
        return [Path(spec.origin).parent / "data" / "723170TYA.CSV"]

    def load(self) -> Irradiance:
        from pvlib.iotools import read_tmy3

        hours, _ = read_tmy3(self.files()[0], map_variables=True)
        # A TMY3 row is stamped with the end of its hour, so a day's first row covers 00:00 to 01:00.
        month = hours.index.month.to_numpy(np.int64)[::24]
        return Irradiance(
            month, *(hours[name].to_numpy(float).reshape(-1, 24) for name in ("ghi", "temp_air"))
        )
