"""One run from start to end: checked inputs go through the flow into a run folder and an MLflow record."""

from collections.abc import Mapping
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evcs_core.errors import InputError

from ..config.settings import Settings
from ..failures import explained
from ..lineage.publishing import publish_closing, publish_opening, publish_stage
from ..lineage.recording import closing_record, opening_record
from ..services.flow_runs import crash_abandoned_flows, server_address
from ..services.leases import Lease
from ..services.prefect_server import PrefectServer
from ..services.redaction import redacted
from ..store.cache import Cache
from ..store.run_folder import choose_folder, draft_for
from ..terminal import Progress
from .ingest import Inputs, read_inputs
from .results import Result, write_results
from .stages import Job

if TYPE_CHECKING:
    from ..services.tracking import Run, Tracker


def execute(
    settings: Settings,
    server: PrefectServer,
    progress: Progress,
    tags: Mapping[str, str] | None = None,
    inputs: Inputs | None = None,
) -> tuple[Result, Path]:
    """`inputs` are for a caller that has read them already."""
    options, home = settings.options, server.home
    folder = choose_folder(options.output_dir, home, options.study)
    with progress.stage("read the inputs"):
        inputs = inputs or read_inputs(settings, cache_of(settings, home))
    with progress.stage("start Prefect and MLflow"):
        tracker = start_services(server)
    name = options.study if options.case is None else f"{options.study} case {options.case}"
    name += ", replayed" * ("replay_of" in (tags or {}))
    with tracker.run(options.study, name, {**folder_tags(folder), **(tags or {})}) as run:
        try:
            return run_flow(run, name, settings, inputs, home, folder, progress), folder
        except Exception as error:
            run.log(tags={"error": str(explained(error, quiet=True) or f"{type(error).__name__}: {error}")})
            raise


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
    crash_abandoned_flows(server.home)
    return tracker


@cache
def open_tracker(home: Path) -> "Tracker":
    """One for the process, however many jobs it runs."""
    from ..services.tracking import Tracker

    return Tracker(home)


def run_flow(
    run: "Run", name: str, settings: Settings, inputs: Inputs, home: Path, folder: Path, progress: Progress
) -> Result:
    """What a single run and a sweep's job have in common, once the services are up."""
    from .planning import plan

    record, flow_runs = opening_record(run, settings, inputs), []
    publish_opening(run, record)
    with draft_for(folder, home) as draft, Lease.new(home, "prefect") as lease:

        def started(flow: Any, flow_run: Any, state: Any) -> None:
            flow_runs.append(str(flow_run.id))
            lease.write(server=server_address(), flow_run_id=flow_runs[0])

        cached = cache_of(settings, home)
        job = Job(settings, inputs, draft, cached, run.id, progress, partial(publish_stage, run))
        # The note outlasts a flow that raises, since an interrupt can come before Prefect hears of the end.
        files = plan.with_options(flow_run_name=redacted(name), on_running=[started])(job)
        lease.settle()
        result = write_results(job, files)
        record = closing_record(record, job, result.summary, next(iter(flow_runs), None))
        record.write(draft)
    publish_closing(run, record, folder)
    return result


def acceptable(settings: Settings, result: Result) -> bool:
    """Whether the plan has a solution, and meets the limits if they are enforced."""
    return result.outcome.feasible or (result.outcome.solved and not settings.study.limits.enforce)


def folder_tags(folder: Path) -> dict[str, str]:
    return {"evcs_version": version("evcs-planner"), "output_dir": str(folder.resolve())}
