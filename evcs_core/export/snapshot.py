"""A feeder with a plan on it, at one operating point."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import require
from ..grid.feeder import Feeder
from ..grid.power_flow import PowerFlow, power_flow
from ..model import Model
from ..siting.plans import Plans
from ..uncertainty.days import BACKGROUND, PV


@dataclass(frozen=True, eq=False)
class Snapshot:
    feeder: Feeder
    load_factor: float
    """Of the feeder's nominal load."""
    kind: Texts
    """By unit, as are the rest."""
    name: list[str]
    bus: Ints
    kw: Floats
    """Drawn, so negative for a DG; likewise `kvar`."""
    kvar: Floats

    def loads(self, units: Bools) -> tuple[Floats, Floats]:
        """Each bus's kW and kvar: its own load, and what these units draw."""
        feeder, bus = self.feeder, self.bus[units]
        return (
            self.load_factor * feeder.p_kw + np.bincount(bus, self.kw[units], feeder.p_kw.size),
            self.load_factor * feeder.q_kvar + np.bincount(bus, self.kvar[units], feeder.p_kw.size),
        )

    def flow(self) -> PowerFlow:
        return power_flow(self.feeder, *self.loads(np.ones(self.bus.size, bool)))

    @property
    def base_kv(self) -> Floats:
        """1 kV stands for an unknown voltage, which changes no figure in p.u."""
        return np.where(self.feeder.base_kv > 0, self.feeder.base_kv, 1.0)

    @property
    def rating_kva(self) -> Floats:
        """By branch, the lesser of its two ratings at nominal voltage; 0 if it has none."""
        feeder = self.feeder
        one, other = feeder.rating_kva, np.sqrt(3) * self.base_kv[feeder.to_bus] * feeder.rating_a
        return np.asarray(np.where((one > 0) & (other > 0), np.minimum(one, other), one + other))


def snapshot(model: Model, plan: Plans, hour: float | None = None) -> Snapshot:
    """The expected powers of one of the study's hours, or else its peak load with every unit at its rating."""
    mean = model.scenarios.hourly_mean
    if hour is None:
        point = mean[[mean[:, BACKGROUND].argmax()]]
        point[:, PV] = 1.0
    else:
        require(hour in range(len(mean)), "hour", hour, f"a whole number from 0 to {len(mean) - 1}")
        point = mean[[int(hour)]]
    kw, kvar = model.unit_loads(plan, point, at_rating=hour is None)[:, 0]
    kinds, sites = plan.kind.tolist(), np.append(model.sites.name, "")[plan.site[0]].tolist()
    names = [f"{kind} {sites[at] or kinds[: at + 1].count(kind)}" for at, kind in enumerate(kinds)]
    return Snapshot(model.feeder, float(point[0, BACKGROUND]), plan.kind, names, plan.bus[0], kw, kvar)
