"""The way data takes. Each task calls one core function, reads earlier netCDF files and writes one."""

import json
from pathlib import Path

from prefect import flow, task

from evcs_core.grid.feeder import Feeder
from evcs_core.model import Model
from evcs_core.outcome import Outcome
from evcs_core.outcome import assess as assess_plan
from evcs_core.search.front import Front
from evcs_core.search.layer import search_layer
from evcs_core.siting.plan_table import GivenPlan
from evcs_core.siting.plans import Plans
from evcs_core.siting.sites import Sites
from evcs_core.uncertainty.days import Uncertain
from evcs_core.uncertainty.methods import make_scenarios
from evcs_core.uncertainty.scenarios import Scenarios
from evcs_core.validation import Validated
from evcs_core.validation import validate as validate_plan

from .stages import Job

Files = dict[str, Path]
_SAMPLING = ("fleet", "solar", "load", "seasons", "uncertainty", "seed", "stations.count")
_SEARCH = ("layers", "objectives", "limits", "optimizer", "selection", "budget", "weight_step", "seed")


@flow(name="plan", validate_parameters=False)
def plan(job: Job) -> Files:
    """ingest → sample → (optimize → select) for each layer → assess → validate. A given plan is not searched for."""
    files = ingest_all(job)
    files["scenarios"] = sample(job, files)
    for layer in () if "plan" in files else job.settings.study.searches:
        files[layer] = optimize(job, layer, files)
        files["chosen"] = select(job, layer, files[layer])
    files["outcome"] = assess(job, files)
    if _uncertain(job, files).is_random:
        files["validated"] = validate(job, files)
    return files


@flow(name="ingest", flow_run_name="ingest", validate_parameters=False)
def ingest_all(job: Job) -> Files:
    """One netCDF file for each source."""
    return {name: ingest(job, name) for name in job.inputs.sources}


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
        seed, quantile = study.search.seed, study.stations.ports_quantile
        return make_scenarios(_uncertain(job, files), study.uncertainty, seed, quantile)

    config = job.config(*_SAMPLING, "stations.ports_quantile")
    return job.stage("sample", config, _source_files(files), compute)


@task(task_run_name="optimize_{layer}")
def optimize(job: Job, layer: str, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Front:
        fixed = job.load(Plans, files["chosen"]) if "chosen" in files else Plans.nothing()
        landscape = study.landscape(_model(job, files), layer, fixed)
        return search_layer(landscape, study.search, layer, job.progress.scored)

    config = job.config(*study.searches[layer].assets, *_SEARCH)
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
        fleet, given = _uncertain(job, files).fleet, job.load(GivenPlan, files["plan"])
        settled = given.settled(
            model.scenarios, fleet.charger_kw if fleet else 0.0, study.stations.power_factor
        )
        return assess_plan(model, settled, study.objectives)

    config = job.config("objectives", "limits", "fleet", "stations.power_factor")
    return job.stage(
        "assess", config, [*_model_files(files), files.get("chosen"), files.get("plan")], compute
    )


@task(task_run_name="validate")
def validate(job: Job, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Validated:
        chosen, sampling = (
            job.load(Outcome, files["outcome"]).plan,
            study.uncertainty.sampling_for(study.search.seed),
        )
        uncertain = _uncertain(job, files)
        return validate_plan(
            _model(job, files), chosen, study.objectives, uncertain, sampling, study.validation
        )

    reads = [*_model_files(files), *_source_files(files), files["outcome"]]
    return job.stage("validate", job.config(*_SAMPLING, "validation", "objectives", "limits"), reads, compute)


def _source_files(files: Files) -> list[Path | None]:
    return [files.get(name) for name in ("fleet", "solar", "load", "plan")]


def _uncertain(job: Job, files: Files) -> Uncertain:
    """A source that the config alone describes has no file."""
    given = job.load(GivenPlan, files["plan"]) if "plan" in files else None
    records = {
        name: job.load(type(record), files[name]) if name in files else record
        for name, record in job.inputs.records.items()
    }
    return job.settings.study.uncertain(records, given)


def _model_files(files: Files) -> list[Path]:
    return [files["network"], files["sites"], files["scenarios"]]


def _model(job: Job, files: Files) -> Model:
    network, sites, scenarios = _model_files(files)
    parts = job.load(Feeder, network), job.load(Sites, sites), job.load(Scenarios, scenarios)
    return Model(*parts, job.settings.study.limits)
