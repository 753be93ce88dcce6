"""What a planner is asked about a plan: why here, how far it carries, and how long drivers wait."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from ..demand.fleet import Fleet
from ..demand.sessions import VehicleFleet
from ..limits.headroom import headroom
from ..limits.risk import judging
from ..model import Model
from ..search.front import Front
from ..siting.plans import STATION, Plans
from ..study import Study
from .alternatives import Alternatives, alternatives


@dataclass(frozen=True)
class Explanation:
    """A part that does not apply is empty."""

    alternatives: Alternatives
    growth: dict[str, float]
    """Metrics: with a fleet as its penetration, and without as a factor on the stations' ratings."""
    waiting: dict[str, Any]
    """The fields of a `Waiting`, with its arrays as lists."""


def explain(
    study: Study,
    model: Model,
    plan: Plans,
    fronts: Mapping[str, Front],
    fleet: Fleet | None,
    own_vehicles: Model | None = None,
) -> Explanation:
    """`fronts` is empty for a given plan, whose sites need not be admissible ones: it gets no alternatives.

    Headroom is found on the model `own_vehicles`, where the search's draws do not suit the plan's shares.
    """
    station, independent = plan.kind == STATION, isinstance(fleet, VehicleFleet)
    own_vehicles, growth, waiting = judging(own_vehicles or model, plan), {}, {}
    model = replace(model, eased=own_vehicles.eased)
    if station.any() and model.feeder.exists and (not fleet or fleet.penetration):
        name, unit = ("max_penetration", fleet.penetration) if fleet else ("max_demand_factor", 1.0)
        found = headroom(own_vehicles, plan, independent=independent)
        factors = {name: found.growth, f"{name}_without_dg": found.growth_without_dg}
        growth = {key: float(f"{unit * factor:.3g}") for key, factor in factors.items() if factor is not None}
    if station.any() and fleet and fleet.visits_per_day:
        queues = study.ports.waiting(fleet, plan.share[0, station], plan.ports[0, station], study.search.seed)
        values = {spec: getattr(queues, spec.name) for spec in fields(queues)}
        waiting = {spec.name: value.tolist() if spec.metadata else value for spec, value in values.items()}
    moves = Alternatives()
    if fronts:
        last = [*fronts.values()][-1]
        chosen = last.plans.single(study.search.selection.select(last))
        searched = chosen if chosen.sizeless.any() else plan
        moves = alternatives(study, model, searched, fronts, independent=independent).among(
            ~searched.sizeless[0]
        )
    return Explanation(moves, growth, waiting)
