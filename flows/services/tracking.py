"""Recording runs in MLflow, through a client of our own and with no global active run."""

import getpass
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, cast
from uuid import uuid4

from mlflow import MlflowClient
from mlflow.entities import Run as StoredRun
from mlflow.exceptions import MlflowException
from mlflow.utils.mlflow_tags import MLFLOW_PARENT_RUN_ID, MLFLOW_USER

from evcs_core.compiled import thread_count

from ..terminal import short_path, tell
from .addresses import without_credentials
from .leases import Lease, abandoned
from .mlflow_names import fitted_name
from .mlflow_process import ClientElsewhere
from .mlflow_store import DATABASES, StoreDown, greet, open_store, reason_of, store_down
from .tracked_run import Run
from .unsent import Unsent

__all__ = ["RECORD_ID", "Run", "Tracker"]

RECORD_ID = "record_id"
"""The tag of an uploaded run that holds the id in its files. MLflow lets no client choose a run's id."""
_PROVISIONAL_ID = "provisional_id"
"""The tag by which a run is found if its process never heard which id the store gave it."""
_MOST_EXPERIMENTS = 100  # in one search, which some servers limit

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
            self.close_abandoned_runs()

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
        """A run that ends with its own `status`, or FAILED on an error, or KILLED by an interrupt or a signal."""
        run = Run(experiment, name, tags, parent_id)
        with suppress(OSError, KeyError):  # A container's user may have no name.
            run.tags.setdefault(MLFLOW_USER, getpass.getuser())
        run.id, ended_well = uuid4().hex, False
        note = {} if self.down else {"store": self.address}
        with Lease.new(self.home, "mlflow") as lease:
            try:
                # The note comes first, so that there is no moment at which the store has a run that no note names.
                if note:
                    lease.write(**note, run_id=run.id, status="KILLED")
                run.begin(lambda: self.create(run, {_PROVISIONAL_ID: run.id}))
                if run.failure:
                    self._check_store(run.failure)
                else:
                    lease.write(**note, run_id=run.id, status="KILLED")
                yield run
                ended_well = True
            except BaseException as error:
                run.status = "FAILED" if isinstance(error, Exception | SystemExit) else "KILLED"
                raise
            finally:
                run.end(run.status)
                if run.failure and note:
                    with suppress(OSError):
                        lease.write(**note, run_id=run.id, status=run.status)
                else:
                    lease.settle()
                if ended_well and (run.failure or run.refused):
                    self._own_up(run)
        if run.failure:
            self.close_abandoned_runs()

    def create(self, run: Run, own_tags: Mapping[str, str] | None = None) -> None:
        """Give the run its place and its id in the store. `own_tags` are no part of its record."""
        parent = {MLFLOW_PARENT_RUN_ID: run.parent_id} if run.parent_id else {}
        run.experiment_id = self._experiment_id(fitted_name(run.experiment))
        tags, started_ms = (
            run.tag_keys.tags({**run.tags, **parent, **(own_tags or {})}),
            round(run.started * 1000),
        )
        run.id = self.client.create_run(
            run.experiment_id, started_ms, tags, fitted_name(run.name)
        ).info.run_id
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
        experiments = [experiment.experiment_id for experiment in _all_pages(self.client.search_experiments)]
        matches = (
            run
            for tag in (RECORD_ID, _PROVISIONAL_ID)
            for run in self._search(experiments, f"tags.{tag} = '{run_id}'")
        )
        return next(matches, None)

    def children(self, parent: StoredRun) -> list[StoredRun]:
        below = f"tags.`{MLFLOW_PARENT_RUN_ID}` = '{parent.info.run_id}'"
        return list(self._search([parent.info.experiment_id], below))

    def close_abandoned_runs(self) -> None:
        """Those whose process was killed, or that the store did not hear the end of."""
        for lease, note in () if self.down else abandoned(self.home, "mlflow"):
            if note["store"] != self.address:
                continue
            with suppress(MlflowException, StoreDown):  # The note stays for the next command.
                run = self.find(note["run_id"])
                if run and run.info.status == "RUNNING" and run.info.lifecycle_stage == "active":
                    self._close(run, note["status"])
                lease.settle()

    def _search(self, experiments: Sequence[str], condition: str) -> Iterator[StoredRun]:
        for at in range(0, len(experiments), _MOST_EXPERIMENTS):
            some = list(experiments[at : at + _MOST_EXPERIMENTS])
            yield from _all_pages(partial(self.client.search_runs, some, condition))

    def _check_store(self, error: Exception) -> None:
        """After an error. The store is lost only if it does not answer a simple question either."""
        try:
            greet(self.client)
        except Exception:
            self.down = self.down or store_down(self._client.tracking_uri, error)
            if not self._told:
                self._told = True
                tell("warning", f"{self.down.cause}\nResults are still written, with their record.")

    def _own_up(self, run: Run) -> None:
        """Say that the store lacks some of a run, and keep for later what a second try may send."""
        if run.failure:
            self._check_store(run.failure)
        if not self.down:
            gaps = f"the rest of it ({reason_of(run.failure)})" if run.failure else run.refusals
            tell("warning", f"MLflow's record of '{run.name}' is incomplete: the store refused {gaps}.")
        if run.failure and (folder := run.tags.get("output_dir")):
            Unsent(folder, run.name, run.tags, run.params, run.metrics).keep(self.home, run.id)
            if run.parent_id is None or not self.down:
                command = f"evcs upload {shlex.quote(short_path(Path(folder)))}"
                when = "When the tracking store is back, send" if self.down else "Send"
                tell("note", f"{when} the record with: {command}")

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


def _all_pages(search: Callable[..., Any]) -> Iterator[Any]:
    """A server may send fewer results than were asked for, or even none, and still have more."""
    token = None
    while True:
        yield from (page := search(page_token=token))
        if not (token := page.token):
            return
