"""Studies from overrides, for the benchmarks."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from evcs_core.planner import build_model, evaluate, solve
from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings


def study_of(overrides):
    return make_settings(compose_config(overrides.split())).study


@cache
def planned(overrides):
    """The model, the chosen plan's outcome, and the fronts."""
    study = study_of(overrides)
    model = build_model(study)
    return model, *solve(study, model)


def scored(overrides, plan_csv):
    """The metrics of a plan that is given as the text of a plan.csv."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "plan.csv")).write_text(plan_csv)
        return evaluate(study_of(overrides), path).metrics
