"""Fits names, keys and values to what MLflow accepts on every system and in every database."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from mlflow.utils.validation import MAX_ENTITY_KEY_LENGTH, MAX_TAG_VAL_LENGTH

# The databases' columns hold 250 characters of a run's name and 256 of an experiment's, which may get a number.
_NAME_LENGTH = 240
_DIGITS = 8

Name = tuple[str, ...]
"""The path to a value in a nested mapping."""


class Keys:
    """The keys of one run's parameters, metrics or tags. Different names never share a key."""

    def __init__(self) -> None:
        self._keys: dict[Name, str] = {}

    def fitted(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """A nested mapping under dotted keys. Names that would share one are told apart by their checksums."""
        leaves = dict(_leaves(values))
        new = {name: _valid(".".join(name)) for name in leaves if name not in self._keys}
        taken, wanted = set(self._keys.values()), Counter(new.values())
        exact = Counter(key for name, key in new.items() if key == ".".join(name))
        for name, key in new.items():
            rivals = exact[key] if key == ".".join(name) else wanted[key]
            if rivals > 1 or key in taken:
                # On the part that was changed, so that the options of one vehicle type keep one prefix.
                key = _valid(".".join(p if _valid(p) == p else f"{p}_{_checksum(p)}" for p in name))
                key = _valid(f"{key}_{_checksum(repr(name))}") if key in taken or key in wanted else key
            self._keys[name] = key
            taken.add(key)
        return {self._keys[name]: value for name, value in leaves.items()}

    def tags(self, tags: Mapping[str, str]) -> dict[str, str]:
        return {key: cut(value, MAX_TAG_VAL_LENGTH) for key, value in self.fitted(tags).items()}


def fitted_name(name: str) -> str:
    """Of a run or an experiment. Long names that begin alike stay distinct."""
    if len(name) > _NAME_LENGTH:
        return f"{cut(name, _NAME_LENGTH - _DIGITS)}{_checksum(name)}"
    return cut(name, _NAME_LENGTH) if name.strip() else "unnamed"


def cut(value: object, limit: int) -> str:
    text = str(value).encode(errors="replace").decode()  # A file's name need not be valid UTF-8.
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def _leaves(values: Mapping[str, Any], above: Name = ()) -> Iterator[tuple[Name, Any]]:
    for name, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, (*above, str(name)))
        else:
            yield (*above, str(name)), value


def _valid(name: str) -> str:
    """MLflow reads a key as a relative path, which must be in its shortest form."""
    key = re.sub(r"[^\w.\- /]", "_", name)
    if len(key) > MAX_ENTITY_KEY_LENGTH:  # The end names the option.
        half = MAX_ENTITY_KEY_LENGTH // 2
        key = f"{key[: half - 3]}...{key[-half:]}"
    if {"", ".", ".."}.intersection(key.split("/")):
        key = key.replace("/", "_")
    return re.sub(r"^\.(?=\.|$)", "_", key) or "_"


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]
