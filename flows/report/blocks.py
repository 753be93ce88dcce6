"""What a report is made of. All text is plain: whatever shows it escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from numpy.typing import ArrayLike

from ..style import BLUE


@dataclass(frozen=True, eq=False)
class Series:
    """NaN breaks a line. A band lies between `y` and `upper`. With no name, it is not in the legend."""

    kind: Literal["line", "steps", "points", "band"]
    name: str
    x: ArrayLike
    y: ArrayLike
    colour: str = BLUE
    upper: ArrayLike = ()
    dash: Literal["solid", "dash", "dot"] = "solid"
    width: float = 2.0
    symbol: Literal["circle", "square", "triangle-up", "diamond", "star", "circle-open"] = "circle"
    size: ArrayLike = 7.0
    hover: Sequence[str] = ()
    labels: Sequence[str] = ()
    shade: ArrayLike | None = None
    """Values that colour the points, on a scale titled `shade_title`."""
    shade_title: str = ""


@dataclass(frozen=True)
class Axis:
    title: str = ""
    ticks: dict[float, str] = field(default_factory=dict)
    log: bool = False
    from_zero: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    name: str
    """The stem of its file."""
    title: str
    series: Sequence[Series]
    x: Axis | None = None
    y: Axis | None = None
    """A drawing has no axes."""
    note: str = ""
    height_px: int = 340
    wide: bool = False
    aspect: float | None = None
    """For a map: the length of a unit of y over that of a unit of x."""
    upright_px: int = 0
    """If a narrow screen should show it turned by a quarter, its height there."""


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    """How many columns hold text; the rest hold numbers."""
    note: str = ""

    def without_empty_columns(self) -> "Table":
        kept = [at for at in range(len(self.header)) if any(row[at] for row in self.rows)]
        rows = [[row[at] for at in kept] for row in self.rows]
        left = sum(at < self.left for at in kept)
        return Table(self.title, [self.header[at] for at in kept], rows, left, self.note)


@dataclass(frozen=True)
class Section:
    title: str
    text: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    listing: str = ""
    """The config, folded away."""
