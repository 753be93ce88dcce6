"""A tuning sweep's options, and what became of each of its trials."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, Literal

from evcs_core.errors import InputError, did_you_mean, require
from evcs_core.registry import registry
from evcs_core.tables import write_table

from .records import JobRecord, verdicts_of

TRIALS_TABLE = "trials.csv"


@dataclass(frozen=True, kw_only=True)
class Sampler:
    name: Literal["tpe", "random"]
    seed: int
    n_startup_trials: int

    def __post_init__(self) -> None:
        require(0 <= self.seed < 2**32, "hydra.sweeper.sampler.seed", self.seed, "from 0 to 4,294,967,295")
        startup = self.n_startup_trials
        require(startup >= 0, "hydra.sweeper.sampler.n_startup_trials", startup, "0 or more")


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """The keys of `hydra.sweeper`; conf/hydra/sweeper/optuna.yaml has the defaults."""

    n_trials: int
    n_jobs: int
    seeds: int
    metric: str | None
    direction: Literal["minimize", "maximize"] | None
    sampler: Sampler
    params: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        for name in ("n_trials", "n_jobs", "seeds"):
            require(getattr(self, name) >= 1, f"hydra.sweeper.{name}", getattr(self, name), "1 or more")
        if self.metric:
            self.sign(self.metric)

    def sign(self, metric: str) -> int:
        """1 if less is better, and -1 if more is."""
        if self.direction:
            return 1 if self.direction == "minimize" else -1
        senses = {plugin.name: plugin.cls.sense for plugin in registry().of_kind("objective")}
        if metric not in senses:
            remedy = f"{did_you_mean(metric, senses)}\nFor another metric, set hydra.sweeper.direction."
            raise InputError(f"'{metric}' is no objective.", "hydra.sweeper.metric", remedy)
        return 1 if senses[metric] == "min" else -1


@dataclass(frozen=True)
class Trial:
    number: int
    overrides: dict[str, str]
    jobs: list[JobRecord]

    @property
    def status(self) -> str:
        """The worst of its jobs': a mean over only the seeds that went well would flatter it."""
        statuses = {job.status for job in self.jobs}
        return next(s for s in ("failed", "unfinished", "infeasible", "done") if s in statuses)

    def values(self, metric: str) -> list[float]:
        """One for each seed; none unless all are done and have the metric."""
        found = [measured(job).get(metric) for job in self.jobs]
        values = [value for value in found if value is not None]
        return values if self.status == "done" and len(values) == len(found) else []

    def mean(self, metric: str) -> float | None:
        return fmean(values) if (values := self.values(metric)) else None

    def sd(self, metric: str) -> float | None:
        return stdev(values) if len(values := self.values(metric)) > 1 else None


def measured(job: JobRecord) -> dict[str, float]:
    return job.metrics | ({} if job.evaluations is None else {"evaluations": job.evaluations})


@dataclass
class Trials:
    metric: str
    sign: int
    all: list[Trial] = field(default_factory=list)

    def ranked(self) -> Sequence[Trial]:
        """Those that have a value, the best first."""
        valued = (trial for trial in self.all if trial.values(self.metric))
        return sorted(valued, key=lambda trial: self.sign * fmean(trial.values(self.metric)))

    def for_tracking(self) -> dict[str, Any]:
        """What the sweep's MLflow run records: each trial's mean as a curve, and the best."""
        if not (ranked := self.ranked()):
            return {}
        best, means = ranked[0], sorted((trial.number, trial.mean(self.metric)) for trial in ranked)
        return {
            "metrics": {"best.trial": best.number, f"best.{self.metric}": best.mean(self.metric)},
            "tags": {f"best.{key}": value for key, value in best.overrides.items()},
            "histories": {f"trial.{self.metric}": means},
        }

    def write(self, folder: Path) -> None:
        rank = {trial.number: at for at, trial in enumerate(self.ranked(), start=1)}
        rows = [
            {"trial": trial.number, **trial.overrides, "status": trial.status, "metric": self.metric}
            | {"mean": trial.mean(self.metric), "sd": trial.sd(self.metric), "rank": rank.get(trial.number)}
            | {"jobs": " ".join(str(job.job) for job in trial.jobs), "verdict": verdicts_of(trial.jobs)}
            for trial in self.all
        ]
        write_table(folder / TRIALS_TABLE, rows, list(rows[0]))
