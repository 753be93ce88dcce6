"""Opens a user's file with the reader plugin that knows its format."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from .errors import InputError, did_you_mean, listing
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
    return _read(what, path, format, group, options)[0]


def _read(
    what: str, path: Path, format: str | None, group: str, options: dict[str, Any]
) -> tuple[Any, set[str]]:
    """What was read, and the options that its reader has."""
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
        return cls(**{name: value for name, value in options.items() if name in known}).read(path), known
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}."
        raise InputError(cause, str(path), f"Check {group}.path and the file's permissions.") from error


@dataclass(frozen=True)
class NetworkFile:
    """Your own feeder: a MATPOWER case, pandapower's JSON, or tables in a folder or a workbook."""

    path: str | None = None
    format: str | None = None
    per_phase: bool = False
    balance: bool = False
    """Spread the loads of an unbalanced network evenly over the phases, rather than refuse it."""
    base_kv: float | None = None
    """For tables that lack it, as are `source` (bus ids) and, for figures in p.u., `base_mva`."""
    source: str | tuple[str, ...] | None = None
    base_mva: float | None = None
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    bus_sheet: str | None = None
    branch_sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def files(self) -> list[Path]:
        return [existing(self.path, "network.path")]

    def load(self) -> Feeder:
        own, unset = ("path", "format", "per_phase"), vars(NetworkFile())
        given = {
            name: value for name, value in vars(self).items() if name not in own and value != unset[name]
        }
        feeder: Feeder
        feeder, known = _read("network", self.files()[0], self.format, "network", given)
        if idle := listing(f"network.{name}" for name in given if name not in known):
            feeder = replace(feeder, notes=(*feeder.notes, f"Ignored {idle}: no option of this format."))
        return from_per_phase(feeder) if self.per_phase else feeder


def load_network(source: str | PathLike[str], /, **options: Any) -> Feeder:
    """A feeder by its plugin's name ("case69") or from a file. `options` are those of `network.*`."""
    named = isinstance(source, str) and any(plugin.name == source for plugin in registry().of_kind("network"))
    path = Path(source)
    if not named and (path.exists() or path.suffix or len(path.parts) > 1):
        return NetworkFile(str(source), **options).load()
    feeder: Feeder = registry().get("network", str(source)).cls(**options).load()
    return feeder
