"""The way data takes. Each task calls one core function, reads earlier netCDF files and writes one."""

import json
from dataclasses import replace
from pathlib import Path

from prefect import flow, task

from evcs_core.confirmed_search import confirmed_search
from evcs_core.grid.feeder import Feeder
from evcs_core.model import Model
from evcs_core.reliability.charging_loss import Reliability, assess_reliability
from evcs_core.results.breakdown import Breakdown
from evcs_core.results.breakdown import break_down as break_down_plan
from evcs_core.results.explanation import Explanation
from evcs_core.results.explanation import explain as explain_plan
from evcs_core.results.outcome import Outcome
from evcs_core.results.outcome import assess as assess_plan
from evcs_core.results.validation import Validated
from evcs_core.results.validation import validate as validate_plan
from evcs_core.roads.access import Access
from evcs_core.roads.graph import Roads
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import GivenPlan
from evcs_core.siting.plans import STATION, Plans
from evcs_core.siting.sites import Sites
from evcs_core.uncertainty.days import Uncertain
from evcs_core.uncertainty.scenarios import Scenarios

from ..runner.choices import runner_for, runners_kept
from .stages import Job

Files = dict[str, Path]
_SAMPLING = ("fleet", "solar", "load", "seasons", "uncertainty", "seed", "stations.count")
_SCORING = ("objectives", "limits", "costs", "reliability")
_SEARCH = (*_SCORING, "layers", "optimizer", "selection", "budget", "weight_step", "finalists", "seed")


@flow(name="plan", validate_parameters=False)
@runners_kept()
def plan(job: Job) -> Files:
    """ingest → sample → route → (optimize → select) for each layer → assess → validate → reliability → explain
    → break down.

    A given plan is not searched for, and a stage that does not apply is left out.
    """
    # A subflow costs a further job of a sweep a fifth of its time, so sources from the cache do without one.
    known = all(
        job.has_cached(f"ingest_{name}", source.identity) for name, source in job.inputs.sources.items()
    )
    files = ingest_all.fn(job) if known else ingest_all(job)
    files["scenarios"] = sample(job, files)
    if "roads" in files:
        files["access"] = route(job, files)
    for layer in () if "plan" in files else job.settings.study.searches:
        files[layer] = optimize(job, layer, files)
        files["chosen"] = select(job, layer, files[layer])
    files["outcome"] = assess(job, files)
    if job.inputs.feeder.exists and _uncertain(job, files).is_random:
        files["validated"] = validate(job, files)
    if (_plan(job, files).kind == STATION).any():
        files["reliability"] = reliability(job, files)
    files["explanation"] = explain(job, files)
    files["breakdown"] = break_down(job, files)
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
        return study.scenarios(_uncertain(job, files))

    config = job.config(*_SAMPLING, "ports", "limits.resolution") | {"pooled": study.stations.pooled}
    return job.stage("sample", config, _source_files(files), compute)


@task(task_run_name="route")
def route(job: Job, files: Files) -> Path:
    def compute() -> Access:
        return job.settings.study.access(job.load(Roads, files["roads"]), job.load(Sites, files["sites"]))

    return job.stage("route", job.config("roads"), [files["roads"], files["sites"]], compute)


