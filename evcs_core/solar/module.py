"""A PV module's output from irradiance and air temperature (Pal et al. 2023, Eqs. 26 to 30)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import require


@dataclass(frozen=True)
class PvModule:
    """Data sheet values. The defaults are the Canadian Solar CS5P-220M of the CEC module table (2019)."""

    v_oc: float = 59.4
    i_sc: float = 5.1
    v_oc_per_k: float = -0.222156
    i_sc_per_k: float = 0.004539
    noct_c: float = 42.4

    def __post_init__(self) -> None:
        require(self.v_oc > 0, "solar.module.v_oc", self.v_oc, "positive")
        require(self.i_sc > 0, "solar.module.i_sc", self.i_sc, "positive")
        require(self.v_oc_per_k <= 0, "solar.module.v_oc_per_k", self.v_oc_per_k, "negative, in V/K")

    def kw_per_kw(self, irradiance_w_m2: Floats, air_c: Floats) -> Floats:
        """Output for each kW of rating at standard test conditions; fill factor and module count cancel."""
        suns = irradiance_w_m2 / 1000
        above_standard_k = air_c + suns * (self.noct_c - 20) / 0.8 - 25
        volts = self.v_oc + self.v_oc_per_k * above_standard_k
        amperes = suns * (self.i_sc + self.i_sc_per_k * above_standard_k)
        return np.maximum(volts * amperes / (self.v_oc * self.i_sc), 0)
