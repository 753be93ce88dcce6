"""Which of the bundled files' assumed, fitted and made-up values a config still has."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import yaml

from .composition import BUNDLED

_BUNDLED_FILE = "${bundled:"


def bundled_assumptions(config: Mapping[str, Any]) -> dict[str, str]:
    """Sentences by config keys, from `conf/assumptions.yaml`. A value that the user replaced is not among them."""
    found = {}
    for name, entries in _read("assumptions").items():
        group, written = name.partition("/")[0], _read(name)
        values, prefix = (config, "") if group == "study" else (config[group], f"{group}.")
        if _is_in_use(written, values):
            for keys, text in entries.items():
                if kept := [key for key in keys.split() if _has(_at(values, key), _at(written, key))]:
                    found[", ".join(prefix + key for key in kept)] = text
    return found


@cache
def _read(name: str) -> Any:
    text = (BUNDLED / f"{name}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _is_in_use(written: Mapping[str, Any], values: Mapping[str, Any]) -> bool:
    """A study that was built on a bundled one has a name of its own, and is known by the tables that it shares."""
    label = "study" if "study" in written else "model"
    return values[label] == written[label] or any(_tables_shared(written, values))


def _tables_shared(written: Any, value: Any) -> Iterator[bool]:
    if isinstance(written, Mapping) and isinstance(value, Mapping):
        for key in written.keys() & value.keys():
            yield from _tables_shared(written[key], value[key])
    elif _BUNDLED_FILE in str(written):
        yield _has(value, written)


def _at(values: Any, key: str) -> Any:
    for part in key.split("."):
        values = values.get(part) if isinstance(values, Mapping) else None
    return values


def _has(value: Any, written: Any) -> bool:
    """Whether a value of the config is what a file wrote, apart from the defaults that fill it up."""
    if isinstance(written, Mapping):
        return isinstance(value, Mapping) and all(_has(value.get(key), written[key]) for key in written)
    if isinstance(written, list):
        return isinstance(value, list) and len(value) == len(written) and all(map(_has, value, written))
    if isinstance(written, str) and written.startswith(_BUNDLED_FILE):
        path = BUNDLED / written.removeprefix(_BUNDLED_FILE).removesuffix("}")
        written = str(path.resolve())
    return bool(value == written)
