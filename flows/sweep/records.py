"""What became of each job. A job writes its own record, so that it may run in any process, on any machine."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from evcs_core.errors import InputError, newer_format
from evcs_core.tables import write_table

from ..store.disk import written_aside
from ..store.run_folder import SWEEP_TABLE, numbered_folders

Status = Literal["done", "infeasible", "failed", "unfinished"]

FORMAT = 1
RECORD = "job.json"
STATUSES: tuple[Status, ...] = ("done", "infeasible", "failed", "unfinished")
VERDICTS = {
    "broken": "a limit is broken",
    "no_worse": "a limit is broken, as it is with nothing built; the plan stays within limits.worsening",
    "dips": "a limit is broken too often at five-minute steps, though not on hourly means",
    "within_limits": "no limit that could be tested is broken",
}


@dataclass(frozen=True)
class JobRecord:
    """Also what the job returns to the sweeper, which may choose further jobs by its metrics."""

    job: int
    overrides: dict[str, str]
    status: Status = "unfinished"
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
    verdict: str | None = None
    untested: list[str] = field(default_factory=list)
    """The limits that could not be tested, each with the reason."""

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


def verdicts_of(jobs: Sequence[JobRecord]) -> str | None:
    """The verdict that all the jobs share, or else how many have each, the worst first."""
    counts = Counter(job.verdict for job in jobs)
    if len(counts) == 1:
        return jobs[0].verdict
    return ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name])


def untested_in(jobs: Iterable[JobRecord]) -> str:
    return "; ".join(dict.fromkeys(limit for job in jobs for limit in job.untested))


def verdict_notes(jobs: Sequence[JobRecord]) -> str:
    """What each of the jobs' verdicts means, and which limits they do not cover."""
    found, untested = {job.verdict for job in jobs}, untested_in(jobs)
    lines = [f"{name}: {meaning}" for name, meaning in VERDICTS.items() if name in found]
    return "\n".join([*lines, *[f"not tested: {untested}"] * bool(untested)])


def write_sweep_table(folder: Path, records: Sequence[JobRecord]) -> None:
    keys = dict.fromkeys(key for record in records for key in record.overrides)
    metrics = dict.fromkeys(name for record in records for name in record.metrics)
    results = ["status", "feasible", "verdict", "optimality", "evaluations", "seconds", *metrics]
    results += ["run_id", "error", "untested"]
    rows = [
        record.metrics
        | asdict(record)
        | record.overrides
        | {"error": " ".join((record.error or "").split()), "untested": untested_in([record])}
        for record in records
    ]
    write_table(folder / SWEEP_TABLE, rows, list(dict.fromkeys(["job", *keys, *results])))
