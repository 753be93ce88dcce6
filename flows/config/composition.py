"""Hydra's part: config groups and overrides become one plain mapping."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from os.path import exists
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_module
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from evcs_core.errors import InputError, did_you_mean, listing
from evcs_core.registry import registry

from ..extras import missing_extra, require_extra
from .own_study import PATH_KEYS, choices, own_folder, own_studies, values_of
from .text_options import quoted, with_quotes

PLUGIN_GROUPS = ("network", "optimizer")
BUNDLED = Path(str(files("evcs_conf")))


@contextmanager
def hydra_session(config_dirs: Sequence[str] = ()) -> Iterator[None]:
    """Hydra with our groups, the plugins as choices, and the user's own config folders."""
    OmegaConf.register_new_resolver("bundled", lambda name: str(BUNDLED / name), replace=True)
    for group in PLUGIN_GROUPS:
        for plugin in registry().of_kind(group):
            ConfigStore.instance().store(plugin.name, {"name": plugin.name}, group)
    with initialize_config_module("evcs_conf", version_base="1.3"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about `_self_` in a user's defaults list
        loader = GlobalHydra.instance().config_loader()
        for folder in config_dirs:
            if not Path(folder).is_dir():
                raise InputError("no such folder.", folder, "Check --config-dir.")
            after_ours = SearchPathQuery(provider="main")
            loader.get_search_path().append("user", own_folder(folder), after_ours)
        cast(Any, loader).repository.initialize_sources(loader.get_search_path())
        yield


def compose_config(overrides: Sequence[str], config_dirs: Sequence[str] = ()) -> dict[str, Any]:
    with hydra_session(config_dirs):
        parsed = [parse_override(text) for text in overrides]
        for override in parsed:
            if override.is_sweep_override():
                remedy = (
                    "Add -m to run a job for each. Write a list as [a,b], and quote text that holds a comma."
                )
                raise InputError("this is a sweep over several values.", str(override.input_line), remedy)
        with config_errors():
            return resolved(compose("config", [for_hydra(override) for override in parsed]))


def resolved(config: DictConfig) -> dict[str, Any]:
    """The values with interpolations filled in. A study's row of `cases` is visible to them as `this_case`."""
    cases = {str(case): row for case, row in (config.get("cases") or {}).items()}
    if str(config.get("case")) not in (cases or ["None"]):
        remedy = f"Choose from: {listing(cases, 24)}." if cases else "It has no cases: leave case= out."
        raise InputError(f"study {config.get('study')} has no case {config.get('case')!r}.", "case", remedy)
    with open_dict(config):
        config.this_case = cases.get(str(config.get("case")))
    values = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    return {key: value for key, value in values.items() if key not in ("cases", "this_case")}


@contextmanager
def config_errors() -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        cause = str(error).strip().split("\n\n")[0] or str(error.__cause__)
        raise InputError(cause, "config", "Check the overrides and the study's file.") from error


def parse_override(text: str) -> Override:
    """Within a `hydra_session`, whose groups give `glob` its choices."""
    parser = OverridesParser.create(GlobalHydra.instance().config_loader())
    key, equals, value = text.partition("=")
    if key.rpartition(".")[2] in (*PATH_KEYS, "study") and _is_one_path(parser, value):
        value = quoted(value)
    try:
        return parser.parse_overrides([key + equals + with_quotes(key, value)])[0]
    except HydraException as error:
        remedy = "Write KEY=VALUE, with quotes round a value that holds special signs. See evcs --help."
        raise InputError("this is no override that can be read.", text, remedy) from error


def _is_one_path(parser: OverridesParser, value: str) -> bool:
    """File names hold brackets, accents and commas, which Hydra's grammar takes only in quotes."""
    if value.startswith(("[", "'", '"')) or ("," in value and all(map(exists, value.split(",")))):
        return False
    try:
        parser.parse_override(f"path={value}")
    except HydraException:
        return True
    return False


def for_hydra(override: Override) -> str:
    """Any key is let through, because the dataclasses know every option and the YAML files only some."""
    key, text = override.key_or_group, str(override.input_line)
    if key in ("hydra/launcher", "hydra/sweeper") and override.value() not in choices(key):
        if str(override.value()).startswith("submitit"):
            raise missing_extra("slurm", text)
        remedy = f"Installed: {listing(choices(key))}. Others are packages, such as hydra-joblib-launcher."
        raise InputError("this is not installed.", text, remedy)
    if key == "hydra/launcher" and str(override.value()).startswith("submitit"):
        require_extra("slurm", text)
    if override.is_hydra_override() or override.is_delete():
        return text
    if key == "study" and (own := own_studies(override)):
        return own
    known = choices(key) if "." not in key else []
    if not known or isinstance(override.value(), dict):
        return "++" + text.lstrip("+")
    for value in values_of(override):
        if value not in known:
            failures = registry().failures if key in PLUGIN_GROUPS else ()
            guess = did_you_mean(value, known)
            if "file" in known and Path(value).suffix:
                guess = f"For a file, write {key}=file {key}.path={value}."
            raise InputError(f"unknown {key} '{value}'.", "", "\n".join([guess, *failures]))
    return text.lstrip("+")
