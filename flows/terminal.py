"""What the terminal shows: progress on standard error, and results on standard output."""

import math
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_QUIET_S = 5.0


class Progress:
    """A live line in a terminal. In a log, a plain line now and then, once a stage has proved long."""

    def __init__(self, *, live: bool = True) -> None:
        self._live = live and sys.stderr.isatty()
        self._name, self._plans, self._told = "", 0, 0.0
        self._status: Any = None

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        self._name, self._plans, self._told = name.replace("_", " "), 0, time.monotonic()
        if not self._live:
            yield
            return
        from rich.console import Console

        with Console(stderr=True).status(self._name) as self._status:
            yield

    def scored(self, plans: int) -> None:
        self._plans += plans
        line = f"{self._name}: {self._plans:,} plans scored"
        if self._status:
            self._status.update(line)
        elif time.monotonic() - self._told > _QUIET_S:
            self._told = time.monotonic()
            print(line, file=sys.stderr)


def printable(text: object) -> str:
    """Names come from users' files, and must not be able to steer the terminal."""
    return "".join(sign if sign.isprintable() or sign == "\n" else "?" for sign in str(text))


def figure(value: float | None) -> str:
    """Six significant digits, or all before the point. No number gives an empty cell."""
    if value is None or not math.isfinite(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def short_path(path: Path) -> str:
    """Relative to the working folder, if it lies below it."""
    return printable(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def table(header: Sequence[str], rows: Sequence[Sequence[object]], left: int = 1) -> str:
    """Aligned columns: the first `left` to the left, and the others to the right."""
    cells = [[printable("" if cell is None else cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(widths[at]) if at < left else cell.rjust(widths[at]) for at, cell in enumerate(row)
        )
        for row in cells
    )
    return "\n".join(line.rstrip() for line in lines)


def tell(label: str, message: object) -> None:
    """An error, a warning or a note, on standard error."""
    first, _, rest = printable(message).partition("\n")
    print(f"{label}: {first}", file=sys.stderr)
    if rest:
        print(textwrap.indent(rest, " " * (len(label) + 2)), file=sys.stderr)
