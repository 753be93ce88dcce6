"""`evcs -m`: many jobs on one Prefect server, under one MLflow run."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from ..services.home import evcs_home
from ..services.prefect_server import PrefectServer
from ..terminal import Progress, figure, short_path, table, tell
from .run import INFEASIBLE

if TYPE_CHECKING:
    from ..config.settings import Settings
    from ..sweep.records import JobRecord

JOB_FAILED = 1
_MOST_MESSAGES = 5


def sweep(overrides: Sequence[str], config_dirs: Sequence[str], *, evaluate: bool) -> int:
    # The server's process does its slow imports while we do ours.
    with PrefectServer(evcs_home()) as server:
        from ..config.composition import hydra_session

        with hydra_session(config_dirs):
            records, folder, run_id = _run_jobs(server, overrides, evaluate)
        return _show(records, folder, run_id)


def _run_jobs(
    server: PrefectServer, overrides: Sequence[str], evaluate: bool
) -> tuple[list["JobRecord"], Path, str]:
    from ..execution import cache_of, folder_tags, require_plan, start_services
    from ..ingest import read_inputs
    from ..run_folder import SWEEP_TABLE, choose_sweep_folder, claim_for_sweep
    from ..sweep.grid import compose_grid
    from ..sweep.job import JobFunction
    from ..sweep.records import read_records, write_sweep_table

    def check(settings: "Settings") -> None:
        if evaluate:
            require_plan(settings)
        read_inputs(settings, cache_of(settings, server.home))

    grid, progress = compose_grid(overrides), Progress()
    with progress.stage("read the inputs"):
        first = grid.first_viable(check)
    study = "studies" if "study" in grid.swept else first.options.study
    folder = choose_sweep_folder(grid.output_dir, server.home, study)
    with progress.stage("start Prefect and MLflow"):
        tracker = start_services(server)

    claim_for_sweep(folder)
    tags = folder_tags(folder) | {"command": "sweep", "overrides": shlex.join(overrides)}
    with tracker.run(study, f"sweep of {', '.join(grid.swept) or study}", tags) as parent:
        try:
            grid.launch(JobFunction(server.home, folder, study, parent.id, grid.swept), folder)
        except KeyboardInterrupt:
            tell("note", f"The jobs that finished are in {short_path(folder)}.")
            raise
        finally:  # An interrupted sweep keeps what it has.
            records = list(read_records(folder).values())
            write_sweep_table(folder, records)
        counts = Counter(record.status for record in records)
        parent.log(
            params={
                key: override.input_line.partition("=")[2]
                for key, override in grid.overrides.items()
                if override.input_line
            },
            metrics={"jobs": len(records)}
            | {f"jobs.{status}": counts[status] for status in ("done", "infeasible", "failed")},
        )
        parent.client.log_artifact(parent.id, str(folder / SWEEP_TABLE))
    return records, folder, parent.id


def _show(records: Sequence["JobRecord"], folder: Path, run_id: str) -> int:
    counts = Counter(record.status for record in records)
    print(f"\n{_group_table(records)}\n")
    print(
        f"{len(records)} job{'s' * (len(records) != 1)}: " + ", ".join(f"{n} {s}" for s, n in counts.items())
    )
    print(f"results: {short_path(folder)}\nMLflow run: {run_id}", flush=True)
    _tell_once("warning", [(record.job, text) for record in records for text in record.warnings])
    unmet = "no plan meets the limits; the least violating one is written."
    _tell_once("error", [(r.job, r.error or unmet) for r in records if r.error or r.status == "infeasible"])
    if counts["failed"] or counts["unfinished"]:
        return JOB_FAILED
    return INFEASIBLE if counts["infeasible"] else 0


def _group_table(records: Sequence["JobRecord"]) -> str:
    """A row for each setting, with the objectives' medians over its seeds."""
    from ..sweep.records import varying

    keys = [key for key in varying([record.overrides for record in records]) if key != "seed"]
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record.overrides.get(key) for key in keys)].append(record)
    names = list(dict.fromkeys(name for record in records for name in record.objectives))
    rows = []
    for values, jobs in groups.items():
        done = [job.metrics for job in jobs if job.status == "done"]
        columns = ([metrics[name] for metrics in done if name in metrics] for name in names)
        rows.append(
            [*values, f"{len(done)}/{len(jobs)}", *(figure(median(c)) if c else None for c in columns)]
        )
    prefix = "median " * (len(groups) < len(records))
    return table(
        [*keys, "done", *(prefix * (at == 0) + name for at, name in enumerate(names))], rows, len(keys)
    )


def _tell_once(label: str, messages: Sequence[tuple[int, str]]) -> None:
    """Each distinct message, with the jobs that it concerns."""
    from evcs_core.errors import listing

    jobs = defaultdict(list)
    for job, message in messages:
        jobs[message].append(job)
    for message, numbers in list(jobs.items())[:_MOST_MESSAGES]:
        tell(label, f"job{'s' * (len(numbers) > 1)} {listing(numbers, 4)}: {message}")
    if len(jobs) > _MOST_MESSAGES:
        tell(label, f"{len(jobs) - _MOST_MESSAGES} more are in the jobs' job.json.")
