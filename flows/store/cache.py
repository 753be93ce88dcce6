"""Stage files kept by what they were computed from."""

import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from . import checksums
from .disk import written_aside

_DIGITS = 32


def is_intact(entry: Path) -> bool:
    try:
        return entry.stem.endswith(checksums.of_file(entry)[:_DIGITS])
    except OSError:  # removed meanwhile
        return False


@dataclass(frozen=True)
class Cache:
    """An entry is one file, named by its key and its own checksum: it appears whole, and verifies itself."""

    folder: Path

    def find(self, stage: str, key: str) -> Path | None:
        """An intact entry. A damaged one is passed over, so that the stage is computed again."""
        return next(filter(is_intact, self.entries(stage, key)), None)

    def fetch(self, stage: str, key: str, target: Path) -> str | None:
        """Copy an intact entry to `target`, and give its checksum. It is the copy that is verified."""
        for entry in self.entries(stage, key):
            try:
                shutil.copyfile(entry, target)
            except (FileNotFoundError, PermissionError):  # pruned meanwhile, or another user's
                continue
            checksum = checksums.of_file(target)
            intact = entry.stem.endswith(checksum[:_DIGITS])
            with suppress(OSError):  # The time of last use is what pruning goes by.
                os.utime(entry) if intact else entry.unlink()
            if intact:
                return checksum
            target.unlink()
        return None

    def entries(self, stage: str, key: str) -> list[Path]:
        return sorted((self.folder / stage).glob(f"{key[:_DIGITS]}-*.nc"))

    def keep(self, stage: str, key: str, file: Path, checksum: str) -> None:
        folder = self.folder / stage
        folder.mkdir(parents=True, exist_ok=True)
        with written_aside(folder / f"{key[:_DIGITS]}-{checksum[:_DIGITS]}.nc") as partial:
            shutil.copyfile(file, partial)
