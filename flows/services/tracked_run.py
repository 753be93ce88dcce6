"""One MLflow run. A thread sends its entries in order, so neither a slow nor a lost store holds up the work."""

import json
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, InputTag, Metric, Param, RunTag
from mlflow.exceptions import MlflowException
from mlflow.utils.mlflow_tags import MLFLOW_DATASET_CONTEXT, MLFLOW_PARENT_RUN_ID, MLFLOW_USER
from mlflow.utils.validation import MAX_ENTITY_KEY_LENGTH, MAX_PARAM_VAL_LENGTH, MAX_TAG_VAL_LENGTH

from .redaction import redacted

# An MLflow dataset's digest is too short for a SHA-256, so the whole of it goes in a tag.
DIGEST_LENGTH = 32


class Run:
    """No method raises for a store that fails: the first error is kept in `failure`, and the rest not sent."""

    def __init__(self, experiment: str, name: str, tags: Mapping[str, str], parent_id: str | None) -> None:
        self.experiment, self.name, self.parent_id = redacted([experiment, name, parent_id])
        self.tags: dict[str, str] = redacted(tags)
        self.params: dict[str, Any] = {}
        self.metrics: dict[str, float] = {}
        self.id, self.experiment_id, self.started = "", "", time.time()
        self.client: MlflowClient | None = None
        self.failure: Exception | None = None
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
        finals = [(name, [(0, value)]) for name, value in (metrics or {}).items()]
        points = [
            Metric(_key(name), float(value), at_ms, int(step))
            for name, curve in [*finals, *(histories or {}).items()]
            for step, value in curve
        ]
        leaves = [Param(_key(name), _cut(value, MAX_PARAM_VAL_LENGTH)) for name, value in _leaves(params)]
        labels = [RunTag(name, value) for name, value in fitted_tags(tags).items()]
        self._send(lambda client: client.log_batch(self.id, points, leaves, labels, synchronous=True))

    def log_inputs(self, files: Sequence[tuple[str, Path | str, str, str]]) -> None:
        """Record the files that the run read as datasets: each one's name, path, SHA-256 and purpose."""
        datasets = [
            DatasetInput(
                Dataset(name, sha256[:DIGEST_LENGTH], "local", json.dumps({"uri": str(path)})),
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
        labels = fitted_tags({**redacted(tags), **user, MLFLOW_PARENT_RUN_ID: self.id})

        def send(client: MlflowClient) -> None:
            child = client.create_run(self.experiment_id, _ms(started), labels, name)
            client.set_terminated(child.info.run_id, "FINISHED", _ms(started + seconds))

        self._send(send)

    def log_file(self, path: Path) -> None:
        """Copy a file, or a folder under its own name, to the run's artifacts."""
        self._send(lambda client: client.log_artifact(self.id, str(path)))

    def end(self, status: str, at: float | None = None) -> None:
        """Wait until everything is sent."""
        self._send(lambda client: client.set_terminated(self.id, status, _ms(at or time.time())))
        self._sender.shutdown()

    def _send(self, request: Callable[[MlflowClient], object]) -> None:
        def attempt() -> None:
            try:
                if self.client and not self.failure:
                    request(self.client)
            except Exception as error:  # Each store, driver and artifact repository has errors of its own.
                self.failure = error

        self._sender.submit(attempt)


def fitted_tags(tags: Mapping[str, str]) -> dict[str, str]:
    return {_key(name): _cut(value, MAX_TAG_VAL_LENGTH) for name, value in tags.items()}


def _ms(seconds: float) -> int:
    return round(seconds * 1000)


def _leaves(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in config.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _key(name: str) -> str:
    """A name in the characters that MLflow accepts on every system."""
    return re.sub(r"[^\w.\- /]", "_", name)[:MAX_ENTITY_KEY_LENGTH]


def _cut(value: object, limit: int) -> str:
    text = str(value)
    return text if len(text) <= limit else f"{text[: limit - 3]}..."
