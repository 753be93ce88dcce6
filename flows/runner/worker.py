"""What runs on a Dask worker. All that it needs comes over the wire: it opens no input, cache or store."""

import pickle
import signal
import threading
from contextlib import suppress
from typing import Any

MOST_SHARED = 4
"""How many shared objects a client keeps on the cluster, and a worker's thread unpacked."""

_thread = threading.local()


def dask_setup(_: object) -> None:
    """Dask calls this in the workers of our own cluster. Ctrl-C is for their parent, which ends them."""
    with suppress(ValueError):  # not the main thread
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def held(packed: bytes) -> bytes:
    """As a task's result, what is shared reaches each worker once, and the scheduler can restore it."""
    return packed


def do_piece(name: str, shared: bytes, piece: bytes, code: str | None) -> bytes:
    """Each thread has its own copy of what is shared, because a model counts its work."""
    if code:  # a worker may join after the client has checked the others
        from ..store.checksums import of_code

        if of_code() != code:
            raise RuntimeError("it has other code than the client")
    unpacked: dict[str, Any] = vars(_thread)
    unpacked[name] = unpacked.pop(name) if name in unpacked else pickle.loads(shared)
    if len(unpacked) > MOST_SHARED:
        del unpacked[next(iter(unpacked))]
    function, argument = pickle.loads(piece)
    return pickle.dumps(function(unpacked[name], argument))
