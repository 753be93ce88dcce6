"""The one planning model: a feeder, its sites, scenarios and limits, on which any plans can be solved."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints
from .compiled import in_threads
from .grid.feeder import Feeder
from .grid.lanes import LANES
from .grid.power_flow import PowerFlow, power_flow
from .grid.sweep import CURRENT, STABILITY, Background, Bounds, Injections, solve_plans
from .limits.allowance import Allowance, allowance
from .limits.settings import Limits
from .limits.stress import StressHours, order_stress
from .siting.plans import STATION, Plans
from .siting.sites import Sites
from .uncertainty.days import BACKGROUND, CONSTANT, FIRST_STATION, PV
from .uncertainty.scenarios import Scenarios

CASES_AT_ONCE = 1 << 18
"""Callers cut their plans into blocks of about this many power flows, which bounds memory."""
_TOL = 1e-8


@dataclass(frozen=True, eq=False)
class Model:
    feeder: Feeder
    sites: Sites
    scenarios: Scenarios
    limits: Limits

    @cached_property
    def allowance(self) -> Allowance:
        factors = np.sort(self.scenarios.stress[..., BACKGROUND], axis=1)
        spare = min(self.limits.allowed(factors.shape[1]), (factors.shape[1] - 1) // 2)
        extremes = np.array([factors[:, spare].min(), factors[:, -1 - spare].max()])
        return allowance(self.feeder, self.limits, extremes)

    @cached_property
    def stress(self) -> StressHours:
        return order_stress(self.scenarios.stress, self.limits.allowed(self.scenarios.stress.shape[1]))

    @cached_property
    def _for_sweep(self) -> tuple[Background, Bounds]:
        feeder, bus = self.feeder, self.feeder.tree.bus
        loads = feeder.p_kw[bus], feeder.q_kvar[bus], feeder.gen_kw[bus], feeder.gen_kvar[bus]
        return Background(*loads, BACKGROUND), self.allowance.for_sweep()

    def injections(self, plans: Plans, *, at_rating: bool = False) -> Injections:
        """With a fleet, the nth station draws the nth station channel; otherwise its rating."""
        station = plans.kind == STATION
        served = station & (self.scenarios.has_fleet and not at_rating)
        channel = np.where(plans.technology == "pv", PV, CONSTANT)
        channel[served] = FIRST_STATION + np.arange(served.sum())
        scale = np.where(station, 1.0, -1.0) / np.where(served, plans.kw, 1.0)
        kw, kvar = np.where(served, 1.0, plans.kw * scale), plans.kvar * scale
        node, kw, kvar = map(np.ascontiguousarray, (self.feeder.tree.node[plans.bus], kw, kvar))
        return Injections(node, kw, kvar, channel)

    def figures(self, plans: Plans, points: Floats, first: Ints | int, each: int, *, limits: bool) -> Floats:
        """The sweep's figures by (figure, plan, point), for `each` of the `points` from a plan's `first` on."""
        figures = np.empty((CURRENT + 1 if limits else STABILITY, len(plans), each))
        background, bounds = self._for_sweep
        given = self.feeder.tree, background, self.injections(plans), np.ascontiguousarray(points)
        blocks, work = -(-len(plans) * each // LANES), LANES * self.feeder.bus_ids.size
        in_threads(
            solve_plans, blocks, work, *given, first + np.zeros(len(plans), np.int64), bounds, _TOL, figures
        )
        return figures

    def loads(self, plan: Plans, points: Floats, *, at_rating: bool = False) -> tuple[Floats, Floats]:
        """Each bus's kW and kvar with one plan, at (points, channels)."""
        units = self.injections(plan, at_rating=at_rating)
        loads = []
        for nominal, size in ((self.feeder.p_kw, units.kw), (self.feeder.q_kvar, units.kvar)):
            loads.append(points[:, [BACKGROUND]] * nominal)
            np.add.at(loads[-1].T, plan.bus[0], (points[:, units.channel] * size).T)
        return loads[0], loads[1]

    def flow(self, plan: Plans, points: Floats, *, at_rating: bool = False) -> PowerFlow:
        """Every voltage and branch flow of one plan."""
        p_kw, q_kvar = self.loads(plan, points, at_rating=at_rating)
        return power_flow(self.feeder, p_kw, q_kvar, _TOL, branches=True)

    @cached_property
    def on_mean_day(self) -> "Model":
        return replace(self, scenarios=self.scenarios.mean_day())


def blocks(count: int, cases_each: int) -> list[slice]:
    size = max(1, CASES_AT_ONCE // max(1, cases_each))
    return [slice(first, first + size) for first in range(0, count, size)]
