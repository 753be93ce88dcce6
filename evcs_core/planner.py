"""Reads a study's inputs, and solves it in memory with no servers: for notebooks, tests and benchmarks."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .checks import check_feeder, check_sampling, check_scoring, check_search
from .confirmed_search import confirmed_search
from .grid.feeder import Feeder
from .inputs.sources import existing
from .model import Model
from .results.outcome import Outcome, assess
from .search.front import Front
from .siting.plan_table import GivenPlan, plan_table, read_plan
from .siting.plans import Plans
from .siting.sites import Sites
from .study import Study
from .uncertainty.days import Uncertain

Load = Callable[[str, Any], Any]
"""From a config group and its source to what the source gives."""


@dataclass(frozen=True, eq=False)
class Inputs:
    feeder: Feeder
    sites: Sites
    records: dict[str, Any]
    """What the study's sources of roads, vehicles, sun and background load gave."""
    given: GivenPlan | None
    notes: tuple[str, ...]


def load_inputs(
    study: Study, plan: str | Path | None = None, load: Load = lambda _, source: source.load()
) -> Inputs:
    """Everything read and checked; the small files first, so that a mistake in them costs no wait."""
    feeder = study.layout.applied(study.network.load())
    notes = check_feeder(study, feeder)
    records = {"roads": load("roads", study.roads)} if study.roads else {}
    sites, given = study.sites.load(feeder, records.get("roads"), study.layout), None
    check_scoring(study, feeder, sites, records.get("roads"))
    if plan:
        table = plan_table(existing(plan, "plan"))
        given = read_plan(
            table,
            feeder,
            sites,
            technology=study.dg.technology,
            dg_power_factor=study.dg.power_factor,
            has_fleet=study.fleet is not None,
        )
        notes += tuple(table.remarks())
    else:
        check_search(study, feeder, sites)
        notes += study.stations.notes(has_fleet=study.fleet is not None)
    records |= {group: load(group, source) for group, source in study.sources(given).items()}
    uncertain = study.uncertain(records, given)
    check_sampling(study, uncertain)
    warnings = (f"{group}: {text}" for group, record in records.items() for text in record.reading.warnings)
    return Inputs(feeder, sites, records, given, (*notes, *sites.notes, *warnings, *uncertain.notes()))


def build_model(study: Study, inputs: Inputs | None = None) -> Model:
    inputs = inputs or load_inputs(study)
    access = study.access(inputs.records["roads"], inputs.sites) if study.roads else None
    scenarios = study.scenarios(study.uncertain(inputs.records, inputs.given))
    return study.model(inputs.feeder, inputs.sites, scenarios, access)


def search_layers(
    study: Study, model: Model, uncertain: Uncertain | None = None
) -> tuple[Plans, dict[str, Front]]:
    """The chosen plan, and each layer's front."""
    chosen, fronts, uncertain = Plans.nothing(), {}, uncertain or _for_other_shares(study)
    for layer in study.searches:
        fronts[layer] = front = confirmed_search(study, model, layer, chosen, uncertain)
        chosen = front.plans.single(study.search.selection.select(front))
    return chosen, fronts


def solve(study: Study, model: Model) -> tuple[Outcome, dict[str, Front]]:
    uncertain = _for_other_shares(study)
    chosen, fronts = search_layers(study, model, uncertain)
    return assess(model, chosen, study.objectives, study.own_vehicles(model, chosen, uncertain)), fronts


def _for_other_shares(study: Study) -> Uncertain | None:
    """What the vehicles are drawn from, if a plan may need them drawn again."""
    return (
        study.uncertain(load_inputs(study).records, None) if study.fleet and study.stations.pooled else None
    )


def evaluate(study: Study, plan: Path) -> Outcome:
    """Of a plan.csv."""
    inputs = load_inputs(study, plan)
    assert inputs.given
    model = build_model(study, inputs)
    built = inputs.given.settled(model, study.stations)
    own = study.own_vehicles(model, built, study.uncertain(inputs.records, inputs.given))
    return assess(model, built, study.objectives, own)
