"""How a source was understood, and the classes that name one in the config."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, ClassVar

from ..errors import InputError
from ..tables import TableOptions
from .sources import existing, read_file


@dataclass(frozen=True)
class Reading:
    kept: int = 0
    """Records: rows of a series, charging events or vehicle-days."""
    dropped: dict[str, int] = field(default_factory=dict)
    """Rows left out, by reason."""
    facts: dict[str, str] = field(default_factory=dict)
    """What was recognised: format, columns, units, time zone, period. No paths."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def joined(cls, readings: Sequence["Reading"], kept: int, repeats: Mapping[str, int]) -> "Reading":
        """Of several files, of which `repeats` were dropped in joining them. What they agree on is said once."""
        dropped = sum((Counter(reading.dropped) for reading in readings), Counter[str]()) + Counter(repeats)
        facts = {
            name: " | ".join(dict.fromkeys(other.facts[name] for other in readings if name in other.facts))
            for reading in readings
            for name in reading.facts
        }
        warnings = dict.fromkeys(
            f"File {number}: " * any(warning not in other.warnings for other in readings) + warning
            for number, reading in enumerate(readings, start=1)
            for warning in reading.warnings
        )
        return cls(kept, dict(dropped), facts, tuple(warnings))

    def told(self, facts: Mapping[str, str], warnings: Sequence[str]) -> "Reading":
        return replace(self, facts={**self.facts, **facts}, warnings=(*self.warnings, *warnings))


@dataclass(frozen=True, kw_only=True)
class FileSource(TableOptions, ABC):
    """A config group that reads one file or several into one record, which the cache can keep."""

    group: ClassVar[str]
    record: ClassVar[type[Any]]
    after_reading: ClassVar[tuple[str, ...]] = ()
    """Options that do not change what is read, so that changing them reads nothing again."""

    path: str | tuple[str, ...] | None = None
    format: str | None = None

    def files(self) -> list[Path]:
        paths = self.path if isinstance(self.path, tuple | list) and self.path else [self.path or None]
        found = [existing(path, f"{self.group}.path") for path in paths]  # type: ignore[arg-type]
        if len({file.resolve() for file in found}) < len(found):
            raise InputError("a file is listed twice.", f"{self.group}.path", "List each once.")
        return found

    def reading_options(self) -> list[str]:
        return [spec.name for spec in fields(self) if spec.name not in ("path", *self.after_reading)]

    def read_all(self, what: str) -> list[Any]:
        """Each file, by a reader of `what`."""
        options = {name: getattr(self, name) for name in self.reading_options() if name != "format"}
        return [read_file(what, path, self.format, self.group, **options) for path in self.files()]

    @abstractmethod
    def load(self) -> Any:
        """An instance of `record`, with a field `reading`."""
