"""One MLflow run. A thread sends its entries in order, so neither a slow nor a lost store holds up the work."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, InputTag, Metric, Param, RunTag
from mlflow.exceptions import MlflowException
from mlflow.utils.mlflow_tags import MLFLOW_DATASET_CONTEXT, MLFLOW_PARENT_RUN_ID, MLFLOW_USER
from mlflow.utils.validation import MAX_PARAM_VAL_LENGTH

from evcs_core.errors import listing

from .mlflow_names import Keys, cut, fitted_name
from .mlflow_store import is_refusal, reason_of
from .redaction import redacted

# An MLflow dataset's digest is too short for a SHA-256, so the whole of it goes in a tag.
DIGEST_LENGTH = 32
_MOST_REFUSALS = 20  # after which no more batches are halved


class Run:
    """No method raises for the store's sake.

    What the store refuses is noted in `refused`, and the rest is sent. Any other error is kept in `failure`, and
    nothing more is sent.
    """

    def __init__(self, experiment: str, name: str, tags: Mapping[str, str], parent_id: str | None) -> None:
        self.experiment, self.name, self.parent_id = redacted([experiment, name, parent_id])
        self.tags: dict[str, str] = redacted(tags)
        self.params: dict[str, Any] = {}
        self.metrics: dict[str, float] = {}
        self.id, self.experiment_id, self.started = "", "", time.time()
        self.client: MlflowClient | None = None
        self.failure: Exception | None = None
        self.refused: list[str] = []
        self.status = "FINISHED"
        """What it ends as, unless an exception ends it."""
        self.tag_keys, self._param_keys, self._metric_keys = Keys(), Keys(), Keys()
        self._sender = ThreadPoolExecutor(1, "mlflow")

    def log(
        self,
        params: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float] | None = None,
        tags: Mapping[str, str] | None = None,
        histories: Mapping[str, Sequence[tuple[int, float]]] | None = None,
        at: float | None = None,
    ) -> None:
        """Record a nested config, final values, tags and curves of (step, value), in one batch.

        The client splits a batch that exceeds MLflow's limits. Values sent twice with one time `at` count once.
        """
        at_ms, (params, tags) = _ms(at or time.time()), redacted([params or {}, tags or {}])
        self.params |= params
        self.metrics |= metrics or {}
        finals = {name: [(0, value)] for name, value in (metrics or {}).items()}
        curves = self._metric_keys.fitted({**finals, **(histories or {})})
        entries: list[Metric | Param | RunTag] = [
            *(Metric(key, float(value), at_ms, int(step)) for key in curves for step, value in curves[key]),
            *(Param(key, cut(v, MAX_PARAM_VAL_LENGTH)) for key, v in self._param_keys.fitted(params).items()),
            *(RunTag(key, value) for key, value in self.tag_keys.tags(tags).items()),
        ]
        self._send(lambda client: self._log_batch(client, entries))

    def _log_batch(self, client: MlflowClient, entries: Sequence[Metric | Param | RunTag]) -> None:
        """A store refuses a whole batch for one entry, so a refused batch is halved until that entry is alone."""
        metrics = [entry for entry in entries if isinstance(entry, Metric)]
        params = [entry for entry in entries if isinstance(entry, Param)]
        tags = [entry for entry in entries if isinstance(entry, RunTag)]
        try:
            client.log_batch(self.id, metrics, params, tags, synchronous=True)
        except MlflowException as error:
            if not is_refusal(error):
                raise
            keys = list(dict.fromkeys(entry.key for entry in entries))
            if len(keys) < 2 or len(self.refused) >= _MOST_REFUSALS:
                self.refused.append(f"{listing(keys, 1)} ({reason_of(error)})")
                return
            first = set(keys[: len(keys) // 2])
            self._log_batch(client, [entry for entry in entries if entry.key in first])
            self._log_batch(client, [entry for entry in entries if entry.key not in first])

    def log_inputs(self, files: Sequence[tuple[str, Path | str, str, str]]) -> None:
        """Record the files that the run read as datasets: each one's name, path, SHA-256 and purpose."""
        datasets = [
            DatasetInput(
                Dataset(fitted_name(name), sha256[:DIGEST_LENGTH], "local", json.dumps({"uri": str(path)})),
                [InputTag(MLFLOW_DATASET_CONTEXT, context), InputTag("sha256", sha256)],
            )
            for name, path, sha256, context in files
        ]

        def send(client: MlflowClient) -> None:
            try:
                client.log_inputs(self.id, datasets)
            except MlflowException:  # Of two runs that bring one new dataset at once, the store refuses one.
                client.log_inputs(self.id, datasets)

        if datasets:
            self._send(send)

    def log_child(self, name: str, tags: Mapping[str, str], started: float, seconds: float) -> None:
        """Record a finished step as a run below this one, in two requests."""
        user = {key: value for key, value in self.tags.items() if key == MLFLOW_USER}
        labels = Keys().tags({**redacted(tags), **user, MLFLOW_PARENT_RUN_ID: self.id})

        def send(client: MlflowClient) -> None:
            child = client.create_run(self.experiment_id, _ms(started), labels, fitted_name(name))
            client.set_terminated(child.info.run_id, "FINISHED", _ms(started + seconds))

        self._send(send)

    def log_file(self, path: Path) -> None:
        """Copy a file, or a folder under its own name, to the run's artifacts."""
        self._send(lambda client: client.log_artifact(self.id, str(path)))

    def begin(self, create: Callable[[], None]) -> None:
        """Have the sender create the run. An interrupt ends the wait and not the request, so `end` finds the id."""

        def attempt() -> None:
            try:
                create()
            except Exception as error:
                self.failure = error

        self._sender.submit(attempt).result()

    def end(self, status: str, at: float | None = None) -> None:
        """Wait until everything is sent."""

        def admit_gaps(client: MlflowClient) -> None:
            if self.refused:
                client.set_tag(self.id, "record", f"incomplete: the store refused {self.refusals}")

        self._send(admit_gaps)
        self._send(lambda client: client.set_terminated(self.id, status, _ms(at or time.time())))
        self._sender.shutdown()

    @property
    def refusals(self) -> str:
        return listing(dict.fromkeys(self.refused), 3)

    def _send(self, request: Callable[[MlflowClient], object]) -> None:
        def attempt() -> None:
            try:
                if self.client and not self.failure:
                    request(self.client)
            except Exception as error:  # Each store, driver and artifact repository has errors of its own.
                if is_refusal(error):
                    self.refused.append(f"a request ({reason_of(error)})")
                else:
                    self.failure = error

        self._sender.submit(attempt)


def _ms(seconds: float) -> int:
    return round(seconds * 1000)
