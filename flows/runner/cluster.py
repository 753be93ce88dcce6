"""Starts a Dask cluster on loopback, or joins the user's, through prefect-dask."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import dask
from prefect_dask.task_runners import DaskTaskRunner

from evcs_core.compiled import thread_count
from evcs_core.errors import InputError

from ..services.addresses import without_credentials
from ..services.variables import BLAS_THREADS, variables_restored
from ..store import checksums
from . import worker
from .spreading import DaskRunner

if TYPE_CHECKING:
    from .choices import Dask

_LOOPBACK = "127.0.0.1"
_SAME_CODE = (
    "Install the same evcs-planner, plugins and numerical libraries on the scheduler and each worker."
)
_OWN_CLUSTER = {
    # Dask always opens HTTP ports. With no routes they serve nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # On a busy machine, a dead worker's successor needs more than Dask's 15 s to report.
    "distributed.deploy.lost-worker-timeout": "10 minutes",
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    # In place of Dask's own list, whose setting for malloc makes every large array start with page faults.
    "distributed.nanny.pre-spawn-environ": dict.fromkeys(BLAS_THREADS, 1),
}


@contextmanager
def dask_runner(options: "Dask") -> Iterator[DaskRunner]:
    """Pieces are plain Dask tasks, not Prefect's: so workers need no server, and start none of their own."""
    with ExitStack() as stack:
        for library in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(library.setLevel, library.level)
            library.setLevel(logging.CRITICAL + 1)
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}))
        client = _join(options, stack) if options.address else _start(options, stack)
        yield DaskRunner(client, options.wait_s, checksums.of_code() if options.address else None)


def _start(options: "Dask", stack: ExitStack) -> Any:
    # Dask sets its workers' variables in the process that starts them.
    stack.enter_context(variables_restored([*BLAS_THREADS, "PYTHONHASHSEED"]))
    stack.enter_context(dask.config.set(_OWN_CLUSTER))
    scratch = stack.enter_context(TemporaryDirectory(prefix="evcs-dask-", ignore_cleanup_errors=True))
    stack.enter_context(dask.config.set({"temporary-directory": scratch}))
    cluster = {
        "n_workers": options.workers or max(1, thread_count() // options.threads),
        "threads_per_worker": 1,
        "env": {"NUMBA_NUM_THREADS": options.threads},
        "host": _LOOPBACK,
        # A scheduler runs whatever it is sent, so this machine's other users are kept out by throwaway keys.
        "security": True,
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": f"{_LOOPBACK}:0"},
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL + 1,
        "preload": [worker.__name__],
    }
    return stack.enter_context(DaskTaskRunner(cluster_kwargs=cluster)).client


def _join(options: "Dask", stack: ExitStack) -> Any:
    place = f"runner.address={without_credentials(str(options.address))}"
    runner = DaskTaskRunner(address=options.address, client_kwargs={"timeout": options.wait_s})
    try:
        client: Any = stack.enter_context(runner).client
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        remedy = "Check that the scheduler runs, and write its address as tcp://HOST:PORT."
        raise InputError(f"no Dask scheduler answers ({type(error).__name__}).", place, remedy) from None
    try:
        client.wait_for_workers(1, timeout=options.wait_s)
    except TimeoutError:
        remedy = "Start one with: dask worker ADDRESS. To wait longer, raise runner.wait_s."
        raise InputError(f"the cluster has had no worker for {options.wait_s:g} s.", place, remedy) from None
    try:
        codes = client.run(checksums.of_code)
    except ImportError as error:
        raise InputError(f"a worker lacks a module ({error}).", place, _SAME_CODE) from None
    if others := [address for address, code in codes.items() if code != checksums.of_code()]:
        raise InputError(f"the worker at {others[0]} has other code than this process.", place, _SAME_CODE)
    return client
