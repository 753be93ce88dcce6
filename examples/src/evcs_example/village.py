"""A network: anything that can make a feeder, be it from a formula, a file or a database."""

from dataclasses import dataclass

import numpy as np

import evcs_core

KV, BASE_KVA = 11.0, 1000.0
OHM_PER_KM = 0.55 + 0.35j


@dataclass(frozen=True)
class Village:
    """One overhead line at 11 kV, with equal loads at equal distances."""

    buses: int = 20
    load_kw: float = 60.0
    spacing_km: float = 0.5

    def load(self) -> evcs_core.Feeder:
        ids = np.arange(1, self.buses + 1)
        p_kw = np.where(ids == 1, 0.0, self.load_kw)
        z_pu = OHM_PER_KM * self.spacing_km / (1e3 * KV**2 / BASE_KVA)
        return evcs_core.make_feeder(
            name="village",
            base_kva=BASE_KVA,
            base_kv=KV,
            bus_ids=ids,
            p_kw=p_kw,
            q_kvar=0.4 * p_kw,
            sources={1: 1.0},
            from_bus=ids[:-1],
            to_bus=ids[1:],
            r_pu=z_pu.real,
            x_pu=z_pu.imag,
        )
