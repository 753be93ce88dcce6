"""The limits that a study sets."""

from dataclasses import dataclass
from typing import Literal

from ..errors import require

TOLERANCE = 1e-7
"""A limit is broken when passed by more than this, in p.u. of voltage or of the rating."""


@dataclass(frozen=True, kw_only=True)
class Limits:
    enforce: bool = True
    v_min: float = 0.90
    v_max: float = 1.10
    risk: float = 0.05
    """The chance, in any one hour, that any limit is broken."""
    resolution: Literal["hourly", "five_minute"] = "hourly"
    """Limits are tested on each hour's mean load, or on each of its five-minute steps."""
    worsening: float = 0.01
    """What a plan may add where the feeder breaks a limit with nothing built."""
    rating_kva: float | None = None
    """For the branches that the feeder gives none; likewise `rating_a`."""
    rating_a: float | None = None
    short_circuit_ka: float | None = None
    source_short_circuit_mva: float | None = None
    """Of the grid behind each source. By default the feeder's own figure, or else 250."""
    source_r_over_x: float | None = None
    """By default the feeder's own figure, or else 0.1."""
    pv_fault_factor: float = 1.2
    """A PV unit's fault current over its rated current; likewise for a dispatchable DG."""
    dispatchable_fault_factor: float = 6.0

    def __post_init__(self) -> None:
        require(0 <= self.v_min < self.v_max, "limits.v_min", self.v_min, "in p.u., and below limits.v_max")
        require(0 <= self.risk < 1, "limits.risk", self.risk, "a probability below 1 (0.05 is 5 %)")
        for name in ("worsening", "source_r_over_x", "pv_fault_factor", "dispatchable_fault_factor"):
            require((getattr(self, name) or 0) >= 0, f"limits.{name}", getattr(self, name), "0 or more")
        for name in ("rating_kva", "rating_a", "short_circuit_ka", "source_short_circuit_mva"):
            value = getattr(self, name)
            require(value is None or value > 0, f"limits.{name}", value, "positive")

    def allowed(self, draws: int) -> int:
        """How many of an hour's equally likely draws may break a limit."""
        return int(self.risk * draws + 1e-9)
