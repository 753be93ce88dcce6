"""`hydra/sweeper=optuna`: Optuna proposes each trial, and Hydra's launcher runs it on every seed.

hydra-optuna-sweeper pins an Optuna whose SQLAlchemy is too old for Prefect, hence this one.
"""

import math
from collections.abc import Mapping
from pathlib import Path

import optuna
from hydra.core.override_parser.types import IntervalSweep, Override, RangeSweep
from hydra.core.plugins import Plugins
from hydra.plugins.sweeper import Sweeper
from hydra.types import HydraContext, TaskFunction
from omegaconf import DictConfig

from evcs_core.errors import InputError, did_you_mean

from ..terminal import figure, printable
from .records import spelled
from .trials import Trial, Trials, Tuning, measured


class OptunaSweeper(Sweeper):
    def __init__(self, options: Tuning, overrides: Mapping[str, Override], seeds: list[str], metric: str):
        self.options, self.seeds = options, seeds
        others = {key: override for key, override in overrides.items() if key != "seed"}
        self.tuned = {key: override for key, override in others.items() if override.is_sweep_override()}
        self.fixed = [str(override.input_line) for key, override in others.items() if key not in self.tuned]
        self.trials = Trials(metric, options.sign(metric))

    def setup(self, *, hydra_context: HydraContext, task_function: TaskFunction, config: DictConfig) -> None:
        self.hydra_context, self.config = hydra_context, config
        self.launcher = Plugins.instance().instantiate_launcher(hydra_context, task_function, config)

    def sweep(self, arguments: list[str]) -> Trials:
        """The arguments are among the overrides that it was made with."""
        assert self.config is not None
        options, study = self.options, self._study()
        for first in range(0, options.n_trials, options.n_jobs):
            asked = [study.ask() for _ in range(min(options.n_jobs, options.n_trials - first))]
            for proposal, trial in zip(asked, self._run(asked), strict=True):
                self.trials.all.append(trial)
                self.trials.write(Path(self.config.hydra.sweep.dir))
                self._check_metric(trial)
                mean = trial.mean(self.trials.metric)
                # The sampler ignores a trial that is told as failed, and would go on proposing its like.
                study.tell(proposal, math.inf if mean is None else self.trials.sign * mean)
                outcome = trial.status if mean is None else f"mean {self.trials.metric} {figure(mean)}"
                name = f"trial {trial.number} {spelled(trial.overrides, self.tuned)}"
                print(printable(f"{name}: {outcome}"), flush=True)
        return self.trials

    def _study(self) -> optuna.Study:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        options = self.options.sampler
        if options.name == "random":
            return optuna.create_study(sampler=optuna.samplers.RandomSampler(options.seed))
        sampler = optuna.samplers.TPESampler(
            seed=options.seed, n_startup_trials=options.n_startup_trials, constant_liar=True
        )
        return optuna.create_study(sampler=sampler)

    def _run(self, asked: list[optuna.Trial]) -> list[Trial]:
        assert self.launcher is not None
        values = [{key: _suggest(trial, key, sweep) for key, sweep in self.tuned.items()} for trial in asked]
        batch = [
            [*self.fixed, *(f"{self.tuned[key].get_key_element()}={own[key]}" for key in own), seed]
            for own in values
            for seed in self.seeds
        ]
        each = len(self.seeds)
        records = [job.return_value for job in self.launcher.launch(batch, asked[0].number * each)]
        return [
            Trial(trial.number, values[at], records[at * each : (at + 1) * each])
            for at, trial in enumerate(asked)
        ]

    def _check_metric(self, trial: Trial) -> None:
        known = measured(trial.jobs[0])
        if trial.status == "done" and self.trials.metric not in known and not self.trials.ranked():
            cause = f"the jobs have no metric '{self.trials.metric}'."
            raise InputError(cause, "hydra.sweeper.metric", did_you_mean(self.trials.metric, known))


def _suggest(trial: optuna.Trial, key: str, override: Override) -> str:
    """A value as Hydra's grammar writes it. A range has an order for the sampler to use, and a list has none."""
    sweep = override.value()
    if isinstance(sweep, IntervalSweep):
        low, high, log = sweep.start, sweep.end, "log" in sweep.tags
        assert low is not None and high is not None
        if isinstance(low, int) and isinstance(high, int):
            return str(trial.suggest_int(key, low, high, log=log))
        digits = 4 + max(0, math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))
        return repr(min(max(float(f"{trial.suggest_float(key, low, high, log=log):.{digits}g}"), low), high))
    values = list(dict.fromkeys(override.sweep_string_iterator()))
    if isinstance(sweep, RangeSweep) and not sweep.shuffle:
        return values[trial.suggest_int(key, 1, len(values)) - 1]
    return str(trial.suggest_categorical(key, values))
