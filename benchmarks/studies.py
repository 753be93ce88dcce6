"""Studies from overrides, for the benchmarks."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from evcs_core.outcome import assess
from evcs_core.planner import build_model, search_layers
from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings
from evcs_flows.ingest import read_inputs


def study_of(overrides):
    return make_settings(compose_config(overrides.split())).study


@cache
def planned(overrides):
    """The model, the chosen plan's outcome, and the fronts."""
    study = study_of(overrides)
    model = build_model(study)
    chosen, fronts = search_layers(study, model)
    return model, assess(model, chosen, study.objectives), fronts


def scored(overrides, plan_csv):
    """The metrics of a plan that is given as the text of a plan.csv."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "plan.csv")).write_text(plan_csv)
        settings = make_settings(compose_config([*overrides.split(), f"plan={path}"]))
        study, inputs = settings.study, read_inputs(settings, None)
    access = study.access(inputs.records["roads"], inputs.sites) if study.roads else None
    scenarios = study.scenarios(study.uncertain(inputs.records, inputs.given))
    model = study.model(inputs.feeder, inputs.sites, scenarios, access)
    return assess(model, inputs.given.settled(model, study.stations), study.objectives).metrics
