"""Jobs that run side by side take turns at a stage that they share, so that only the first computes it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock

from .cache import Cache


@contextmanager
def turn_at(cache: Cache | None, stage: str, key: str) -> Iterator[None]:
    """The system frees the lock of a process that dies. Where there can be no lock, work is only repeated."""
    with ExitStack() as stack:
        if cache:
            path = cache.folder / stage / f".{key}.lock"

            def remove() -> None:
                with suppress(OSError):
                    path.unlink()

            with suppress(OSError, NotImplementedError):
                path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(path))
                stack.callback(remove)
        yield
