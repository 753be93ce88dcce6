"""The reader plugin."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from evcs_core import Feeder, InputError
from evcs_core.inputs.text import read_text

from .feeder import to_feeder
from .m_file import MOST_BYTES, read_m_file
from .mat_file import read_mat_file


@dataclass(frozen=True)
class Matpower:
    """A MATPOWER case, as a .m or .mat file."""

    reads: ClassVar[str] = "network"

    @staticmethod
    def recognises(path: Path) -> bool:
        suffix = path.suffix.lower()
        if suffix not in (".txt", ""):
            return suffix in (".m", ".mat")
        try:  # mail and browsers rename .m files
            return path.is_file() and bool(re.search(r"\.bus\s*+=\s*+\[", read_text(path, MOST_BYTES)))
        except InputError:
            return False

    def read(self, path: Path) -> Feeder:
        return to_feeder(read_mat_file(path) if path.suffix.lower() == ".mat" else read_m_file(path))
