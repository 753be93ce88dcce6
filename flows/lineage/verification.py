"""Compares the files that a record names with their checksums."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from evcs_core.registry import registry

from ..store import checksums
from ..store.run_folder import RECORD
from .finding import FoundRun
from .record import InputFile, Record
from .software import installed_plugins

Status = Literal["ok", "changed", "missing", "unreadable"]
_KINDS = {"input": "input ", "result": "", "artifact": "MLflow's copy of ", "plugin": "the code of plugin "}


@dataclass(frozen=True)
class Check:
    file: str
    """As the record names it: an input by its path, a plugin by its package, any other by its place in the folder."""
    kind: Literal["input", "result", "artifact", "plugin"]
    path: str
    status: Status
    sha256: str
    found_sha256: str | None

    @property
    def complaint(self) -> str:
        what = _KINDS[self.kind] + self.path
        if self.status == "changed":
            return f"{what} has changed: its SHA-256 was {self.sha256[:12]}, and is {str(self.found_sha256)[:12]}."
        return f"{what} is {self.status}."


def check_run(run: FoundRun) -> list[Check]:
    checks = []
    for name, sha256 in (run.record.files | {RECORD: run.record_sha256}).items():
        if run.folder:
            path = run.folder / name
            checks.append(Check(name, "result", str(path), *_state(path, sha256)))
        if run.artifacts:
            checks.append(Check(name, "artifact", name, *_state(run.artifacts / name, sha256)))
    return checks + check_inputs(run.record.inputs)


def check_inputs(inputs: Iterable[InputFile]) -> list[Check]:
    files = {file.path: file.sha256 for file in inputs}
    return [Check(path, "input", path, *_state(Path(path), sha256)) for path, sha256 in files.items()]


def check_plugins(record: Record) -> list[Check]:
    """Those that the run may have used, where the same version is installed. An upgrade is no fault of the run."""
    used = {origin for tag, origin in record.tags.items() if tag.startswith("plugin.")}
    if not record.software.plugin_code:  # Loading the plugins takes a second.
        return []
    used |= {plugin.origin for plugin in registry().of_kind("reader")}
    checks = []
    for name, then in record.software.plugin_code.items():
        now, origin = installed_plugins().get(name), f"{name} {then.version}"
        if origin in used and now and now.version == then.version:
            status: Status = "ok" if now.sha256 == then.sha256 else "changed"
            checks.append(Check(name, "plugin", origin, status, then.sha256, now.sha256))
    return checks


def _state(path: Path, sha256: str) -> tuple[Status, str, str | None]:
    try:
        found = checksums.of_file(path)
    except OSError:
        return "unreadable" if path.exists() else "missing", sha256, None
    return "ok" if found == sha256 else "changed", sha256, found
