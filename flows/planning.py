"""The way data takes. Each task calls one core function, reads earlier netCDF files and writes one."""

import json
from pathlib import Path

from prefect import flow, task

from evcs_core.grid.feeder import Feeder
from evcs_core.model import Model
from evcs_core.outcome import assess as assess_plan
from evcs_core.search.front import Front
from evcs_core.search.layer import search_layer
from evcs_core.siting.plan_table import GivenPlan
from evcs_core.siting.plans import Plans
from evcs_core.siting.sites import Sites
from evcs_core.solar.irradiance import Irradiance
from evcs_core.uncertainty.methods import make_scenarios
from evcs_core.uncertainty.scenarios import Scenarios

from .stages import Job

Files = dict[str, Path]


@flow(name="plan", validate_parameters=False)
def plan(job: Job) -> Files:
    """ingest → sample → (optimize → select) for each layer → assess. A given plan is not searched for."""
    files = {name: ingest(job, name) for name in job.inputs.sources}
    files["scenarios"] = sample(job, files)
    for layer in () if "plan" in files else job.settings.study.active_layers:
        files[layer] = optimize(job, layer, files)
        files["chosen"] = select(job, layer, files[layer])
    files["outcome"] = assess(job, files)
    return files


@task(task_run_name="ingest_{name}")
def ingest(job: Job, name: str) -> Path:
    source = job.inputs.sources[name]
    sums = json.dumps({Path(path).name: checksum for path, checksum in source.files.items()})
    return job.file(
        f"ingest_{name}", source.identity, lambda: source.dataset.assign_attrs(source_sha256=sums)
    )


@task(task_run_name="sample")
def sample(job: Job, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Scenarios:
        irradiance = job.load(Irradiance, files["solar"]) if "solar" in files else None
        uncertain = study.uncertain(
            irradiance, job.load(GivenPlan, files["plan"]) if "plan" in files else None
        )
        return make_scenarios(uncertain, study.uncertainty, study.search.seed, study.stations.ports_quantile)

    config = job.config("fleet", "solar", "uncertainty", "seed", "stations.count", "stations.ports_quantile")
    return job.stage("sample", config, [files.get("solar"), files.get("plan")], compute)


@task(task_run_name="optimize_{layer}")
def optimize(job: Job, layer: str, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Front:
        fixed = job.load(Plans, files["chosen"]) if "chosen" in files else Plans.nothing()
        landscape = study.landscape(_model(job, files), layer, fixed)
        return search_layer(landscape, study.search, layer, job.progress.scored)

    config = job.config(
        *study.active_layers[layer].assets,
        *(
            f"layers.{layer}",
            "objectives",
            "limits",
            "optimizer",
            "selection",
            "budget",
            "weight_step",
            "seed",
        ),
    )
    return job.stage(f"optimize_{layer}", config, [*_model_files(files), files.get("chosen")], compute)


@task(task_run_name="select_{layer}")
def select(job: Job, layer: str, searched: Path) -> Path:
    def compute() -> Plans:
        front = job.load(Front, searched)
        return front.plans[[job.settings.study.search.selection.select(front)]]

    return job.stage(f"select_{layer}", job.config("selection"), [searched], compute)


@task(task_run_name="assess")
def assess(job: Job, files: Files) -> Path:
    study = job.settings.study

    def compute() -> object:
        model = _model(job, files)
        if "chosen" in files:
            return assess_plan(model, job.load(Plans, files["chosen"]), study.objectives)
        charger_kw = study.fleet.charger_kw if study.fleet else 0.0
        given = job.load(GivenPlan, files["plan"]).settled(
            model.scenarios, charger_kw, study.stations.power_factor
        )
        return assess_plan(model, given, study.objectives)

    config = job.config("objectives", "limits", "fleet", "stations.power_factor")
    return job.stage(
        "assess", config, [*_model_files(files), files.get("chosen"), files.get("plan")], compute
    )


def _model_files(files: Files) -> list[Path]:
    return [files["network"], files["sites"], files["scenarios"]]


def _model(job: Job, files: Files) -> Model:
    network, sites, scenarios = _model_files(files)
    parts = job.load(Feeder, network), job.load(Sites, sites), job.load(Scenarios, scenarios)
    return Model(*parts, job.settings.study.limits)
