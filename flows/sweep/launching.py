"""What Hydra's parallel launchers need from us: a share of the threads, and a second try after a crash."""

import os
import shutil
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import cast

from hydra.core.utils import JobReturn, JobStatus
from hydra.plugins.launcher import Launcher
from omegaconf import DictConfig

from evcs_core.compiled import thread_count
from evcs_core.errors import InputError, require

from ..services.variables import BLAS_THREADS, variables_restored
from .records import JobRecord, as_given, read_records

_THREADS = ("NUMBA_NUM_THREADS", *BLAS_THREADS)
_SERVERS = ("PREFECT_API_URL", "MLFLOW_TRACKING_URI")
_DIED = "its process died, also when the job ran alone.\nIt may have run out of memory."


def _kind(hydra: DictConfig) -> str:
    return str(hydra.launcher._target_).rpartition(".")[2]


def check_launcher(hydra: DictConfig) -> None:
    """Before our own Prefect server has put its address in the environment."""
    if _kind(hydra) == "JoblibLauncher":
        require(hydra.launcher.n_jobs, "hydra.launcher.n_jobs", 0, "1 or more, or -1 for all cores")
    if _kind(hydra) == "SlurmLauncher":
        place = "hydra/launcher=submitit_slurm"
        if unset := [name for name in _SERVERS if not os.environ.get(name)]:
            remedy = f"Set {' and '.join(unset)} to servers that every node can reach."
            raise InputError("other nodes cannot use this machine's own stores.", place, remedy)
        if not shutil.which("srun"):
            raise InputError("Slurm's srun is not on the PATH.", place, "Start the sweep on a login node.")


@contextmanager
def threads_shared(hydra: DictConfig, jobs: int) -> Iterator[None]:
    """Processes that start within this block divide our threads among them. Slurm gives each job its own."""
    threads, at_once = thread_count(), 1
    if _kind(hydra) == "JoblibLauncher":
        asked = hydra.launcher.n_jobs
        at_once = min(jobs, asked if asked > 0 else max(1, threads + 1 + asked))
        hydra.launcher.n_jobs = at_once
    elif _kind(hydra) == "LocalLauncher":  # it starts a whole batch at once
        if "max_batch_size" in hydra.sweeper:
            jobs = min(jobs, hydra.sweeper.max_batch_size or threads)
            hydra.sweeper.max_batch_size = jobs
        at_once = jobs
    share = max(1, threads // at_once)
    with variables_restored(_THREADS):
        for name in _THREADS if at_once > 1 else ():
            own = os.environ.get(name, "")
            os.environ[name] = str(min(share, int(own)) if own.isdecimal() else share)
        yield


@cache
def end_with_parent(parent_pid: int) -> None:
    """A pool's worker would outlive a killed sweep by minutes."""

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(0.5)
        os._exit(1)

    if os.getppid() == parent_pid:
        threading.Thread(target=watch, daemon=True).start()


class JobLostError(Exception):
    """Submitit stops waiting for its jobs when one ends without an answer."""


def persistent(launcher: Launcher, hydra: DictConfig, folder: Path) -> Launcher:
    wrapper = {"JoblibLauncher": _Persistent, "LocalLauncher": _Queued, "SlurmLauncher": _Queued}
    return cast(Launcher, wrapper[_kind(hydra)](launcher, folder)) if _kind(hydra) in wrapper else launcher


@dataclass(frozen=True)
class _Queued:
    launcher: Launcher
    folder: Path

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[JobReturn]:
        from submitit.core.utils import FailedSubmissionError, UncompletedJobError

        try:
            return self.launcher.launch(job_overrides, initial_job_idx)
        except (FailedSubmissionError, UncompletedJobError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise JobLostError(f"{cause}\nOther jobs may run on. See {self.folder / '.submitit'}.") from error


@dataclass(frozen=True)
class _Persistent:
    """A pool gives up all its jobs if one process dies. Those left run again, the suspects each alone."""

    launcher: Launcher
    folder: Path

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[JobReturn]:
        try:
            return self.launcher.launch(job_overrides, initial_job_idx)
        except BrokenExecutor:
            records = {record.job: record for record in read_records(self.folder).values()}
        jobs = dict(enumerate(job_overrides, initial_job_idx))
        if len(jobs) == 1:
            started = records.get(initial_job_idx, JobRecord(initial_job_idx, as_given(job_overrides[0])))
            failed = replace(started, status="failed", error=_DIED)
            (self.folder / str(failed.job)).mkdir(exist_ok=True)
            failed.write(self.folder / str(failed.job))
            return [_returned(failed)]
        rest = 1 + max((job for job in jobs if job in records), default=initial_job_idx)
        returns: list[JobReturn] = []
        for job in range(initial_job_idx, rest):
            if job in records and records[job].status != "unfinished":
                returns.append(_returned(records[job]))
            else:  # It may have been stopped between writing its result and its record.
                shutil.rmtree(self.folder / str(job), ignore_errors=True)
                returns += self.launch([jobs[job]], job)
        later = job_overrides[rest - initial_job_idx :]
        return [*returns, *(self.launch(later, rest) if later else ())]


def _returned(record: JobRecord) -> JobReturn:
    return JobReturn(status=JobStatus.COMPLETED, _return_value=record)
