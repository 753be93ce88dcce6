"""Whether a failure to write is for want of space. The libraries that write our files do not say."""

import shutil
from pathlib import Path

_LEAST_BYTES = 1 << 20


def is_full(folder: Path) -> bool:
    try:
        return shutil.disk_usage(folder).free < _LEAST_BYTES
    except OSError:
        return False
