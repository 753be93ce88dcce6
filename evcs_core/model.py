"""The one planning model: a feeder, its sites, scenarios and limits, on which any plans can be solved."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints
from .compiled import in_threads
from .costs import Costs
from .demand.portions import portions
from .grid.feeder import Feeder
from .grid.lanes import LANES
from .grid.power_flow import PowerFlow, power_flow
from .grid.sweep import CURRENT, DEVIATION, LOSS, STABILITY, Background, Bounds, Injections, solve_plans
from .limits.allowance import Allowance, allowance
from .limits.settings import Limits
from .limits.stress import StressHours, order_stress
from .reliability.supply import Outages, Supply, supply
from .roads.access import Access
from .siting.plans import STATION, Plans
from .siting.sites import Sites
from .uncertainty.days import BACKGROUND, CONSTANT, FIRST_STATION, PV
from .uncertainty.scenarios import Scenarios

CASES_AT_ONCE = 1 << 18
"""Callers cut their plans into blocks of about this many power flows, which bounds memory."""
_TOL = 1e-8
_CALL_WORK = 40_000


@dataclass
class Work:
    """A count that stands in for time, so that a search ends at the same point on every machine."""

    done: int = 0
    """Bus solutions (power flows × buses), and other work in their equivalent."""


@dataclass(frozen=True, eq=False)
class Model:
    feeder: Feeder
    sites: Sites
    scenarios: Scenarios
    limits: Limits
    access: Access | None = None
    costs: Costs = field(default_factory=Costs)
    outages: Outages = field(default_factory=Outages)
    work: Work = field(default_factory=Work)
    eased: bool = True
    """Whether limits give way by `limits.worsening` where the feeder breaks them with nothing built."""
    margins: dict[str, float] = field(default_factory=dict)
    """By limit, room that a search must leave, in p.u. of voltage or of the rating."""

    @cached_property
    def allowance(self) -> Allowance:
        factors = np.sort(self.scenarios.stress[..., BACKGROUND], axis=1)
        spare = min(self.limits.allowed(factors.shape[1]), (factors.shape[1] - 1) // 2)
        extremes = np.array([factors[:, spare].min(), factors[:, -1 - spare].max()])
        found = allowance(self.feeder, self.limits, extremes)
        return (found if self.eased else found.strict(self.limits)).tightened(self.margins)

    @property
    def tested_draws(self) -> Floats:
        """(hours, draws, steps within the hour, channels), at `limits.resolution`. Any one step can fail a draw."""
        fine = self.scenarios.five_minute
        return (
            fine
            if self.limits.resolution == "five_minute" and fine.size
            else self.scenarios.stress[:, :, None]
        )

    @cached_property
    def stress(self) -> StressHours:
        return order_stress(self.tested_draws, self.limits.allowed(self.tested_draws.shape[1]))

    @cached_property
    def _for_sweep(self) -> tuple[Background, Bounds]:
        feeder, bus = self.feeder, self.feeder.tree.bus
        loads = feeder.p_kw[bus], feeder.q_kvar[bus], feeder.gen_kw[bus], feeder.gen_kvar[bus]
        return Background(*loads, BACKGROUND), self.allowance.for_sweep()

    @cached_property
    def supply(self) -> Supply:
        return supply(self.feeder, self.outages)

    def injections(self, plans: Plans, *, at_rating: bool = False) -> tuple[Injections, Ints]:
        """And the unit of each. With a fleet a station draws its share of it, and otherwise its rating."""
        station = plans.kind == STATION
        served = station.sum() if self.scenarios.has_fleet and not at_rating else 0
        sign = np.where(station, 1.0, -1.0)
        unit = np.broadcast_to(np.arange(station.size), plans.bus.shape)
        channel = np.broadcast_to(np.where(plans.technology == "pv", PV, CONSTANT), plans.bus.shape)
        node, kw, kvar = self.feeder.tree.node[plans.bus], sign * plans.kw, sign * plans.kvar
        if served:  # stations come first
            owner, drawn, part = portions(plans.share[:, :served], self.scenarios.share)
            own_node, reactive = (
                np.take_along_axis(a, owner, axis=1) for a in (node, kvar / np.where(kw > 0, kw, 1))
            )
            pieces = (
                (owner, unit),
                (FIRST_STATION + drawn, channel),
                (own_node, node),
                (part, kw),
                (part * reactive, kvar),
            )
            unit, channel, node, kw, kvar = (np.hstack([new, old[:, served:]]) for new, old in pieces)
        return Injections(*(np.array(values, order="C") for values in (node, kw, kvar, channel))), unit

    def figures(
        self, plans: Plans, points: Floats, first: Ints | int, each: int, *, branches: bool
    ) -> Floats:
        """The sweep's figures by (figure, plan, point), for `each` of the `points` from a plan's `first` on."""
        figures = np.empty((CURRENT + 1 if branches else STABILITY, len(plans), each))
        background, bounds = self._for_sweep
        given = self.feeder.tree, background, self.injections(plans)[0], np.ascontiguousarray(points)
        blocks, work = -(-len(plans) * each // LANES), LANES * self.feeder.bus_ids.size
        self.work.done += blocks * work + _CALL_WORK
        in_threads(
            solve_plans, blocks, work, *given, first + np.zeros(len(plans), np.int64), bounds, _TOL, figures
        )
        return figures

    def unit_loads(self, plan: Plans, points: Floats, *, at_rating: bool = False) -> Floats:
        """(kW or kvar, points, units): what each unit of one plan draws at (points, channels)."""
        pieces, unit = self.injections(plan, at_rating=at_rating)
        loads = np.zeros((plan.kind.size, 2, len(points)))
        np.add.at(
            loads,
            unit[0],
            np.vstack([pieces.kw, pieces.kvar]).T[..., None] * points.T[pieces.channel[0], None],
        )
        return loads.transpose(1, 2, 0)

    def loads(self, plan: Plans, points: Floats, *, at_rating: bool = False) -> tuple[Floats, Floats]:
        """Each bus's kW and kvar with one plan, at (points, channels)."""
        p_kw, q_kvar = (
            points[:, [BACKGROUND]] * self.feeder.p_kw,
            points[:, [BACKGROUND]] * self.feeder.q_kvar,
        )
        for loads, added in zip(
            (p_kw, q_kvar), self.unit_loads(plan, points, at_rating=at_rating), strict=True
        ):
            np.add.at(loads.T, plan.bus[0], added.T)
        return p_kw, q_kvar

    @cached_property
    def baseline(self) -> Floats:
        """The year's mean loss and voltage deviation with nothing built."""
        points, done = self.scenarios.distinct_points[0], self.work.done
        figures = self.figures(Plans.nothing(), points, 0, len(points), branches=False)
        self.work.done = done  # each process that holds the model solves this once, so it must not count
        return np.asarray(figures[[LOSS, DEVIATION], 0] @ self.scenarios.distinct_weight)

    def flow(
        self, plan: Plans, points: Floats, *, at_rating: bool = False, branches: bool = True
    ) -> PowerFlow:
        """Every voltage and branch flow of one plan. Callers take many points in `point_blocks`."""
        p_kw, q_kvar = self.loads(plan, points, at_rating=at_rating)
        return power_flow(self.feeder, p_kw, q_kvar, _TOL, branches=branches)

    def point_blocks(self, points: int) -> list[slice]:
        return blocks(points, self.feeder.bus_ids.size // 4)

    @cached_property
    def on_mean_day(self) -> "Model":
        return replace(self, scenarios=self.scenarios.mean_day())

    def with_mean_objectives(self) -> "Model":
        """Objectives are those of the mean day, while limits are still tested on every draw."""
        drawn = self.scenarios
        return replace(
            self, scenarios=replace(drawn.mean_day(), stress=drawn.stress, five_minute=drawn.five_minute)
        )


def blocks(count: int, cases_each: int) -> list[slice]:
    size = max(1, CASES_AT_ONCE // max(1, cases_each))
    return [slice(first, first + size) for first in range(0, count, size)]
