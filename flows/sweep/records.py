"""What became of each job. A job writes its own record, so that it may run in any process, on any machine."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from evcs_core.errors import InputError, newer_format
from evcs_core.tables import write_table

from ..store.disk import written_aside
from ..store.run_folder import SWEEP_TABLE, numbered_folders

FORMAT = 1
RECORD = "job.json"


@dataclass(frozen=True)
class JobRecord:
    """Also what the job returns to the sweeper, which may choose further jobs by its metrics."""

    job: int
    overrides: dict[str, str]
    status: Literal["done", "infeasible", "failed", "unfinished"] = "unfinished"
    seconds: float | None = None
    run_id: str | None = None
    error: str | None = None
    feasible: bool | None = None
    optimality: str | None = None
    evaluations: int | None = None
    objectives: list[str] = field(default_factory=list)
    metrics: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    format: int = FORMAT

    def write(self, folder: Path) -> None:
        with written_aside(folder / RECORD) as partial:
            partial.write_text(json.dumps(asdict(self), indent=2) + "\n", encoding="utf-8")


def read_records(folder: Path) -> dict[Path, JobRecord]:
    """By job folder, those of a sweep that have started."""
    return {job: _read(job / RECORD) for job in numbered_folders(folder) if (job / RECORD).is_file()}


def _read(path: Path) -> JobRecord:
    try:
        values = json.loads(path.read_text(encoding="utf-8"))
        record = JobRecord(**values) if values["format"] <= FORMAT else None
    except (ValueError, TypeError, KeyError):
        raise InputError("this is no record of a job.", str(path), "Remove the job's folder.") from None
    if record is None:
        raise newer_format(path)
    return record


def as_given(overrides: Iterable[str]) -> dict[str, str]:
    """A job's overrides by key, as the user would type them."""
    pairs = (text.lstrip("+").partition("=") for text in overrides)
    return {key: value for key, _, value in pairs if key != "output_dir"}


def varying(overrides: Sequence[Mapping[str, str]]) -> list[str]:
    """The keys whose values differ between jobs."""
    keys = dict.fromkeys(key for job in overrides for key in job)
    return [key for key in keys if len({job.get(key) for job in overrides}) > 1]


def spelled(overrides: Mapping[str, str], keys: Iterable[str]) -> str:
    return " ".join(f"{key}={overrides[key]}" for key in keys if key in overrides)


def write_sweep_table(folder: Path, records: Sequence[JobRecord]) -> None:
    keys = dict.fromkeys(key for record in records for key in record.overrides)
    metrics = dict.fromkeys(name for record in records for name in record.metrics)
    results = ["status", "feasible", "optimality", "evaluations", "seconds", *metrics, "run_id", "error"]
    rows = [
        record.metrics | asdict(record) | record.overrides | {"error": " ".join((record.error or "").split())}
        for record in records
    ]
    write_table(folder / SWEEP_TABLE, rows, list(dict.fromkeys(["job", *keys, *results])))
