"""Sends the record in a run folder to MLflow. What the store already has is not sent twice."""

from pathlib import Path

from mlflow.entities import Run as StoredRun
from mlflow.utils.mlflow_tags import MLFLOW_PARENT_RUN_ID

from evcs_core.errors import InputError

from ..services.tracking import RECORD_ID, Run, Tracker
from ..services.unsent import Unsent, forget, unsent_runs
from ..store.run_folder import SWEEP_TABLE
from ..sweep.records import read_records
from .finding import FoundRun
from .publishing import publish_closing, publish_jobs, publish_opening, publish_stage, software_tags
from .record import RECORD_SHA256, Record


def upload_run(tracker: Tracker, found: FoundRun, parent_id: str | None) -> tuple[str, bool]:
    """The run's id in the store, and whether anything had to be sent."""
    record, folder = found.record, found.folder
    assert folder is not None
    stored = tracker.find(record.run_id)
    tags = stored.data.tags if stored else {}
    finished = stored is not None and stored.info.status == "FINISHED"
    whole = finished and RECORD_SHA256 in tags and tags.get("record") == "complete"
    run = _resumed(
        tracker, stored, record.run_id, Run(record.experiment, record.name, record.tags, parent_id), record
    )
    if not whole:
        have = {child.info.run_name: child for child in tracker.children(stored)} if stored else {}
        publish_opening(run, record)
        for stage in record.stages:
            if stage.name not in have:
                publish_stage(run, stage)
            elif have[stage.name].info.status == "RUNNING":
                ended_ms = round(1000 * (stage.started + stage.seconds))
                tracker.client.set_terminated(have[stage.name].info.run_id, "FINISHED", ended_ms)
        publish_closing(run, record, folder)
        run.log(tags={"output_dir": str(folder)})
    if parent_id and tags.get(MLFLOW_PARENT_RUN_ID) != parent_id:
        run.log(tags={MLFLOW_PARENT_RUN_ID: parent_id})
    _finish(tracker, run, record.run_id, record.ended)
    return run.id, not whole


def upload_sweep(tracker: Tracker, job: Record, folder: Path) -> str:
    """The parent run of a job, for a sweep in `folder`."""
    assert job.parent_run_id is not None
    stored, noted = tracker.find(job.parent_run_id), unsent_runs(tracker.home).get(job.parent_run_id)
    if stored and not noted:
        return str(stored.info.run_id)
    # Elsewhere than in the home that ran the sweep, its table is all that is known of it.
    own = noted or Unsent(
        str(folder), f"sweep {folder.name}", {"command": "sweep", "output_dir": str(folder)}
    )
    run = _resumed(tracker, stored, job.parent_run_id, Run(job.experiment, own.name, own.tags, None), job)
    run.log(params=own.params, metrics=own.metrics, tags=software_tags(job.software) | {"record": "complete"})
    publish_jobs(run, list(read_records(folder).values()))
    if (folder / SWEEP_TABLE).is_file():
        run.log_file(folder / SWEEP_TABLE)
    ended_ms = stored.info.end_time if stored else None
    _finish(tracker, run, job.parent_run_id, ended_ms / 1000 if ended_ms else None)
    return run.id


def _resumed(tracker: Tracker, stored: StoredRun | None, record_id: str, run: Run, record: Record) -> Run:
    if stored is None:
        run.started, run.tags[RECORD_ID] = record.started, record_id
        tracker.create(run)
    elif stored.info.lifecycle_stage != "active":
        raise InputError("this run was deleted in MLflow.", stored.info.run_id, "Restore it there first.")
    else:
        run.client, run.id, run.experiment_id = tracker.client, stored.info.run_id, stored.info.experiment_id
    return run


def _finish(tracker: Tracker, run: Run, record_id: str, ended: float | None) -> None:
    run.end(run.status, ended)
    if run.failure:
        raise run.failure
    forget(tracker.home, record_id)
    if run.refused:
        raise InputError(f"the store refused {run.refusals}.", f"MLflow run {run.id}", "The rest was sent.")
