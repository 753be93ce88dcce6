"""Opens a user's file with the reader plugin that knows its format."""

from dataclasses import dataclass, fields, is_dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from .errors import InputError, did_you_mean
from .grid.feeder import Feeder, from_per_phase
from .registry import registry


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
    readers = [plugin for plugin in registry().of_kind("reader") if plugin.cls.reads == what]
    names = [plugin.name for plugin in readers]
    try:
        if format is None:
            # A reader marked `fallback` takes any table, so the vendors' formats are asked first.
            readers.sort(key=lambda plugin: getattr(plugin.cls, "fallback", False))
            format = next((plugin.name for plugin in readers if plugin.cls.recognises(path)), None)
        if format is None:
            remedy = f"Known formats: {', '.join(names)}. Name one with {group}.format=."
            raise InputError(f"this is no {what} file that can be read.", str(path), remedy)
        if format not in names:
            raise InputError(f"unknown format '{format}'.", f"{group}.format", did_you_mean(format, names))
        cls = registry().get("reader", format).cls
        known = {spec.name for spec in fields(cls)} if is_dataclass(cls) else set()
        return cls(**{name: value for name, value in options.items() if name in known}).read(path)
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}."
        raise InputError(cause, str(path), f"Check {group}.path and the file's permissions.") from error


@dataclass(frozen=True)
class NetworkFile:
    """Your own feeder, from a file."""

    path: str | None = None
    format: str | None = None
    per_phase: bool = False

    def files(self) -> list[Path]:
        return [existing(self.path, "network.path")]

    def load(self) -> Feeder:
        feeder: Feeder = read_file("network", self.files()[0], self.format, "network")
        return from_per_phase(feeder) if self.per_phase else feeder


def load_network(source: str | PathLike[str], **options: Any) -> Feeder:
    """A feeder by its plugin's name ("case69") or from a file. `options` are those of `network.*`."""
    named = isinstance(source, str) and any(plugin.name == source for plugin in registry().of_kind("network"))
    path = Path(source)
    if not named and (path.exists() or path.suffix or len(path.parts) > 1):
        return NetworkFile(str(source), **options).load()
    feeder: Feeder = registry().get("network", str(source)).cls(**options).load()
    return feeder
