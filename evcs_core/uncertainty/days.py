"""Random days of everything that is uncertain, side by side in channels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..demand.fleet import Fleet
from ..solar.beta import fit_beta
from ..solar.irradiance import Irradiance
from ..solar.module import PvModule
from .draws import Draws, stream

CONSTANT, BACKGROUND, PV, FIRST_STATION = range(4)
"""Channels: always 1; a factor on the feeder's nominal load; kW per kW of PV; then each station's kW."""


class Days(NamedTuple):
    values: Floats  # (seasons, days, steps, channels)
    season_weight: Floats
    peak_ports: Ints  # (all days, stations)


@dataclass(frozen=True, eq=False)
class Uncertain:
    """The models from which days are drawn. A part that the study does not use is None."""

    fleet: Fleet | None
    shares: Floats
    irradiance: Irradiance | None
    module: PvModule

    def draw(self, days: int, seed: int, purpose: str) -> Days:
        """Days that depend only on the seed and the purpose. With nothing that varies, a day is one step."""
        stations = self.shares.size if self.fleet else 0
        steps = 24 if self.fleet or self.irradiance else 1
        values = np.zeros((days, steps, FIRST_STATION + stations))
        values[..., CONSTANT] = values[..., BACKGROUND] = 1
        peak_ports = np.zeros((days, stations), np.int64)
        if self.fleet and stations:
            draws = Draws(stream(seed, purpose, "fleet"))
            values[..., FIRST_STATION:], peak_ports = self.fleet.station_days(self.shares, days, draws)
        if self.irradiance:
            w_m2 = fit_beta(self.irradiance.w_m2).days(Draws(stream(seed, purpose, "sun")).uniform(days, 24))
            values[..., PV] = self.module.kw_per_kw(w_m2, np.nanmean(self.irradiance.air_c, axis=0))
        return Days(values[None], np.ones(1), peak_ports)
