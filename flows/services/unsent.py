"""The runs whose record did not reach the tracking store, for `evcs upload` to find."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Unsent:
    """Where a run's files are; and its own entries, which for a sweep are in no folder."""

    folder: str
    name: str
    tags: dict[str, str] = field(default_factory=dict)
    params: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)

    def keep(self, home: Path, run_id: str) -> None:
        with suppress(OSError):  # On a full disk the folder's own record must do.
            (home / "unsent").mkdir(exist_ok=True)
            _path(home, run_id).write_text(json.dumps(asdict(self), default=str), encoding="utf-8")


def unsent_runs(home: Path) -> dict[str, Unsent]:
    found = {}
    for path in sorted((home / "unsent").glob("*.json")):
        with suppress(OSError, ValueError, TypeError):
            found[path.stem] = Unsent(**json.loads(path.read_text(encoding="utf-8")))
    return found


def is_unsent(home: Path, run_id: str) -> bool:
    return _path(home, run_id).exists()


def forget(home: Path, run_id: str) -> None:
    _path(home, run_id).unlink(missing_ok=True)


def _path(home: Path, run_id: str) -> Path:
    return home / "unsent" / f"{Path(run_id).name}.json"
