"""Finds pymoo's classes by name, and builds them from config. Nothing outside pymoo can be named."""

import inspect
import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from evcs_core.errors import InputError, did_you_mean

# The folders to look in. The other algorithms are base classes, or search one variable only.
_FOLDERS = {
    "algorithm": ("algorithms/moo", "algorithms/soo/nonconvex"),
    "operator": ("operators", "decomposition"),
}
# The bridge sets these itself, or they would print, ask or write.
_RESERVED = {
    *("self", "seed", "termination", "evaluator", "callback", "archive", "save_history", "save_ps"),
    *("verbose", "output", "display", "cmaes_verbose", "verb_log"),
}
_UNFIT = {"PINSGA2": "asks a person questions as it runs", "BGA": "searches bits, not real numbers"}


@cache
def class_paths(kind: str) -> dict[str, str]:
    """Dotted paths by class name. They are read from the source, since to import it all takes seconds."""
    root = Path(str(files("pymoo")))
    found = {
        name: (".".join(["pymoo", *file.relative_to(root).with_suffix("").parts, name]), bases)
        for folder in _FOLDERS[kind]
        for file in sorted((root / folder).rglob("*.py"))
        for name, bases in re.findall(r"^class (\w+)\((.*)\):", file.read_text("utf-8"), re.MULTILINE)
    }

    def is_algorithm(name: str) -> bool:
        bases = re.findall(r"\w+", found[name][1]) if name in found else []
        return name.endswith(("Algorithm", "LocalSearch")) or any(is_algorithm(b) for b in bases if b != name)

    return {name: path for name, (path, _) in found.items() if kind == "operator" or is_algorithm(name)}


def find_class(kind: str, name: object, place: str) -> type[Any]:
    """By its name, in any case and with any hyphens, or by its dotted path."""
    paths = class_paths(kind)
    matches = [short for short, path in paths.items() if _plain(name) in (_plain(short), _plain(path))]
    if not matches:
        raise InputError(f"pymoo has no {kind} '{name}'.", place, did_you_mean(name, paths))
    if matches[0] in _UNFIT:
        raise InputError(f"{matches[0]} {_UNFIT[matches[0]]}.", place, "Choose another, such as NSGA2 or GA.")
    module, _, short = paths[matches[0]].rpartition(".")
    try:
        found: type[Any] = getattr(import_module(module), short)
    except Exception as error:  # pymoo raises a bare Exception for a missing package
        raise InputError(f"pymoo cannot load {short}: {error}", place, "Install what it needs.") from error
    return found


def option_names(cls: type) -> set[str]:
    """What the constructor takes, itself or by passing keywords up to a base class."""
    names = set()
    for base in cls.__mro__[:-1]:
        if "__init__" in vars(base):
            parameters = inspect.signature(vars(base)["__init__"]).parameters.values()
            names |= {p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
            if all(p.kind != p.VAR_KEYWORD for p in parameters):
                break
    return names - _RESERVED


def construct(cls: type[Any], options: Mapping[str, Any], place: str, **supplied: Any) -> Any:
    """An instance. pymoo ignores a keyword that it does not know, so those are refused here."""
    known = option_names(cls)
    for key in options:
        if key not in known:
            raise InputError(
                f"{cls.__name__} has no such option.", f"{place}.{key}", did_you_mean(key, known)
            )
    for key, parameter in inspect.signature(cls).parameters.items():
        if key in known and parameter.default is parameter.empty and key not in {*options, *supplied}:
            raise InputError(
                f"{cls.__name__} needs this option.", f"{place}.{key}", f"Add {place}.{key}=VALUE."
            )
    try:
        return cls(**supplied | {key: _value(value, f"{place}.{key}") for key, value in options.items()})
    except InputError:
        raise
    except Exception as error:
        raise refusal(cls, error, place) from error


def refusal(cls: type, error: Exception, place: str) -> InputError:
    cause = f"pymoo's {cls.__name__} failed: {type(error).__name__}: {error}"
    return InputError(cause, place, "Check its options against pymoo's manual, or choose another algorithm.")


def _value(value: Any, place: str) -> Any:
    """A list is an array, and a mapping with a `name` is one of pymoo's operators."""
    if isinstance(value, Mapping) and "name" in value:
        options = {key: option for key, option in value.items() if key != "name"}
        return construct(find_class("operator", value["name"], f"{place}.name"), options, place)
    return np.array(value, dtype=float) if isinstance(value, list) else value


def _plain(name: object) -> str:
    return re.sub("[-_/ ]", "", str(name).lower())
