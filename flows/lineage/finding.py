"""From what the user calls a run, a folder or an MLflow id, to its record and its files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from evcs_core.errors import InputError

from ..services.home import configure_environment
from ..services.leases import abandoned
from ..services.unsent import unsent_runs
from ..store import checksums
from ..store.run_folder import CONTENTS, RECORD, SWEEP_TABLE, clear_abandoned_drafts
from .record import RECORD_SHA256, DamagedRecord, Record, read_record

if TYPE_CHECKING:
    from ..services.tracking import Tracker

_HINT = "Name a run's folder, or the MLflow id that the run printed."


@dataclass(frozen=True)
class FoundRun:
    record: Record
    record_sha256: str
    folder: Path | None
    """None if only MLflow still has the run."""
    artifacts: Path | None = None
    """MLflow's copy of the folder, for a run named by its id."""

    @property
    def copies(self) -> list[Path]:
        return [path for path in (self.folder, self.artifacts) if path]


def tracker_for(home: Path) -> "Tracker":
    configure_environment(home)
    from ..services.tracking import Tracker

    return Tracker(home)


def tidy_up(home: Path) -> None:
    """After killed runs, for a command that would not else open the MLflow store."""
    clear_abandoned_drafts(home)
    if [*abandoned(home, "mlflow")]:
        with suppress(InputError):
            tracker_for(home)


def is_run_id(name: str) -> bool:
    return bool(re.fullmatch(r"[0-9a-f]{32}", name)) and not Path(name).exists()


@contextmanager
def found_run(name: str, home: Path) -> Iterator[FoundRun]:
    tidy_up(home)
    if unsent := unsent_runs(home).get(name):
        name = unsent.folder
    if not is_run_id(name):
        yield in_folder(Path(name).expanduser())
        return
    with TemporaryDirectory(prefix="evcs-") as scratch:
        yield _in_store(name, tracker_for(home), Path(scratch))


def in_folder(folder: Path) -> FoundRun:
    if folder.is_file() and folder.name in CONTENTS:
        folder = folder.parent
    if not folder.is_dir():
        raise InputError("no such folder, and no MLflow run id.", str(folder), _HINT)
    if (folder / SWEEP_TABLE).exists():
        raise InputError("this is a sweep.", str(folder), f"Name one of its jobs, such as {folder / '0'}.")
    if not any((folder / name).exists() for name in (RECORD, CONTENTS[0], CONTENTS[-1])):
        raise InputError("this folder holds no result.", str(folder), _HINT)
    return FoundRun(read_record(folder), checksums.of_file(folder / RECORD), folder.resolve())


def _in_store(run_id: str, tracker: "Tracker", scratch: Path) -> FoundRun:
    from ..services.mlflow_store import store_down

    run = tracker.find(run_id)
    if run and "stage" in run.data.tags:
        run = tracker.find(run.data.tags["mlflow.parentRunId"])
    if run is None:
        remedy = "Check the id, EVCS_HOME and MLFLOW_TRACKING_URI, or name the run's folder."
        raise InputError(f"the MLflow store at {tracker.address} has no such run.", run_id, remedy)
    tags = run.data.tags
    folder = Path(tags["output_dir"]) if "output_dir" in tags else None
    if tags.get("command") == "sweep":
        raise InputError("this is a sweep.", run_id, f"Name one of its jobs; {SWEEP_TABLE} lists their ids.")
    ours = {run.info.run_id, tags.get("record_id"), run_id}
    if RECORD_SHA256 not in tags:
        with suppress(InputError):  # The store was lost, or the process killed, after the result was written.
            if folder and (found := in_folder(folder)).record.run_id in ours:
                return found
        remedy = tags.get("error", "Only a run that has finished has a record.")
        raise InputError(f"this run has no result: its status is {run.info.status}.", run_id, remedy)
    try:
        if tracker.client.list_artifacts(run.info.run_id):
            tracker.client.download_artifacts(run.info.run_id, "", str(scratch))
    except Exception as error:  # Each kind of artifact store has errors of its own.
        raise store_down(tracker.client.tracking_uri, error) from None

    folder = folder if folder and _still_holds(folder, ours) else None
    for copy in filter(None, (scratch, folder)):
        if (copy / RECORD).is_file() and checksums.of_file(copy / RECORD) == tags[RECORD_SHA256]:
            return FoundRun(read_record(copy), tags[RECORD_SHA256], folder, scratch)
    cause = (
        f"MLflow's copy of {RECORD} is missing or has changed, and the run's folder has none that is intact."
    )
    raise DamagedRecord(cause, run_id, "Restore the artifacts from a backup.")


def _still_holds(folder: Path, run_ids: set[str | None]) -> bool:
    """A folder that was removed, or has since taken another run, is no evidence against this one."""
    try:
        return in_folder(folder).record.run_id in run_ids
    except InputError as error:
        return isinstance(error, DamagedRecord)
