"""Files that appear whole or not at all, and whether a failure to write is for want of space."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

_LEAST_BYTES = 1 << 20


@contextmanager
def written_aside(path: Path) -> Iterator[Path]:
    """A hidden file that becomes `path` if the block ends without an error."""
    partial = path.with_name(f".{uuid4().hex}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_full(folder: Path) -> bool:
    """The libraries that write our files do not say."""
    try:
        return shutil.disk_usage(folder).free < _LEAST_BYTES
    except OSError:
        return False
