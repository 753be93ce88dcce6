"""What a user can set where a file alone does not say how to read it."""

from dataclasses import dataclass, field
from typing import ClassVar

from ..errors import require
from ..inputs.text import is_encoding

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Each is worked out from the file unless it is set. Marks have names, which need no quoting."""

    takes_geojson: ClassVar[bool] = False
    """Whether the table lists places, which may also come as GeoJSON."""

    columns: dict[str, str] = field(default_factory=dict)
    """Our name for a column, to the file's header or to a position such as "#3"."""
    units: dict[str, str] = field(default_factory=dict)
    """Our name for a column, to the unit of its figures."""
    sheet: str | None = None
    """The sheet of a workbook, or the file in a zip archive."""
    encoding: str | None = None
    delimiter: str | None = None
    """One character, or comma, semicolon, tab, pipe or space."""
    decimal: str | None = None
    """point or comma."""
    day_first: bool | None = None
    date_format: str | None = None
    """A `strptime` format, for dates that are not recognised."""
    time_zone: str | None = None
    """The zone of the place: a name such as Europe/Berlin, or an offset such as UTC+5:30."""
    clock: str | None = None
    """What stamps without an offset show, if not the place's wall clock: a zone, or "standard" time."""


def check_options(options: TableOptions, group: str) -> None:
    delimiter, decimal, encoding = options.delimiter, options.decimal, options.encoding
    require(
        delimiter is None or delimiter in DELIMITERS or (len(delimiter) == 1 and delimiter not in '"\r\n'),
        f"{group}.delimiter",
        delimiter,
        "one character, or comma, semicolon, tab, pipe or space",
    )
    require(decimal is None or decimal in DECIMALS, f"{group}.decimal", decimal, "point or comma")
    known = encoding is None or is_encoding(encoding)
    require(known, f"{group}.encoding", encoding, "an encoding such as utf-8, cp1250 or gbk")
