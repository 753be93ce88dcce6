"""Notes of work in progress, by which a later command tidies up after a process that was killed.

A note's owner holds a file lock, which the system releases however the process ends. So no process id is
trusted, and no run is taken for dead because it is slow.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

from filelock import FileLock

from ..store.disk import written_aside


class Lease:
    """A note that stays behind unless `settle` is called."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = FileLock(path.with_suffix(".lock"), blocking=False)

    @classmethod
    def new(cls, home: Path, kind: str) -> Self:
        (home / "running").mkdir(parents=True, exist_ok=True)
        return cls(home / "running" / f"{kind}-{uuid4().hex}.json")

    def __enter__(self) -> Self:
        self._lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()
        if not self._path.exists():
            Path(self._lock.lock_file).unlink(missing_ok=True)

    def write(self, **note: Any) -> None:
        with written_aside(self._path) as partial:
            partial.write_text(json.dumps(note), encoding="utf-8")

    def settle(self) -> None:
        self._path.unlink(missing_ok=True)
        self.__exit__()  # Now, lest a kill before the block's end leave the lock's file behind.


def abandoned(home: Path, kind: str) -> Iterator[tuple[Lease, dict[str, Any]]]:
    """Each note whose owner has gone, locked against other commands while the caller deals with it."""
    for path in sorted((home / "running").glob(f"{kind}-*.json")):
        # A lock that is held raises a TimeoutError, and a note that was settled meanwhile is not found.
        with suppress(OSError, ValueError), Lease(path) as lease:
            yield lease, json.loads(path.read_text(encoding="utf-8"))
