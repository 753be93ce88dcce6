"""The options that all kinds of unit share, and those of generators and capacitors."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, require
from ..grid.feeder import Feeder
from ..model import Model
from .assets import Asset, Candidates
from .plans import CAPACITOR, DG
from .sites import Sites
from .sizing import Sizing

_HEADROOM = (
    1.25  # the greatest size by default, over the feeder's load: the best unit may cover the losses too
)


def kvar_per_kw(power_factor: float) -> float:
    return float(np.sqrt(1 - power_factor**2) / power_factor)


@dataclass(frozen=True, kw_only=True)
class Units:
    option: ClassVar[str]
    count: int = 0
    min_count: int | None = None
    """With it, the search chooses how many to build, from this many up to `count`."""
    buses: tuple[int | str, ...] | None = None

    def __post_init__(self) -> None:
        require(self.count >= 0, f"{self.option}.count", self.count, "0 or more")
        least, option = self.min_count, f"{self.option}.min_count"
        require(least is None or least >= 0, option, least, "0 or more")

    @property
    def spare(self) -> int:
        return 0 if self.min_count is None else max(0, self.count - self.min_count)

    def _allowed(self, feeder: Feeder) -> Ints:
        if self.buses is None:
            return np.flatnonzero(~feeder.is_source)
        return np.unique(feeder.positions(self.buses, f"{self.option}.buses"))

    def _require_room(self, places: int, what: str, remedy: str = "") -> None:
        if self.count > places:
            cause = f"{self.count} {self.option} do not fit on {places} {what}."
            remedy = f"Set {self.option}.count to {places} or less{remedy}."
            raise InputError(cause.replace(" dg ", " DGs "), f"{self.option}.count", remedy)

    def _range(self, unit: str) -> list[Any]:
        return [getattr(self, f"{name}_{unit}") for name in ("min", "max", "step", "total")]

    def _fixed_or_free(self, unit: str) -> None:
        size, expected = getattr(self, unit), "null if a range, step or total of sizes is given"
        require(not (size and any(self._range(unit))), f"{self.option}.{unit}", size, expected)

    def _sizes(self, unit: str, most: float) -> Floats | Sizing:
        """From the options `min_`, `max_`, `step_` and `total_` of this unit; `most` stands in for no maximum."""
        low, high, step, total = self._range(unit)
        if total and self.spare and (high or step):
            cause = "a total with a greatest size or steps needs a fixed number of units."
            raise InputError(
                cause, f"{self.option}.min_count", f"Sweep it: evcs -m {self.option}.count=1,2,3."
            )
        high = max(total or most, low) if high is None else high
        require(0 <= low <= high, f"{self.option}.min_{unit}", low, f"from 0 to max_{unit} ({high:g})")
        if step is not None:
            require(step > 0, f"{self.option}.step_{unit}", step, "positive")
            low, high = step * np.ceil(low / step - 1e-9), step * np.floor(high / step + 1e-9)
            require(
                low <= high and high > 0, f"{self.option}.step_{unit}", step, "a step that fits in the range"
            )
        if total is not None:
            whole = not step or abs(round(total / step) * step - total) < 1e-6
            within = (
                f"from {self.count * low:g} to {self.count * high:g} for {self.count} units, in whole steps"
            )
            require(
                whole and self.count * low <= total <= self.count * high,
                f"{self.option}.total_{unit}",
                total,
                within,
            )
            low, high = max(low, total - (self.count - 1) * high), min(high, total - (self.count - 1) * low)
        return (
            Sizing(float(low), float(high), step or 0.0, total)
            if low < high
            else np.full(self.count, float(low))
        )

    def candidates(self, feeder: Feeder, sites: Sites) -> Candidates:
        bus = self._allowed(feeder)
        self._require_room(bus.size, "candidate buses")
        return Candidates(bus, np.full(bus.size, -1), np.arange(bus.size)).with_spare(self.spare)


@dataclass(frozen=True, kw_only=True)
class Generators(Units):
    option: ClassVar[str] = "dg"
    technology: Literal["pv", "dispatchable"] = "pv"
    power_factor: float = 1.0
    kw: float | None = None
    """Every unit's rating. Without it, and without a `share_of_load`, the search chooses the sizes."""
    share_of_load: float | None = None
    """The units' total rating over the feeder's nominal load, in equal parts."""
    min_kw: float = 0.0
    max_kw: float | None = None
    step_kw: float | None = None
    total_kw: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.power_factor <= 1, "dg.power_factor", self.power_factor, "in (0, 1]")
        require(self.kw is None or self.kw > 0, "dg.kw", self.kw, "positive")
        share = self.share_of_load
        require(share is None or share > 0, "dg.share_of_load", share, "positive")
        self._fixed_or_free("kw")

    def asset(self, model: Model) -> Asset:
        where, sizes = self.candidates(model.feeder, model.sites), self.sizes(model.feeder)
        return Asset(
            DG, self.technology, self.count, where, sizes, 1, kvar_per_kw(self.power_factor), self.total_kw
        )

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        load_kw = feeder.p_kw.clip(0).sum()
        if self.kw:
            return np.full(self.count, self.kw)
        if self.share_of_load and not any(self._range("kw")):
            return np.full(self.count, float(f"{self.share_of_load * load_kw / self.count:.3g}"))
        return self._sizes("kw", _HEADROOM * load_kw)


@dataclass(frozen=True, kw_only=True)
class Capacitors(Units):
    """Constant reactive power, whatever the voltage."""

    option: ClassVar[str] = "capacitors"
    kvar: float | None = None
    """Every unit's rating. Without it, the search chooses the sizes."""
    min_kvar: float = 0.0
    max_kvar: float | None = None
    step_kvar: float | None = None
    total_kvar: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.kvar is None or self.kvar > 0, "capacitors.kvar", self.kvar, "positive")
        self._fixed_or_free("kvar")

    def asset(self, model: Model) -> Asset:
        where, sizes = self.candidates(model.feeder, model.sites), self.sizes(model.feeder)
        return Asset(CAPACITOR, "", self.count, where, sizes, 0, 1, self.total_kvar, size_field="kvar")

    def sizes(self, feeder: Feeder) -> Floats | Sizing:
        if self.kvar:
            return np.full(self.count, self.kvar)
        return self._sizes(
            "kvar", _HEADROOM * max(feeder.q_kvar.clip(0).sum(), 0.25 * feeder.p_kw.clip(0).sum())
        )
