"""Why here? What it would cost to move each unit of a plan, and whether that changes with the demand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..limits.headroom import grown
from ..limits.violation import violation
from ..model import Model
from ..objectives.scoring import score, signs
from ..search.front import Front
from ..search.landscape import PlanLandscape
from ..search.scaling import cost_ranges, scaled
from ..search.screening import Moves, by_mean_day, by_sensitivities
from ..siting.plans import STATION, Plans
from ..study import Study
from ..uncertainty.draws import stream

NEXT_BEST = 3
GROWTHS = (0.5, 1.5, 2.0)
_TRIED_EACH = 8
_MOST_WORK = 30_000_000  # bus solutions, for one layer at one level of demand


@dataclass(frozen=True)
class Alternatives:
    """Plain records. A `unit` is a position in the plan; `bus` and `site` are positions too."""

    moves: tuple[dict[str, Any], ...] = ()
    """`unit`, `bus`, `site`, `feasible`, and the `change` of each objective of its layer; each unit's best first."""
    levels: tuple[dict[str, Any], ...] = ()
    """`growth`, whether the plan is then `feasible`, and the move that has become `better` than it, or None."""
    on_mean_day: bool = False

    def among(self, kept: Bools) -> "Alternatives":
        """For the plan that keeps only these of the units."""

        def renumbered(move: dict[str, Any] | None) -> dict[str, Any] | None:
            return move | {"unit": int(kept[: move["unit"]].sum())} if move and kept[move["unit"]] else None

        levels = tuple(level | {"better": renumbered(level["better"])} for level in self.levels)
        return replace(self, moves=tuple(filter(None, map(renumbered, self.moves))), levels=levels)


def alternatives(
    study: Study, model: Model, plan: Plans, fronts: Mapping[str, Front], *, independent: bool
) -> Alternatives:
    """Each move is of one unit while all others stay, and is ranked by the study's selection."""
    layers = study.active_layers if "nested" in fronts else study.searches
    kinds = {
        name: [study.units(asset).asset(model).kind for asset in layer.assets]
        for name, layer in layers.items()
    }
    landscapes = {name: study.landscape(model, name, plan.without(kinds[name])) for name in layers}
    rough = any(
        each.space.units * NEXT_BEST * each.work_per_plan > _MOST_WORK for each in landscapes.values()
    )
    trials = [_Trial.of(study, each, plan, fronts.get(name), rough) for name, each in landscapes.items()]
    levels = []
    for growth in GROWTHS if (plan.kind == STATION).any() and model.feeder.exists else ():
        more, built = grown(model, plan, growth, independent)
        better = (trial.overtaking(more, growth, independent) for trial in trials)
        feasible = bool(violation(more, built)[0] == 0)
        levels.append({"growth": growth, "feasible": feasible, "better": next(filter(None, better), None)})
    moves = sorted((move for trial in trials for move in trial.next_best()), key=lambda move: move["unit"])
    return Alternatives(tuple(moves), tuple(levels), rough)


