"""The config group `roads`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from ..errors import look_up, require
from ..inputs.reading import FileSource
from .graph import Roads
from .parts import assemble
from .positions import KM
from .scale import DEGREES

_TNTP_PARTS = ("_node.tntp", "_trips.tntp")


@dataclass(frozen=True, kw_only=True)
class RoadSource(FileSource):
    group: ClassVar[str] = "roads"
    record: ClassVar[type[Any]] = Roads
    after_reading: ClassVar[tuple[str, ...]] = ("service_km", "detour")

    length_unit: str | None = None
    """Of links, where the file does not say."""
    position_unit: str | None = None
    """Of the nodes of a TNTP or GraphML file. By default its `crs` says, or else the links' lengths show it."""
    service_km: float = 5.0
    """Demand is covered if a station is at most this far away."""
    detour: float = 1.0
    """The distance driven over the straight one, where there is no graph."""

    def __post_init__(self) -> None:
        require(self.service_km >= 0, "roads.service_km", self.service_km, "0 or more")
        require(self.detour >= 1, "roads.detour", self.detour, "1 or more")
        look_up(KM, self.length_unit or "km", "unit", "roads.length_unit")
        look_up(dict.fromkeys([DEGREES, *KM]), self.position_unit or "km", "unit", "roads.position_unit")

    def files(self) -> list[Path]:
        """A folder stands for its files, and a TNTP network brings the nodes and trips that lie beside it."""
        named = [
            file
            for path in super().files()
            for file in (sorted(path.glob("[!.]*")) if path.is_dir() else [path])
            if file.is_file()
        ]
        beside = [
            path.with_name(path.name[: -len("_net.tntp")] + ending)
            for path in named
            if path.name.lower().endswith("_net.tntp")
            for ending in _TNTP_PARTS
        ]
        return list({path.resolve(): path for path in [*filter(Path.is_file, beside), *named]}.values())

    def load(self) -> Roads:
        parts = self.read_all("roads")
        return assemble(parts, ", ".join(map(str, super().files())))
