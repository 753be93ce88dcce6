"""Names the columns of a user's table that nothing was taken from."""

from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path

from ..errors import listing
from .header import Header

_MOST_NAMES, _LONGEST_NAME = 8, 40


def unused_headers(header: Header, used: Collection[int]) -> list[str]:
    """Of the columns that are not at the positions `used`. One without a header counts if it holds anything."""
    names = []
    for at, name in enumerate(header.names):
        # pandas and R save the rows' numbers first, under no header.
        filled = at > 0 and any(cells[at] for cells in header.first_rows if at < len(cells))
        if at not in used and (name or filled):
            names.append(name or f"column {at + 1}")
    return names


def unused_note(headers: list[str], file: Path, name: str) -> list[str]:
    """One line, which calls the table `name` if one is given; or none. The bundled tables are not the user's."""
    if not headers or _is_bundled(file):
        return []
    short = (text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 3] + "..." for text in headers)
    return [
        f"Columns{f' of {name}' * bool(name)} that are not used: {listing(map(repr, short), _MOST_NAMES)}."
    ]


def _is_bundled(file: Path) -> bool:
    spec = find_spec("evcs_conf")
    folders = spec.submodule_search_locations if spec else None
    return any(file.resolve().is_relative_to(Path(folder).resolve()) for folder in folders or ())
