"""`lineage.json`: all that is needed to verify a result, to run it again, and to send it to MLflow."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from evcs_core.errors import InputError, newer_format

from ..store import checksums
from ..store.run_folder import RECORD
from .software import Software

FORMAT = 1
RECORD_SHA256 = "lineage_sha256"
"""The MLflow tag that is sent last, and so marks a record that is complete."""
_SEAL = "record_sha256"


class DamagedRecord(InputError):
    """The record is not what was written."""


@dataclass(frozen=True)
class InputFile:
    source: str
    """What it was read as: network, sites, fleet and so on."""
    path: str
    sha256: str


@dataclass(frozen=True)
class Stage:
    name: str
    cached: bool
    seconds: float
    sha256: str
    key: str
    started: float
    made_by_run: str
    """For a stage from the cache, the run that computed it."""
    reads: dict[str, str]
    """The checksum of each file read: an input by its path, an earlier stage by its file in the run folder."""

    @property
    def file(self) -> str:
        return f"stages/{self.name}.nc"


@dataclass(frozen=True, kw_only=True)
class Record:
    format: int = FORMAT
    run_id: str
    parent_run_id: str | None
    prefect_run_id: str | None = None
    experiment: str
    name: str
    started: float
    ended: float | None = None
    """Like `started`, in seconds since 1970, UTC."""
    overrides: str
    seed: int
    tags: dict[str, str]
    software: Software
    config: dict[str, Any]
    inputs: list[InputFile]
    stages: list[Stage] = field(default_factory=list)
    result: dict[str, Any] = field(default_factory=dict)
    """The summary, but for what differs between equal runs."""
    files: dict[str, str] = field(default_factory=dict)
    """The checksum of every other file of the run folder."""

    def write(self, folder: Path) -> None:
        values = asdict(self)
        text = json.dumps(values | {_SEAL: checksums.of_value(values)}, indent=1)
        (folder / RECORD).write_text(text + "\n", encoding="utf-8")


def read_record(folder: Path) -> Record:
    path, remedy = folder / RECORD, "Name the run by its MLflow id, to use the copy in the store."
    try:
        values = json.loads(path.read_text(encoding="utf-8"))
        intact = values.pop(_SEAL, None) == checksums.of_value(values)
        newer = intact and values["format"] > FORMAT
        if intact and not newer:
            return TypeAdapter(Record).validate_python(values)
    except FileNotFoundError:
        raise DamagedRecord("the run's record is missing.", str(path), remedy) from None
    except (ValueError, TypeError, KeyError, AttributeError):
        newer = False
    if newer:
        raise newer_format(path)
    raise DamagedRecord("the run's record has changed since it was written.", str(path), remedy)
