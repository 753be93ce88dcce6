"""One run from start to end: checked inputs go through the flow into a run folder and an MLflow record."""

from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from evcs_core.errors import InputError
from evcs_core.registry import registry
from evcs_core.validation import RESOLUTIONS

from .config.composition import PLUGIN_GROUPS
from .config.settings import Settings
from .ingest import Inputs, read_inputs
from .results import Result, write_results
from .run_folder import CONTENTS, choose_folder, draft_for
from .services.prefect_server import PrefectServer
from .stages import Job
from .store.cache import Cache
from .terminal import Progress

if TYPE_CHECKING:
    from .services.tracking import Run, Tracker


def execute(settings: Settings, server: PrefectServer, progress: Progress) -> tuple[Result, Path]:
    options, home = settings.options, server.home
    folder = choose_folder(options.output_dir, home, options.study)
    with progress.stage("read the inputs"):
        inputs = read_inputs(settings, cache_of(settings, home))
    with progress.stage("start Prefect and MLflow"):
        tracker = start_services(server)
    name = options.study if options.case is None else f"{options.study} case {options.case}"
    with tracker.run(options.study, name, folder_tags(folder)) as run:
        return run_flow(run, name, settings, inputs, home, folder, progress), folder


def require_plan(settings: Settings) -> None:
    if not settings.options.plan:
        raise InputError("no plan is given.", "evcs evaluate", "Add plan=FILE, such as a run's plan.csv.")


def cache_of(settings: Settings, home: Path) -> Cache | None:
    return Cache(home / "cache") if settings.options.cache else None


def start_services(server: PrefectServer) -> "Tracker":
    server.start()
    # Both libraries read their settings from the environment when imported, and take seconds to import.
    from . import planning  # noqa: F401

    tracker = open_tracker(server.home)
    server.wait()
    return tracker


@cache
def open_tracker(home: Path) -> "Tracker":
    """One for the process, however many jobs it runs."""
    from .services.tracking import Tracker

    return Tracker(home)


def run_flow(
    run: "Run", name: str, settings: Settings, inputs: Inputs, home: Path, folder: Path, progress: Progress
) -> Result:
    """What a single run and a sweep's job have in common, once the services are up."""
    from .planning import plan

    _log_inputs(run, settings, inputs)
    with draft_for(folder) as draft:
        job = Job(settings, inputs, draft, cache_of(settings, home), run.id, progress)
        result = write_results(job, plan.with_options(flow_run_name=name)(job))
    _log_result(run, result, folder)
    return result


def acceptable(settings: Settings, result: Result) -> bool:
    """Whether the plan has a solution, and meets the limits if they are enforced."""
    return result.outcome.feasible or (result.outcome.solved and not settings.study.limits.enforce)


def folder_tags(folder: Path) -> dict[str, str]:
    return {"evcs_version": version("evcs-planner"), "output_dir": str(folder.resolve())}


def _log_inputs(run: "Run", settings: Settings, inputs: Inputs) -> None:
    config = settings.config
    chosen = [(group, config[group]["name"]) for group in PLUGIN_GROUPS]
    chosen += [("objective", name) for name in config["objectives"]]
    tags = {f"plugin.{kind}.{name}": registry().get(kind, name).origin for kind, name in chosen}
    run.log(params=config, tags=tags | {"command": "evaluate" if settings.options.plan else "plan"})
    run.log_inputs(
        [
            (Path(path).name, path, checksum, name)
            for name, source in inputs.sources.items()
            for path, checksum in source.files.items()
        ]
    )


def _log_result(run: "Run", result: Result, folder: Path) -> None:
    summary = result.summary
    metrics = summary["metrics"] | {f"baseline.{name}": value for name, value in summary["baseline"].items()}
    if validation := summary.get("validation"):
        for name, statistics in validation["metrics"].items():
            metrics |= {f"validation.{name}.{statistic}": value for statistic, value in statistics.items()}
        for resolution in RESOLUTIONS:
            metrics[f"validation.{resolution}_risk"] = validation[resolution]["any"]["worst_hour_chance"]
    run.log(
        metrics=metrics | {"evaluations": summary["evaluations"], "feasible": summary["feasible"]},
        tags={
            "optimality": summary["optimality"],
            "plan": ", ".join(
                f"{unit['kind']} at {unit['site'] if unit['bus'] is None else unit['bus']}"
                for unit in summary["plan"]
            ),
        },
        histories={
            f"convergence.{layer}": list(
                zip(front.curve_rows.tolist(), front.curve_cost.tolist(), strict=True)
            )
            for layer, front in result.fronts.items()
        },
    )
    # Only our own files: the folder may be one in which the user keeps others.
    for name in CONTENTS:
        log = run.client.log_artifacts if (folder / name).is_dir() else run.client.log_artifact
        log(run.id, str(folder / name), name if (folder / name).is_dir() else None)
