"""The function that Hydra's launchers call for each job."""

import os
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from ..config.composition import config_errors, resolved
from ..config.settings import Settings, make_settings
from ..failures import explained
from ..run.execution import acceptable, cache_of, folder_tags, open_tracker, run_flow
from ..run.ingest import read_inputs
from ..run.results import Result
from ..services.home import configure_environment
from ..services.prefect_server import flush_client
from ..terminal import Progress, figure, printable
from .launching import end_with_parent
from .records import JobRecord, as_given, spelled

_MOST_OBJECTIVES = 2


@dataclass(frozen=True)
class JobFunction:
    """Plain data, so that a launcher can pickle it. Another process finds the servers by its environment."""

    home: Path
    folder: Path
    experiment: str
    parent_run_id: str
    swept: tuple[str, ...]
    """The keys that tell jobs apart."""
    parent_pid: int = field(default_factory=os.getpid)

    def __call__(self, config: DictConfig) -> JobRecord:
        """Never raises for a job that fails: Hydra's sweepers would give up the remaining ones."""
        started, hydra = time.perf_counter(), HydraConfig.get()
        record = JobRecord(int(hydra.job.num), as_given(hydra.overrides.task))
        folder = self.folder / str(record.job)
        name = f"#{record.job} {spelled(record.overrides, self.swept)}".strip()
        elsewhere = os.getpid() != self.parent_pid
        if elsewhere:
            configure_environment(self.home)
            end_with_parent(self.parent_pid)
        try:
            folder.mkdir(exist_ok=True)
            record.write(folder)
            tags = folder_tags(folder) | {"overrides": spelled(record.overrides, record.overrides)}
            with open_tracker(self.home).run(self.experiment, name, tags, self.parent_run_id) as run:
                record = replace(record, run_id=run.id)
                try:
                    with config_errors():
                        settings = make_settings(resolved(config) | {"output_dir": str(folder)})
                    inputs = read_inputs(settings, cache_of(settings, self.home))
                    progress = Progress(live=not elsewhere)
                    result = run_flow(run, name, settings, inputs, self.home, folder, progress)
                except (Exception, SystemExit) as error:
                    record = _failed(record, error)
                    run.log(tags={"error": str(record.error)})
                    raise
            record = _finished(record, settings, result)
        except (Exception, SystemExit) as error:
            record = record if record.error else _failed(record, error)
        record = replace(record, seconds=round(time.perf_counter() - started, 3))
        record.write(folder)
        print(_line(name, record), flush=True)
        if elsewhere:  # A pool's worker outlives the sweep's server.
            flush_client()
        return record


def _failed(record: JobRecord, error: BaseException) -> JobRecord:
    unforeseen = f"{type(error).__name__}: {error}\nHYDRA_FULL_ERROR=1 shows the traceback."
    return replace(record, status="failed", error=str(explained(error) or unforeseen))


def _finished(record: JobRecord, settings: Settings, result: Result) -> JobRecord:
    searches = settings.study.searches.values()
    kept = ("feasible", "optimality", "evaluations", "metrics", "warnings", "verdict", "untested")
    return replace(
        record,
        status="done" if acceptable(settings, result) else "infeasible",
        objectives=list(dict.fromkeys(name for layer in searches for name in layer.objectives)),
        **{key: result.summary[key] for key in kept},
    )


def _line(name: str, record: JobRecord) -> str:
    shown = [key for key in record.objectives if key in record.metrics][:_MOST_OBJECTIVES]
    parts = [record.status, *(f"{key} {figure(record.metrics[key])}" for key in shown)]
    parts += [f"verdict {record.verdict}"] if record.verdict else []
    return printable(f"{name}: {', '.join(parts)} ({record.seconds:.1f} s)")