@dataclass(frozen=True, eq=False)
class _Trial:
    """One layer's chosen plan, in row 0, and the most promising moves away from it."""

    study: Study
    landscape: PlanLandscape
    rough: bool
    plans: Plans
    moves: list[dict[str, int]]
    costs: Floats
    span: Floats

    @classmethod
    def of(
        cls, study: Study, landscape: PlanLandscape, plan: Plans, front: Front | None, rough: bool
    ) -> "_Trial":
        space, mean_day = landscape.space, landscape.on_mean_day
        row, names = space.row_of(plan), list(landscape.objectives)
        costs = mean_day.unlimited_costs(row[None])[0]
        moves = Moves(*space.moves(row), np.zeros(0))
        guessed = (
            by_sensitivities(landscape, row, costs)
            if moves.unit.size * mean_day.work_per_plan > _MOST_WORK
            else None
        )
        moves = guessed or by_mean_day(landscape, row, costs, stream(study.search.seed, "alternatives"))
        low, high = cost_ranges(np.vstack([costs, moves.costs]))
        span = high - low
        if front is not None:
            span = np.where(front.worst != front.best, np.abs(front.worst - front.best), span)

        unit_in_plan, bus, site = _places(landscape, plan, row, moves)
        order = np.lexsort((_regret(study, np.vstack([costs, moves.costs]), span, names)[1:], moves.unit))
        order = order[unit_in_plan[order] >= 0]
        each = _MOST_WORK // (space.units * (mean_day if rough else landscape).work_per_plan)
        rank = np.arange(order.size) - np.searchsorted(moves.unit[order], moves.unit[order])
        kept = order[rank < np.clip(each, NEXT_BEST, _TRIED_EACH)]
        rows = np.vstack([row, moves.rows(landscape, row, kept)])
        places = [{"unit": int(unit_in_plan[at]), "bus": int(bus[at]), "site": int(site[at])} for at in kept]
        costs = (mean_day if rough else landscape).unlimited_costs(rows)
        return cls(study, landscape, rough, space.plans(rows), [{}, *places], costs, span)

    def next_best(self) -> list[dict[str, Any]]:
        names, model = list(self.landscape.objectives), self.landscape.model
        by_unit: dict[int, list[int]] = {}
        for at in np.argsort(_regret(self.study, self.costs, self.span, names), kind="stable").tolist():
            if at and np.isfinite(self.costs[[0, at]]).all():
                by_unit.setdefault(self.moves[at]["unit"], []).append(at)
        best = [at for rows in by_unit.values() for at in rows[:NEXT_BEST]]
        change = (self.costs[best] - self.costs[0]) * signs(self.landscape.objectives) + 0.0
        feasible = (
            violation(model.on_mean_day if self.rough else model, self.plans[best]) == 0 if best else []
        )
        return [
            self.moves[at]
            | {"feasible": bool(holds), "change": dict(zip(names, delta.tolist(), strict=True))}
            for at, holds, delta in zip(best, feasible, change, strict=True)
        ]

    def overtaking(self, model: Model, growth: float, independent: bool) -> dict[str, int] | None:
        """The best move that gains at this demand and did not gain at the study's, if there is one."""
        names, model = list(self.landscape.objectives), model.on_mean_day if self.rough else model
        plans = self.plans if model.scenarios.has_fleet else grown(model, self.plans, growth, independent)[1]
        costs = score(model, plans, self.landscape.objectives, enforce=False)[0]
        # An objective's scale grows as the differences between the plans do.
        before, after = (np.subtract(*cost_ranges(each)[::-1]) for each in (self.costs, costs))
        span = self.span * np.where(before > 0, after / np.where(before > 0, before, 1), 1)
        then, now = _regret(self.study, self.costs, self.span, names), _regret(self.study, costs, span, names)
        gaining = np.flatnonzero((now < now[0] - 1e-9) & (then >= then[0] - 1e-9))
        if gaining.size and self.landscape.enforce:
            gaining = gaining[violation(model, plans[gaining]) == 0]
        return self.moves[gaining[now[gaining].argmin()]] if gaining.size else None


def _regret(study: Study, costs: Floats, span: Floats, names: list[str]) -> Floats:
    low, solved = cost_ranges(costs)[0], np.asarray(np.isfinite(costs).all(axis=1))
    regret = study.search.selection.regret(
        scaled(np.where(solved[:, None], costs, low), low, low + span), names
    )
    return np.where(solved, regret, np.inf)


def _places(landscape: PlanLandscape, plan: Plans, row: Floats, moves: Moves) -> tuple[Ints, Ints, Ints]:
    """By move: the unit's position in the plan (-1 if the move adds or drops one), and its new bus and site."""
    unit, (bus, site, _) = np.full(moves.unit.size, -1), landscape.space.whereabouts(moves.unit, moves.target)
    for asset, sites, _ in landscape.space.parts:
        own, where = (sites.start <= moves.unit) & (moves.unit < sites.stop), asset.candidates
        real = (moves.target[own] < where.real) & (row[moves.unit[own]] < where.real)
        first = int(np.argmax(plan.kind == asset.kind)) if plan.kind.size else 0
        unit[own] = np.where(real, first + moves.unit[own] - sites.start, -1)
    return unit, bus, site
