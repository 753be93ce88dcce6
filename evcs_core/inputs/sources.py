"""Opens a user's file with the reader plugin that knows its format."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, did_you_mean
from ..registry import registry
from ..tables.reading import other_format


def existing(path: str | PathLike[str] | None, option: str) -> Path:
    """The path that an option names, if it is there."""
    if not path:
        raise InputError("no file is given.", option, f"Add {option}=FILE.")
    found = Path(path).expanduser()
    if not found.exists():
        beside = [file.name for file in found.parent.glob("*")] if found.parent.is_dir() else []
        guess = did_you_mean(found.name, beside)
        raise InputError("no such file.", str(path), guess if guess.endswith("?") else f"Check {option}.")
    return found


def read_file(what: str, path: Path, format: str | None, group: str, **options: Any) -> Any:
    """Read `path` as `what`, in the named format or else by the first reader that recognises it.

    The reader is given those `options` that are fields of its class. `group` names the config group.
    """
    reader = reader_for(what, path, format, group)
    with _readable(path, group):
        return reader(**{name: options[name] for name in options_of(reader) & options.keys()}).read(path)


def reader_for(what: str, path: Path, format: str | None, group: str) -> Any:
    readers = [plugin for plugin in registry().of_kind("reader") if plugin.cls.reads == what]
    names = [plugin.name for plugin in readers]
    if format is None:
        # A reader marked `fallback` takes any table, so the vendors' formats are asked first.
        readers.sort(key=lambda plugin: getattr(plugin.cls, "fallback", False))
        with _readable(path, group):
            format = next((plugin.name for plugin in readers if plugin.cls.recognises(path)), None)
    if format is None:
        if other := other_format(path):
            raise InputError(
                f"this is {other}, which is no {what} file that is read ({', '.join(names)}).", str(path)
            )
        remedy = f"Known formats: {', '.join(names)}. Name one with {group}.format=."
        raise InputError(f"this is no {what} file that can be read.", str(path), remedy)
    if format not in names:
        raise InputError(f"unknown format '{format}'.", f"{group}.format", did_you_mean(format, names))
    return registry().get("reader", format).cls


def options_of(reader: Any) -> set[str]:
    return {spec.name for spec in fields(reader)} if is_dataclass(reader) else set()


@contextmanager
def _readable(path: Path, group: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}."
        raise InputError(cause, str(path), f"Check {group}.path and the file's permissions.") from error
