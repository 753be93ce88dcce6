"""A feeder by its name, or from the user's own file."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import listing
from ..grid.feeder import Feeder, from_per_phase
from ..registry import registry
from .sources import existing, options_of, read_file, reader_for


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
        """A reader that opens other files than the one named says which."""
        path = existing(self.path, "network.path")
        reader = reader_for("network", path, self.format, "network")
        return list(reader.files(path)) if hasattr(reader, "files") else [path]

    def load(self) -> Feeder:
        own, unset = ("path", "format", "per_phase"), vars(NetworkFile())
        given = {
            name: value for name, value in vars(self).items() if name not in own and value != unset[name]
        }
        path = existing(self.path, "network.path")
        feeder: Feeder = read_file("network", path, self.format, "network", **given)
        known = options_of(reader_for("network", path, self.format, "network"))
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
