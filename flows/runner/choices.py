"""The options of `runner=`, and the clusters that this process has opened for them."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field

from evcs_core.errors import require
from evcs_core.runner import IN_PROCESS, Runner

from ..extras import require_extra


@dataclass(frozen=True)
class Local:
    def opened(self) -> AbstractContextManager[Runner]:
        return nullcontext(IN_PROCESS)


@dataclass(frozen=True, kw_only=True)
class Dask:
    address: str | None = None
    """Of a running scheduler. Without one, a cluster is started on this machine."""
    workers: int | None = None
    """By default, as many as the cores allow."""
    threads: int = 1
    """For each worker's power flows."""
    wait_s: float = 30.0
    """For the scheduler at `address` to answer, and for a worker whenever there is none."""

    def __post_init__(self) -> None:
        require_extra("dask", "runner=dask")
        require(self.workers is None or self.workers >= 1, "runner.workers", self.workers, "1 or more")
        require(self.threads >= 1, "runner.threads", self.threads, "1 or more")
        require(self.wait_s > 0, "runner.wait_s", self.wait_s, "positive")
        left_out = "left out beside runner.address, whose cluster has its own"
        require(not self.address or self.workers is None, "runner.workers", self.workers, left_out)
        require(not self.address or self.threads == 1, "runner.threads", self.threads, left_out)

    def opened(self) -> AbstractContextManager[Runner]:
        from .cluster import dask_runner

        return dask_runner(self)


RUNNERS: dict[str, type] = {"local": Local, "dask": Dask}


@dataclass
class _Open:
    closing: ExitStack = field(default_factory=ExitStack)
    runners: dict[Local | Dask, Runner] = field(default_factory=dict)


_scopes: list[_Open] = []


@contextmanager
def runners_kept() -> Iterator[None]:
    """A cluster lasts until the outermost of these blocks ends, so that the jobs of a sweep share it."""
    _scopes.append(scope := _Open())
    try:
        with scope.closing:
            yield
    finally:
        _scopes.pop()


def runner_for(choice: Local | Dask) -> Runner:
    """Within `runners_kept`. It is opened on first use: a run that finds all in the cache needs none."""
    scope = _scopes[0]
    if choice not in scope.runners:
        scope.runners[choice] = scope.closing.enter_context(choice.opened())
    return scope.runners[choice]
