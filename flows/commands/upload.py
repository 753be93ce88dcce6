"""`evcs upload`: send to MLflow the records that it missed, or that were made elsewhere."""

from collections.abc import Sequence
from pathlib import Path

from evcs_core.errors import InputError

from ..cli import BAD_INPUT
from ..lineage.finding import FoundRun, in_folder, is_run_id, tracker_for
from ..lineage.record import DamagedRecord
from ..lineage.verification import check_run
from ..services.home import evcs_home
from ..services.unsent import forget, unsent_runs
from ..store.run_folder import RECORD, SWEEP_TABLE, numbered_folders
from ..terminal import short_path, tell
from .lineage import MISMATCH


def upload(words: Sequence[str]) -> int:
    """With no run named, all that this home has noted as unsent."""
    home = evcs_home()
    folders = [_folder(word, home) for word in words] or _waiting(home)
    runs, status = [], 0
    for folder in dict.fromkeys(job for named in folders for job in _jobs(named)):
        try:
            runs.append(_intact(folder))
        except DamagedRecord as error:
            tell("error", error)
            status = MISMATCH
    if runs:
        status = _send(runs, home) or status
    elif not status:
        print("nothing to upload")
    return status


def _send(runs: Sequence[FoundRun], home: Path) -> int:
    """A run that the store turns down does not keep the others from it."""
    tracker = tracker_for(home)
    from ..lineage.uploading import upload_run, upload_sweep
    from ..services.mlflow_store import StoreDown, greet, reason_of, store_down

    client, status = tracker.client, 0
    parents: dict[str | None, str | None] = {None: None}
    for run in runs:
        assert run.folder is not None
        try:
            if (parent := run.record.parent_run_id) not in parents:
                parents[parent] = upload_sweep(tracker, run.record, run.folder.parent)
            run_id, sent = upload_run(tracker, run, parents[parent])
        except StoreDown:
            raise
        except Exception as error:  # Each store, driver and artifact repository has errors of its own.
            try:
                greet(client)
            except Exception:
                raise store_down(client.tracking_uri, error) from None
            why = error if isinstance(error, InputError) else f"the store refused it ({reason_of(error)})."
            tell("error", f"{short_path(run.folder)}: {why}")
            status = BAD_INPUT
        else:
            print(f"{short_path(run.folder)}: {'uploaded as' if sent else 'is already'} MLflow run {run_id}")
    return status


def _folder(word: str, home: Path) -> Path:
    if not is_run_id(word):
        return Path(word).expanduser().resolve()
    if unsent := unsent_runs(home).get(word):
        return Path(unsent.folder)
    if (stored := tracker_for(home).find(word)) and "output_dir" in stored.data.tags:
        return Path(stored.data.tags["output_dir"])
    raise InputError("no run with this id is waiting in EVCS_HOME.", word, "Name the run's folder.")


def _waiting(home: Path) -> list[Path]:
    folders = []
    for run_id, unsent in unsent_runs(home).items():
        if Path(unsent.folder).is_dir():
            folders.append(Path(unsent.folder))
        else:
            tell("warning", f"{unsent.folder} has gone. If it was moved, name it: evcs upload FOLDER.")
            forget(home, run_id)
    return folders


def _jobs(folder: Path) -> list[Path]:
    if not (folder / SWEEP_TABLE).exists():
        return [folder]
    return [job for job in numbered_folders(folder) if (job / RECORD).exists()]


def _intact(folder: Path) -> FoundRun:
    """The inputs need not be here, but a result that has changed must not go in as the original."""
    run = in_folder(folder)
    if faults := [
        check.complaint for check in check_run(run) if check.status != "ok" and check.kind != "input"
    ]:
        raise DamagedRecord("not uploaded.", short_path(folder), "\n".join(faults))
    return run