@task(task_run_name="optimize_{layer}")
def optimize(job: Job, layer: str, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Front:
        fixed = job.load(Plans, files["chosen"]) if "chosen" in files else Plans.nothing()
        given = _model(job, files), layer, fixed, _uncertain(job, files) if study.stations.pooled else None
        return confirmed_search(study, *given, job.progress.scored, runner_for(job.settings.runner))

    config = job.config(*study.searches[layer].assets, *_SEARCH)
    return job.stage(f"optimize_{layer}", config, [*_model_files(files), files.get("chosen")], compute)


@task(task_run_name="select_{layer}")
def select(job: Job, layer: str, searched: Path) -> Path:
    def compute() -> Plans:
        front = job.load(Front, searched)
        return front.plans.single(job.settings.study.search.selection.select(front))

    return job.stage(f"select_{layer}", job.config("selection"), [searched], compute)


@task(task_run_name="assess")
def assess(job: Job, files: Files) -> Path:
    study = job.settings.study

    def compute() -> object:
        model = _model(job, files)
        built = job.load(Plans, files["chosen"]) if "chosen" in files else Plans.nothing()
        if "plan" in files:
            built = job.load(GivenPlan, files["plan"]).settled(model, study.stations)
        own = study.own_vehicles(model, built, _uncertain(job, files))
        return assess_plan(model, built, study.objectives, own)

    reads = [*_model_files(files), *_source_files(files), files.get("chosen")]
    return job.stage("assess", job.config(*_SCORING, "stations"), reads, compute)


@task(task_run_name="validate")
def validate(job: Job, files: Files) -> Path:
    study = job.settings.study

    def compute() -> Validated:
        chosen, sampling = _plan(job, files), study.uncertainty.sampling_for(study.search.seed)
        uncertain, runner = _uncertain(job, files), runner_for(job.settings.runner)
        model = replace(_model(job, files), eased=bool(job.load(Outcome, files["outcome"]).eased))
        return validate_plan(model, chosen, study.objectives, uncertain, sampling, study.validation, runner)

    reads = [*_model_files(files), *_source_files(files), files["outcome"]]
    return job.stage("validate", job.config(*_SAMPLING, "validation", *_SCORING), reads, compute)


@task(task_run_name="explain")
def explain(job: Job, files: Files) -> Path:
    study = job.settings.study
    searched = {layer: files[layer] for layer in study.searches if layer in files}

    def compute() -> Explanation:
        fronts = {layer: job.load(Front, path) for layer, path in searched.items()}
        model, chosen, uncertain = _model(job, files), _plan(job, files), _uncertain(job, files)
        own = study.own_vehicles(model, chosen, uncertain)
        return explain_plan(study, model, chosen, fronts, uncertain.fleet, own)

    reads = [*_model_files(files), *searched.values(), files["outcome"]]
    return job.stage("explain", job.config("selection", "ports", "seed"), reads, compute)


@task(task_run_name="reliability")
def reliability(job: Job, files: Files) -> Path:
    def compute() -> Reliability:
        return assess_reliability(_model(job, files), _plan(job, files))

    reads = [*_model_files(files), files["outcome"]]
    return job.stage("reliability", job.config("costs", "reliability"), reads, compute)


@task(task_run_name="break_down")
def break_down(job: Job, files: Files) -> Path:
    def compute() -> Breakdown:
        roads = job.load(Roads, files["roads"]) if "roads" in files else None
        outcome = job.load(Outcome, files["outcome"])
        return break_down_plan(_model(job, files), outcome, job.settings.study.objectives, roads)

    reads = [*_model_files(files), files.get("roads"), files["outcome"]]
    return job.stage("break_down", job.config(*_SCORING), reads, compute)


def _plan(job: Job, files: Files) -> Plans:
    return job.load(Outcome, files["outcome"]).plan


def _source_files(files: Files) -> list[Path | None]:
    return [files.get(name) for name in ("fleet", "solar", "load", "plan")]


def _uncertain(job: Job, files: Files) -> Uncertain:
    """A source that the config alone describes has no file."""
    given = job.load(GivenPlan, files["plan"]) if "plan" in files else None
    records = {
        name: job.load(type(record), files[name]) if name in files else record
        for name, record in job.inputs.records.items()
        if name != "roads"
    }
    return job.settings.study.uncertain(records, given)


def _model_files(files: Files) -> list[Path | None]:
    return [files["network"], files["sites"], files["scenarios"], files.get("access")]


def _model(job: Job, files: Files) -> Model:
    access = job.load(Access, files["access"]) if "access" in files else None
    feeder, sites = job.load(Feeder, files["network"]), job.load(Sites, files["sites"])
    return job.settings.study.model(feeder, sites, job.load(Scenarios, files["scenarios"]), access)
