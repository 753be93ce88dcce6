"""The choice of no feeder."""

from dataclasses import dataclass

from evcs_core import Feeder, make_feeder


@dataclass(frozen=True)
class NoNetwork:
    """No feeder: stations are placed on sites alone, with no power flow."""

    def load(self) -> Feeder:
        return make_feeder(
            name="no feeder", base_kva=1000, bus_ids=[0], p_kw=0, q_kvar=0, sources={0: 1.0},
            from_bus=[], to_bus=[], r_pu=[], x_pu=[],
        )  # fmt: skip
