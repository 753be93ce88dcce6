"""Stage files kept by what they were computed from."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from . import checksums

_DIGITS = 32


@dataclass(frozen=True)
class Cache:
    """An entry is one file, named by its key and its own checksum: it appears whole, and verifies itself."""

    folder: Path

    def find(self, stage: str, key: str) -> Path | None:
        """An intact entry. A damaged one is passed over, so that the stage is computed again."""
        for entry in sorted((self.folder / stage).glob(f"{key[:_DIGITS]}-*.nc")):
            try:
                if entry.stem.endswith(checksums.of_file(entry)[:_DIGITS]):
                    return entry
            except OSError:  # removed meanwhile
                continue
        return None

    def keep(self, stage: str, key: str, file: Path, checksum: str) -> None:
        folder = self.folder / stage
        folder.mkdir(parents=True, exist_ok=True)
        partial = folder / f".{uuid4().hex}.partial"
        try:
            shutil.copyfile(file, partial)
            partial.replace(folder / f"{key[:_DIGITS]}-{checksum[:_DIGITS]}.nc")
        finally:
            partial.unlink(missing_ok=True)
