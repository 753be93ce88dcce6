"""What the cache holds, and which of it may go."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Literal

from . import checksums, netcdf
from .cache import Cache, is_intact

DAY_S = 86_400
# A younger partial file may be one that a run is writing.
_ABANDONED_S = 3_600


@dataclass(frozen=True)
class Entry:
    stage: str
    path: Path
    size_bytes: int
    last_used: float
    state: Literal["usable", "outdated", "damaged"]
    """An outdated entry was made by other code, so this installation never asks for it."""


def entries(cache: Cache) -> list[Entry]:
    """The most recently used first."""
    found = []
    for path in [*cache.folder.glob("*/*-*.nc"), *cache.folder.glob("*/.*.partial")]:
        with suppress(FileNotFoundError):
            stat = path.stat()
            if path.suffix == ".nc" or time.time() - stat.st_mtime > _ABANDONED_S:
                found.append(Entry(path.parent.name, path, stat.st_size, stat.st_mtime, _state(path)))
    return sorted(found, key=lambda entry: -entry.last_used)


def _state(path: Path) -> Literal["usable", "outdated", "damaged"]:
    if not is_intact(path):
        return "damaged"
    return "usable" if netcdf.attribute(path, "code_sha256") == checksums.of_code() else "outdated"


def to_prune(held: Sequence[Entry], unused_days: float | None, max_mb: float | None) -> list[Entry]:
    """What is of no use or was not used lately; and then the least recently used, until the rest fits."""
    kept = [entry for entry in held if entry.state == "usable"]
    if unused_days is not None:
        kept = [entry for entry in kept if time.time() - entry.last_used < unused_days * DAY_S]
    if max_mb is not None:
        totals = accumulate(entry.size_bytes for entry in kept)
        kept = [entry for entry, total in zip(kept, totals, strict=True) if total <= max_mb * 1e6]
    staying = set(kept)
    return [entry for entry in held if entry not in staying]
