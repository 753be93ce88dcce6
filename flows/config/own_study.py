"""A user's own config files: they lie anywhere, and their paths are relative to themselves."""

import re
from hashlib import sha256
from pathlib import Path
from typing import Any

from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.sources_registry import SourcesRegistry
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import Override, QuotedString
from hydra.plugins.config_source import ConfigResult
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from evcs_core.errors import InputError, look_up
from evcs_core.inputs.sources import existing
from evcs_core.inputs.text import read_text

from .text_options import load_yaml

PATH_KEYS = ("path", "plan", "output_dir")
_USUAL_NAMES = ("study.yaml", "config.yaml")
_MOST_BYTES = 1 << 22
_EXAMPLE = "evcs init DIR writes an example."


class OwnFolder(FileConfigSource):
    """Hydra's source for a folder of config groups, with paths made absolute as each file is read."""

    @staticmethod
    def scheme() -> str:
        return "own"

    def load_config(self, config_path: str) -> ConfigResult:
        result = super().load_config(config_path)
        file = Path(self.path) / self._normalize_file_name(config_path)
        package = result.header.get("package") or ".".join(Path(config_path).parent.parts)
        at = [key for key in package.split(".") if key not in ("", "_global_")]
        result.config = OmegaConf.create(_anchored(load_yaml(read_text(file), at) or {}, file.parent))
        return result


def own_folder(folder: str) -> str:
    """The entry in Hydra's search path."""
    SourcesRegistry.instance().register(OwnFolder)
    return f"{OwnFolder.scheme()}://{Path(folder).resolve()}"


def own_studies(override: Override) -> str | None:
    """If `study=` names files, makes each a choice of the group, and returns the override that chooses them."""
    values, known = values_of(override), choices("study")
    files = {value: _file(value) for value in values if value not in known and _is_path(value)}
    if not files:
        return None
    for name in (value for value in values if value not in files):
        look_up(dict.fromkeys(known), name, "study")
    return "study=" + ",".join(_register(files[value]) if value in files else value for value in values)


def values_of(override: Override) -> list[str]:
    """Its value, or each value of its sweep, as text."""
    given = override.sweep_iterator() if override.is_sweep_override() else [override.value()]
    return [value.text if isinstance(value, QuotedString) else str(value) for value in given]


def choices(group: str) -> list[str]:
    """Within a `hydra_session`."""
    return GlobalHydra.instance().config_loader().get_group_options(group)


def _is_path(value: str) -> bool:
    path = Path(value)
    return path.suffix.lower() in (".yaml", ".yml") or "/" in value or (bool(value) and path.exists())


def _file(value: str) -> Path:
    path = existing(value, "study")
    for file in (path, *(path / name for name in _USUAL_NAMES)):
        if file.is_file():
            return file
    raise InputError("this folder holds no study.yaml.", value, f"Name the study's file. {_EXAMPLE}")


def _register(file: Path) -> str:
    place, file = str(file), file.resolve()
    values = _anchored(_read(file, place), file.parent)
    label = file.parent.name if file.name in _USUAL_NAMES else file.stem
    # The checksum keeps it apart from a bundled study of the same name, and from a namesake in one sweep.
    name = f"{re.sub(r'[^A-Za-z0-9_]', '_', label)}_{sha256(bytes(file)).hexdigest()[:6]}"
    values.setdefault("study", _literal(label))
    if "format" in values:  # the record of a run, whose own folder is taken
        values["output_dir"] = None
    if values.get("case") is not None and "cases" not in values and "defaults" not in values:
        values["cases"] = {values["case"]: {}}
    defaults = values.pop("defaults", None) or []
    if not isinstance(defaults, list):
        raise InputError("defaults is no list.", place, "Write a line such as '- override /fleet: nhts'.")
    values["defaults"] = _with_own_choices(values, defaults, name, place)
    ConfigStore.instance().store(name, values, "study", package="_global_")
    return name


def _read(file: Path, place: str) -> dict[str, Any]:
    try:
        values = load_yaml(read_text(file, _MOST_BYTES))
        values = OmegaConf.to_container(OmegaConf.create(values)) if isinstance(values, dict) else values
    except (YAMLError, OmegaConfBaseException, AssertionError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0] or "it holds no options"
        raise InputError(
            f"this is no study in YAML: {problem}.",
            f"{place}, line {mark.line + 1}" if mark else place,
            f"Write KEY: VALUE, and indent with spaces. {_EXAMPLE}",
        ) from None
    if not isinstance(values, dict) or all(value is None for value in values.values()):
        raise InputError("this is no study: it sets no option.", place, _EXAMPLE)
    return {str(key): value for key, value in values.items()}


def _with_own_choices(values: dict[str, Any], defaults: list[Any], name: str, place: str) -> list[Any]:
    """The defaults list, with each section that chooses a model moved out of `values` into a choice of its own.

    So `network=case69` on the command line replaces the file's network together with its options.
    """
    overrides = [entry for entry in defaults if isinstance(entry, dict) and "override " in str(list(entry))]
    chosen = {str(key).split()[-1].lstrip("/"): to for entry in overrides for key, to in entry.items()}
    bases = [entry for entry in defaults if entry not in overrides and entry != "_self_"]
    for group in [key for key in values if key not in ("study", "hydra", "layers") and choices(key)]:
        section, known = values[group], dict.fromkeys(choices(group))
        if isinstance(section, str):
            look_up(known, section, group, place)
            chosen[group] = values.pop(group)
        elif isinstance(section, dict):
            names_model = "name" in section or "model" in section
            if section.get("path") and "file" in known and not names_model:
                chosen.setdefault(group, "file")
            # A study that this one extends is merged after the groups, and would win over the section.
            if not bases and (names_model or group in chosen):
                base = [chosen[group], "_self_"] if group in chosen else []
                ConfigStore.instance().store(name, {"defaults": base, **values.pop(group)}, group)
                chosen[group] = name
    return [*bases, "_self_", *({f"override /{group}": choice} for group, choice in chosen.items())]


def _anchored(value: Any, folder: Path, key: object = None) -> Any:
    if isinstance(value, dict):
        return {name: _anchored(item, folder, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_anchored(item, folder, key) for item in value]
    if key in PATH_KEYS and isinstance(value, str) and value and not value.startswith(("${", "~", "???")):
        return str(Path(_literal(str(folder))) / value)
    return value


def _literal(text: str) -> str:
    return text.replace("${", r"\${")
