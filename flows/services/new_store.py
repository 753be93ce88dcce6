"""Creating an SQLite store, whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def drafted(store: Path) -> Iterator[Path]:
    """A file to build the store in, which takes the store's name once it is complete and closed.

    Migrations that are killed half-way cannot be resumed. The caller holds the store's lock.
    """
    draft = store.with_suffix(".draft")
    draft.unlink(missing_ok=True)
    # SQLite would replay the journal of an earlier file into a new one of the same name.
    for file in (draft, store):
        for journal in ("journal", "wal", "shm"):
            Path(f"{file}-{journal}").unlink(missing_ok=True)
    yield draft
    draft.replace(store)
