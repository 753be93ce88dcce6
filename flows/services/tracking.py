"""Recording runs in MLflow, through a client of our own and with no global active run."""

import getpass
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast
from uuid import uuid4

from mlflow import MlflowClient
from mlflow.entities import Run as StoredRun
from mlflow.exceptions import MlflowException
from mlflow.utils.mlflow_tags import MLFLOW_PARENT_RUN_ID, MLFLOW_USER

from evcs_core.compiled import thread_count

from ..terminal import short_path, tell
from .addresses import without_credentials
from .leases import Lease, abandoned
from .mlflow_process import ClientElsewhere
from .mlflow_store import DATABASES, StoreDown, open_store, store_down
from .tracked_run import Run, fitted_tags
from .unsent import Unsent

__all__ = ["RECORD_ID", "Run", "Tracker"]

RECORD_ID = "record_id"
"""The tag of an uploaded run that holds the id in its files. MLflow lets no client choose a run's id."""

# Without it, MLflow's interface opens an experiment on a page for language models' traces.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_MANY_RUNS = 5  # from which a process of its own for MLflow is worth starting
_LEFT_TAGS = {
    "KILLED": {"error": "The process ended before the run did. A later command closed this record."},
    "FINISHED": {"record": "incomplete: `evcs upload` sends the rest"},
}


class Tracker:
    """The MLflow store at `MLFLOW_TRACKING_URI`, or else `mlflow.db` in the home.

    Once the store has failed, runs go on without it, under ids of their own, and are noted as unsent.
    """

    def __init__(self, home: Path) -> None:
        self.home = home.absolute()
        self.down: StoreDown | None = None
        self._told = False
        self._runs = 0
        self._elsewhere: ClientElsewhere | None = None
        try:
            self._client, self._artifact_location = open_store(self.home)
        except StoreDown as error:
            self.down = error
        else:
            self._close_abandoned_runs()

    @property
    def client(self) -> MlflowClient:
        """For a command that cannot do without the store."""
        if self.down:
            raise self.down
        return self._client

    @property
    def address(self) -> str:
        return without_credentials(self.client.tracking_uri)

    @contextmanager
    def run(
        self, experiment: str, name: str, tags: Mapping[str, str], parent_id: str | None = None
    ) -> Iterator[Run]:
        """A run that ends FINISHED, FAILED on an error, or KILLED by an interrupt or a signal."""
        run = Run(experiment, name, tags, parent_id)
        with suppress(OSError, KeyError):  # A container's user may have no name.
            run.tags.setdefault(MLFLOW_USER, getpass.getuser())
        with Lease.new(self.home, "mlflow") as lease:
            try:
                self.create(run)
            except Exception as error:
                run.id, run.failure = uuid4().hex, error
                self._lose(error)
            note = {"store": self.address, "run_id": run.id} if run.client else {}
            status = "FINISHED"
            try:
                if note:
                    lease.write(**note, status="KILLED")
                yield run
            except BaseException as error:
                status = "FAILED" if isinstance(error, Exception | SystemExit) else "KILLED"
                raise
            finally:
                run.end(status)
                if run.failure and note:
                    with suppress(OSError):
                        lease.write(**note, status=status)
                else:
                    lease.settle()
                if run.failure and status == "FINISHED":
                    self._lose(run.failure)
                    self._keep_for_later(run)

    def create(self, run: Run) -> None:
        """Give the run its place and its id in the store."""
        parent = {MLFLOW_PARENT_RUN_ID: run.parent_id} if run.parent_id else {}
        run.experiment_id = self._experiment_id(run.experiment)
        tags, started_ms = fitted_tags(run.tags | parent), round(run.started * 1000)
        run.id = self.client.create_run(run.experiment_id, started_ms, tags, run.name).info.run_id
        self._runs += 1
        if self._runs == _MANY_RUNS and thread_count() > 1 and self.client.tracking_uri.startswith(DATABASES):
            with suppress(OSError):  # No room for another process.
                self._elsewhere = ClientElsewhere(self.client)
        run.client = cast(MlflowClient, self._elsewhere or self.client)

    def find(self, run_id: str) -> StoredRun | None:
        """The run that has this id, or that was uploaded from files that have it."""
        try:
            return self.client.get_run(run_id)
        except MlflowException as error:
            if error.error_code != "RESOURCE_DOES_NOT_EXIST":
                raise store_down(self.client.tracking_uri, error) from None
        experiments = [experiment.experiment_id for experiment in self.client.search_experiments()]
        return next(iter(self.client.search_runs(experiments, f"tags.{RECORD_ID} = '{run_id}'")), None)

    def children(self, parent: StoredRun) -> list[StoredRun]:
        below = f"tags.`{MLFLOW_PARENT_RUN_ID}` = '{parent.info.run_id}'"
        return list(self.client.search_runs([parent.info.experiment_id], below))

    def _lose(self, error: Exception) -> None:
        self.down = self.down or store_down(self._client.tracking_uri, error)
        if not self._told:
            self._told = True
            tell("warning", f"{self.down.cause}\nResults are still written, with their record.")

    def _keep_for_later(self, run: Run) -> None:
        if folder := run.tags.get("output_dir"):
            Unsent(folder, run.name, run.tags, run.params, run.metrics).keep(self.home, run.id)
            if run.parent_id is None:
                command = f"evcs upload {shlex.quote(short_path(Path(folder)))}"
                tell("note", f"When the tracking store is back, send the record with: {command}")

    def _close_abandoned_runs(self) -> None:
        for lease, note in abandoned(self.home, "mlflow"):
            if note["store"] != self.address:
                continue
            with suppress(MlflowException, StoreDown):  # The note stays for the next command.
                run = self.find(note["run_id"])
                if run and run.info.status == "RUNNING" and run.info.lifecycle_stage == "active":
                    self._close(run, note["status"])
                lease.settle()

    def _close(self, run: StoredRun, status: str) -> None:
        for child in self.children(run):
            # A stage is recorded once it has finished. A sweep's job has a note of its own.
            if child.info.status == "RUNNING" and "stage" in child.data.tags:
                self.client.set_terminated(child.info.run_id, "FINISHED", child.info.start_time)
        for name, text in _LEFT_TAGS.get(status, {}).items():
            if name not in run.data.tags:
                self.client.set_tag(run.info.run_id, name, text)
        self.client.set_terminated(run.info.run_id, status)

    def _experiment_id(self, name: str) -> str:
        # A deleted experiment keeps its name. Restoring it would bring back its runs, so use "name (2)".
        number = 1
        while True:
            numbered = name if number == 1 else f"{name} ({number})"
            experiment = self.client.get_experiment_by_name(numbered)
            if experiment is None:
                try:
                    return self.client.create_experiment(numbered, self._artifact_location, _EXPERIMENT_TAGS)
                except MlflowException:  # Another process may have been first.
                    if (experiment := self.client.get_experiment_by_name(numbered)) is None:
                        raise
            if experiment.lifecycle_stage == "active":
                return str(experiment.experiment_id)
            number += 1
