"""One run from start to end: checked inputs go through the flow into a run folder and an MLflow record."""

from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from evcs_core.validation import RESOLUTIONS

from .config.settings import Settings
from .ingest import Inputs, read_inputs
from .results import Result, write_results
from .run_folder import CONTENTS, choose_folder, draft_for
from .services.prefect_server import PrefectServer
from .stages import Job
from .store.cache import Cache
from .terminal import Progress

if TYPE_CHECKING:
    from .services.tracking import Run


def execute(settings: Settings, server: PrefectServer, progress: Progress) -> tuple[Result, Path]:
    options, home = settings.options, server.home
    folder = choose_folder(options.output_dir, home, options.study)
    cache = Cache(home / "cache") if options.cache else None
    with progress.stage("read the inputs"):
        inputs = read_inputs(settings, cache)

    with progress.stage("start Prefect and MLflow"):
        server.start()
        # Both libraries read their settings from the environment when imported, and take seconds to import.
        from .planning import plan
        from .services.tracking import Tracker

        tracker = Tracker(home)
        server.wait()

    name = options.study if options.case is None else f"{options.study} case {options.case}"
    with tracker.run(options.study, name, _tags(settings, folder)) as run:
        _log_inputs(run, settings, inputs)
        with draft_for(folder) as draft:
            job = Job(settings, inputs, draft, cache, run.id, progress)
            result = write_results(job, plan.with_options(flow_run_name=name)(job))
        _log_result(run, result, folder)
    return result, folder


def _tags(settings: Settings, folder: Path) -> dict[str, str]:
    return {
        "command": "evaluate" if settings.options.plan else "plan",
        "evcs_version": version("evcs-planner"),
        "output_dir": str(folder.resolve()),
    }


def _log_inputs(run: "Run", settings: Settings, inputs: Inputs) -> None:
    run.log(params=settings.config)
    for name, source in inputs.sources.items():
        for path, checksum in source.files.items():
            run.log_input(Path(path).name, path, checksum, name)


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
            "plan": ", ".join(f"{unit['kind']} at {unit['bus']}" for unit in summary["plan"]),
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
