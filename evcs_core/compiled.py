"""How kernels are compiled, and shared out among threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from threadpoolctl import ThreadpoolController

F = TypeVar("F", bound=Callable[..., Any])

_LEAST_WORK_PER_THREAD = 30_000  # bus solutions: about the cost of waking a thread


def kernel(function: F) -> F:
    """Compile on first use, keep the machine code on disk, and release the interpreter lock."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def thread_count() -> int:
    """`NUMBA_NUM_THREADS`, or else the cores that this process may use."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


_libraries = cache(ThreadpoolController)


def one_blas_thread() -> AbstractContextManager[Any]:
    """The last bits of BLAS's and LAPACK's results depend on their thread count."""
    return cast(AbstractContextManager[Any], _libraries().limit(limits=1))


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    # Numba's own threading layers are unsafe either after a fork or when called from several threads;
    # a plain pool for each process is safe in both.
    return ThreadPoolExecutor(thread_count(), "evcs-kernel")


def in_threads(run: Callable[..., None], count: int, work_each: int, *arguments: Any) -> None:
    """Call `run(start, stop, *arguments)` on consecutive parts of `range(count)`, one for each thread."""
    parts = max(1, min(thread_count(), count, count * work_each // _LEAST_WORK_PER_THREAD))
    cuts = [count * part // parts for part in range(parts + 1)]
    others = [_pool(os.getpid()).submit(run, *cuts[i : i + 2], *arguments) for i in range(1, parts)]
    run(0, cuts[1], *arguments)
    for other in others:
        other.result()
