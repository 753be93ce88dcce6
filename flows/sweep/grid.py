"""A sweep as Hydra's plugins take it, checked before any server starts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, prod
from pathlib import Path
from typing import cast

from hydra import compose
from hydra._internal.callbacks import Callbacks
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import IntervalSweep, Override
from hydra.core.plugins import Plugins
from hydra.plugins.sweeper import Sweeper
from hydra.types import HydraContext, RunMode, TaskFunction
from omegaconf import DictConfig, OmegaConf

from evcs_core.errors import InputError

from ..config.building import build
from ..config.composition import PLUGIN_GROUPS, config_errors, for_hydra, parse_override, resolved
from ..config.own_study import choices
from ..config.settings import Settings, make_settings
from ..config.text_options import quoted
from ..extras import require_extra
from ..failures import explained
from .launching import check_launcher, persistent, threads_shared
from .trials import Trials, Tuning

_TUNER = f"{__package__}.tuning.OptunaSweeper"


@dataclass(frozen=True)
class Grid:
    """Valid within the `hydra_session` that made it."""

    config: DictConfig
    """With Hydra's own section, and without the swept values."""
    overrides: dict[str, Override]
    """By key: those of `hydra.sweeper.params`, and of the command line, which win."""
    tuning: Tuning | None = None

    @property
    def swept(self) -> tuple[str, ...]:
        keys = [key for key, override in self.overrides.items() if override.is_sweep_override()]
        return tuple(dict.fromkeys(keys + ["seed"] * bool(self.tuning)))

    @property
    def output_dir(self) -> str | None:
        with config_errors():
            return str(self.config.get("output_dir") or self.config.hydra.sweep.dir) or None

    def first_viable(self, check: Callable[[Settings], object]) -> Settings:
        """The settings of a job that passes `check`. If there is none, the first job's error is raised."""
        errors: list[BaseException] = []
        for overrides in self._jobs():
            try:
                with config_errors():
                    settings = make_settings(resolved(compose("config", list(overrides))))
                check(settings)
            except (Exception, SystemExit) as error:
                errors.append(explained(error) or error)
            else:
                return settings
        raise errors[0]

    def _jobs(self) -> Iterator[tuple[str, ...]]:
        """Every combination, but only the last seed: no job stands or falls by which seed it has."""
        columns = [_alternatives(o)[-1 if key == "seed" else 0 :] for key, o in self.overrides.items()]
        return product(*columns)

    def launch(self, function: TaskFunction, folder: Path, first: Settings | None = None) -> Trials | None:
        """What `hydra.main` does for --multirun, which cannot be told the folder after composing.

        Tuning takes its defaults from the settings of the `first` job.
        """
        config, hydra = self.config, self.config.hydra
        hydra.sweep.dir = literal = str(folder).replace("${", r"\${")
        hydra.overrides.hydra += [
            f"hydra.sweep.dir={quoted(literal)}",
            "hydra.sweep.subdir=.",
            "hydra.job.chdir=false",
        ]
        callbacks = Callbacks(config)
        context = HydraContext(GlobalHydra.instance().config_loader(), callbacks)
        tuner, at_once = self._tuner(first) if first and self.tuning else (None, self._count())
        try:
            with config_errors(), threads_shared(hydra, at_once):
                callbacks.on_multirun_start(config=config, config_name="config")
                if sweeper := tuner:  # Hydra itself makes only what is in the package hydra_plugins
                    sweeper.setup(config=config, hydra_context=context, task_function=function)
                else:
                    sweeper = Plugins.instance().instantiate_sweeper(
                        config=config, hydra_context=context, task_function=function
                    )
                # It would compose every job twice, at 0.15 s a time. `compose_grid` has tried each file.
                sweeper.validate_batch_is_legal = lambda batch: None  # type: ignore[method-assign]
                if launcher := getattr(sweeper, "launcher", None):
                    sweeper.launcher = persistent(launcher, hydra, folder)
                found = sweeper.sweep(cast(list[str], OmegaConf.to_container(hydra.overrides.task)))
                callbacks.on_multirun_end(config=config, config_name="config")
        finally:
            (folder / "multirun.yaml").unlink(missing_ok=True)
        return found if isinstance(found, Trials) else None

    def _count(self) -> int:
        return prod(len(_alternatives(override)) for override in self.overrides.values())

    def _tuner(self, first: Settings) -> tuple[Sweeper, int]:
        """And how many jobs it launches at once."""
        from .tuning import OptunaSweeper

        assert self.tuning
        given, start = self.overrides.get("seed"), first.options.seed
        seeds = [f"++seed={seed}" for seed in range(start, start + self.tuning.seeds)]
        seeds = _alternatives(given) if given and given.is_sweep_override() else seeds
        layers = [layer.objectives for layer in first.study.searches.values()]
        metric = self.tuning.metric or next(iter(layers[-1] if layers else first.study.objectives), "loss_kw")
        return OptunaSweeper(self.tuning, self.overrides, seeds, metric), len(seeds) * self.tuning.n_jobs


