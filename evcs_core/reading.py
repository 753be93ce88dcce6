"""How a source was understood, and the classes that name one in the config."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, ClassVar

from .errors import InputError
from .sources import existing
from .tables import TableOptions


@dataclass(frozen=True)
class Reading:
    kept: int = 0
    """Records: rows of a series, charging events or vehicle-days."""
    dropped: dict[str, int] = field(default_factory=dict)
    """Rows left out, by reason."""
    facts: dict[str, str] = field(default_factory=dict)
    """What was recognised: format, columns, units, time zone, period. No paths."""
    warnings: tuple[str, ...] = ()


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

    @abstractmethod
    def load(self) -> Any:
        """An instance of `record`, with a field `reading`."""
