"""Recording runs in MLflow, through a client of our own and with no global active run."""

import getpass
import json
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, InputTag, Metric, Param, RunTag
from mlflow.exceptions import MlflowException
from mlflow.utils.mlflow_tags import MLFLOW_DATASET_CONTEXT, MLFLOW_PARENT_RUN_ID, MLFLOW_USER
from mlflow.utils.validation import MAX_ENTITY_KEY_LENGTH, MAX_PARAM_VAL_LENGTH, MAX_TAG_VAL_LENGTH

from .mlflow_store import open_store

# An MLflow dataset's digest is too short for a SHA-256, so the whole of it goes in a tag.
DIGEST_LENGTH = 32


@dataclass(frozen=True)
class Run:
    """One MLflow run that is being recorded."""

    client: MlflowClient
    id: str

    def log(
        self,
        params: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float] | None = None,
        tags: Mapping[str, str] | None = None,
        histories: Mapping[str, Sequence[tuple[int, float]]] | None = None,
    ) -> None:
        """Record a nested config, final values, tags and curves of (step, value), in one batch.

        The client splits a batch that exceeds MLflow's limits.
        """
        now_ms = int(time.time() * 1000)
        finals = [(name, [(0, value)]) for name, value in (metrics or {}).items()]
        self.client.log_batch(
            self.id,
            metrics=[
                Metric(_key(name), float(value), now_ms, int(step))
                for name, curve in [*finals, *(histories or {}).items()]
                for step, value in curve
            ],
            params=[
                Param(_key(name), _cut(value, MAX_PARAM_VAL_LENGTH)) for name, value in _leaves(params or {})
            ],
            tags=[RunTag(name, value) for name, value in _tags(tags or {}).items()],
            synchronous=True,
        )

    def log_inputs(self, files: Sequence[tuple[str, Path | str, str, str]]) -> None:
        """Record the files that the run read as datasets: each one's name, path, SHA-256 and purpose."""
        datasets = [
            DatasetInput(
                Dataset(name, sha256[:DIGEST_LENGTH], "local", json.dumps({"uri": str(path)})),
                [InputTag(MLFLOW_DATASET_CONTEXT, context), InputTag("sha256", sha256)],
            )
            for name, path, sha256, context in files
        ]
        if datasets:
            self.client.log_inputs(self.id, datasets)

    def log_folder(self, path: Path) -> None:
        """Copy the contents of a folder to the run's artifacts."""
        self.client.log_artifacts(self.id, str(path))


class Tracker:
    """The MLflow store at `MLFLOW_TRACKING_URI`, or else `mlflow.db` in the home."""

    def __init__(self, home: Path) -> None:
        self.client, self._artifact_location = open_store(home.absolute())

    @contextmanager
    def run(
        self, experiment: str, name: str, tags: Mapping[str, str], parent_id: str | None = None
    ) -> Iterator[Run]:
        """A run that ends FINISHED, FAILED on an error, or KILLED by an interrupt or a signal."""
        all_tags = _tags(tags)
        with suppress(OSError, KeyError):  # A container's user may have no name.
            all_tags.setdefault(MLFLOW_USER, getpass.getuser())
        if parent_id is not None:
            all_tags[MLFLOW_PARENT_RUN_ID] = parent_id
        run_id = self.client.create_run(
            self._experiment_id(experiment), tags=all_tags, run_name=name
        ).info.run_id
        try:
            yield Run(self.client, run_id)
        except BaseException as error:
            status = "FAILED" if isinstance(error, Exception | SystemExit) else "KILLED"
            with suppress(MlflowException):  # The first error is the one to report.
                self.client.set_terminated(run_id, status)
            raise
        self.client.set_terminated(run_id, "FINISHED")

    def _experiment_id(self, name: str) -> str:
        # A deleted experiment keeps its name. Restoring it would bring back its runs, so use "name (2)".
        number = 1
        while True:
            numbered = name if number == 1 else f"{name} ({number})"
            experiment = self.client.get_experiment_by_name(numbered)
            if experiment is None:
                try:
                    return self.client.create_experiment(numbered, self._artifact_location)
                except MlflowException:  # Another process may have been first.
                    if (experiment := self.client.get_experiment_by_name(numbered)) is None:
                        raise
            if experiment.lifecycle_stage == "active":
                return str(experiment.experiment_id)
            number += 1


def _leaves(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in config.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _tags(tags: Mapping[str, str]) -> dict[str, str]:
    return {_key(name): _cut(value, MAX_TAG_VAL_LENGTH) for name, value in tags.items()}


def _key(name: str) -> str:
    """A name in the characters that MLflow accepts on every system."""
    return re.sub(r"[^\w.\- /]", "_", name)[:MAX_ENTITY_KEY_LENGTH]


def _cut(value: object, limit: int) -> str:
    text = str(value)
    return text if len(text) <= limit else f"{text[: limit - 3]}..."