def compose_grid(texts: Sequence[str]) -> Grid:
    """Within a `hydra_session`."""
    with config_errors():
        given = [_checked(text) for text in texts]
        lines = [str(override.input_line) for override in given]
        config = GlobalHydra.instance().config_loader().load_configuration("config", lines, RunMode.MULTIRUN)
        sweeper = config.hydra.sweeper
        params = [_checked(f"{key}={value}") for key, value in (sweeper.get("params") or {}).items()]
        if params:
            sweeper.params = dict(str(override.input_line).split("=", 1) for override in params)
    overrides = {o.key_or_group: o for o in (*params, *given) if not o.is_hydra_override()}
    for override in overrides.values():
        if override.is_interval_sweep() and sweeper._target_.endswith(".BasicSweeper"):
            remedy = "Use a list or range(START,STOP,STEP), or tune with hydra/sweeper=optuna."
            raise InputError("a grid cannot cover an interval.", _as_typed(override), remedy)
    with config_errors():
        check_launcher(config.hydra)
        grid = Grid(config, overrides, _tuning(sweeper, overrides) if sweeper._target_ == _TUNER else None)
    _try_each_file(grid)
    return grid


def _tuning(sweeper: DictConfig, overrides: dict[str, Override]) -> Tuning:
    require_extra("tune", "hydra/sweeper=optuna")
    if not any(override.is_sweep_override() for key, override in overrides.items() if key != "seed"):
        remedy = "Give a key a list, a range or an interval, as in 'optimizer.scale=interval(0.3,1)'."
        raise InputError("there is nothing to tune.", "hydra/sweeper=optuna", remedy)
    for key, override in overrides.items():
        if isinstance(span := override.value(), IntervalSweep):
            assert span.start is not None and span.end is not None
            if key == "seed":
                raise InputError("seeds are averaged over.", _as_typed(override), "Use a list or a range.")
            if not (0 if "log" in span.tags else -inf) < span.start < span.end < inf:
                remedy = "Its ends must be finite and rise, and with the tag log be positive."
                raise InputError("this interval cannot be sampled.", _as_typed(override), remedy)
    options = cast(dict[str, object], OmegaConf.to_container(sweeper, resolve=True))
    return build(Tuning, {key: options[key] for key in options if key != "_target_"}, "hydra.sweeper")


def _try_each_file(grid: Grid) -> None:
    """A launcher gives up at a job that cannot be composed, so a faulty YAML file must be found first."""
    first = {key: _alternatives(override)[0] for key, override in grid.overrides.items()}
    for group in (key for key in grid.swept if key not in PLUGIN_GROUPS and choices(key)):
        for choice in _alternatives(grid.overrides[group]):
            with config_errors():
                compose("config", list((first | {group: choice}).values()))


def _checked(text: str) -> Override:
    override = parse_override(for_hydra(parse_override(text)))
    if override.is_sweep_override():
        if override.key_or_group == "output_dir":
            raise InputError("a sweep has one folder.", text, "Its jobs go in numbered folders below it.")
        if not _alternatives(override):
            raise InputError("this sweeps over no value.", text, "Widen the range or the pattern.")
    return override


def _alternatives(override: Override) -> list[str]:
    """An override for each value; an interval's ends stand for it."""
    key, value = override.get_key_element(), override.value()
    if isinstance(value, IntervalSweep):
        return [f"{key}={end}" for end in (value.start, value.end)]
    if override.is_sweep_override():
        return [f"{key}={text}" for text in override.sweep_string_iterator()]
    return [str(override.input_line)]


def _as_typed(override: Override) -> str:
    return str(override.input_line).lstrip("+")
