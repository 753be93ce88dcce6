"""`evcs -m`: many jobs on one Prefect server, under one MLflow run."""

import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..services.home import evcs_home
from ..services.prefect_server import PrefectServer
from ..terminal import Progress, printable, short_path, tell
from .run import INFEASIBLE

if TYPE_CHECKING:
    from ..config.settings import Settings
    from ..sweep.records import JobRecord
    from ..sweep.trials import Trials

JOB_FAILED = 1


def sweep(overrides: Sequence[str], config_dirs: Sequence[str], *, evaluate: bool) -> int:
    # The server's process does its slow imports while we do ours.
    with PrefectServer(evcs_home()) as server:
        from ..config.composition import hydra_session
        from ..runner.choices import runners_kept

        with hydra_session(config_dirs), runners_kept():
            outcome = _run_jobs(server, overrides, evaluate)
        return _show(*outcome)


def _run_jobs(
    server: PrefectServer, overrides: Sequence[str], evaluate: bool
) -> tuple[list["JobRecord"], "Trials | None", Path, str, bool]:
    from ..lineage.publishing import publish_jobs, software_tags
    from ..lineage.software import this_software
    from ..run.execution import cache_of, folder_tags, require_plan, start_services
    from ..run.ingest import read_inputs
    from ..store.run_folder import SWEEP_TABLE, choose_sweep_folder, claim_for_sweep
    from ..sweep.grid import compose_grid
    from ..sweep.job import JobFunction
    from ..sweep.launching import JobLostError
    from ..sweep.records import read_records, write_sweep_table
    from ..sweep.trials import TRIALS_TABLE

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
    lost = False
    tags = folder_tags(folder) | {"command": "sweep", "overrides": shlex.join(overrides)}
    tags |= software_tags(this_software())
    with tracker.run(study, f"sweep of {', '.join(grid.swept) or study}", tags) as parent:
        lines = {key: override.input_line for key, override in grid.overrides.items()}
        parent.log(params={key: line.partition("=")[2] for key, line in lines.items() if line})
        try:
            trials = grid.launch(
                JobFunction(server.home, folder, study, parent.id, grid.swept), folder, first
            )
        except JobLostError as error:
            trials, lost, parent.status = None, True, "FAILED"
            parent.log(tags={"error": str(error)})
            tell("error", error)
        except KeyboardInterrupt:
            tell("note", f"The jobs that finished are in {short_path(folder)}.")
            raise
        finally:  # An interrupted sweep keeps what it has.
            records = list(read_records(folder).values())
            write_sweep_table(folder, records)
            publish_jobs(parent, records)
            parent.log_file(folder / SWEEP_TABLE)
            tracker.close_abandoned_runs()  # of jobs whose process was ended
        if trials:
            parent.log(**trials.for_tracking())
            parent.log_file(folder / TRIALS_TABLE)
    return records, trials, folder, parent.id, lost


def _show(
    records: Sequence["JobRecord"], trials: "Trials | None", folder: Path, run_id: str, lost: bool
) -> int:
    from ..sweep.records import verdict_notes
    from .sweep_text import group_table, tell_once, trials_text

    counts = Counter(record.status for record in records)
    print(f"\n{trials_text(trials) if trials else group_table(records)}\n")
    if notes := verdict_notes(records):
        print(f"{printable(notes)}\n")
    print(
        f"{len(records)} job{'s' * (len(records) != 1)}: " + ", ".join(f"{n} {s}" for s, n in counts.items())
    )
    print(f"results: {short_path(folder)}\nMLflow run: {run_id}", flush=True)
    tell_once("warning", [(record.job, text) for record in records for text in record.warnings])
    unmet = "no plan meets the limits; the least violating one is written."
    # To find values that give no feasible plan is part of tuning.
    infeasible = [] if trials and trials.ranked() else [r.job for r in records if r.status == "infeasible"]
    tell_once("error", [(r.job, r.error or unmet) for r in records if r.error or r.job in infeasible])
    if lost or counts["failed"] or counts["unfinished"]:
        return JOB_FAILED
    return INFEASIBLE if infeasible else 0
