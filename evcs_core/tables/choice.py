"""Chooses among a file's sheets by their headers, and says what is amiss where none will do."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from ..errors import InputError, did_you_mean, listing
from .columns import Column, key
from .containers import sheets_of
from .geojson import row_place
from .header import Header, HeaderFinder
from .options import TableOptions
from .sheet import Sheet, is_value, shown

_DECIMAL_COMMA = re.compile(r"-?\d+(,\d+)?")


def chosen_sheets(path: Path, options: TableOptions, group: str) -> Iterable[Sheet]:
    """The file's sheets, or those that the user named."""
    names: dict[str, None] = {}
    found = False
    for sheet in sheets_of(path, options):
        names[sheet.name] = None
        spellings = key(sheet.name), key(PurePosixPath(sheet.name).name)
        if options.sheet is None or not sheet.name or key(str(options.sheet)) in spellings:
            found = True
            yield sheet
    if names and not found:
        cause = f"there is no sheet or file '{options.sheet}' in it, as {group}.sheet says."
        raise InputError(cause, str(path), did_you_mean(options.sheet, names))


def best_headers(
    path: Path, columns: Mapping[str, Column], options: TableOptions, group: str, names: Sequence[str] = ()
) -> list[Header]:
    """The header that fits best, followed by those of other sheets that fit as well."""
    finder = HeaderFinder(columns, options.columns)
    by_sheet: dict[str, Header] = {}
    for sheet in chosen_sheets(path, options, group):
        header = finder.find(sheet)
        if header and header.absent and names:
            header = finder.assume(sheet, names) or header
        if header and _merit(header) > _merit(by_sheet.setdefault(sheet.place, header)):
            by_sheet[sheet.place] = header
    if not by_sheet:
        raise InputError("the file is empty.", str(path), "Check that it was saved or exported in full.")
    ranked = sorted(by_sheet.values(), key=_merit, reverse=True)
    return [header for header in ranked if _standing(header) == _standing(ranked[0])]


def the_header(headers: list[Header], path: Path, columns: Mapping[str, Column], group: str) -> Header:
    """The first of `headers`, if it leaves no doubt."""
    header = headers[0]
    place = row_place(header.sheet, header.top + 1)
    if header.absent or not header.positions:
        raise _absence(header, columns, place, group)
    if len(headers) > 1:
        sheets = [other.sheet.name for other in headers]
        cause = f"several tables in it have the right columns: {listing(map(shown, sheets))}."
        raise InputError(cause, str(path), f"Choose one, as in {group}.sheet={shown(sheets[0])}.")
    for name, positions in header.positions.items():
        if len(positions) > 1:
            rivals = listing(f"{shown(header.names[at])} (column {at + 1})" for at in positions)
            remedy = f"Rename one, or choose by position: {_mapping(group, name, f'#{positions[0] + 1}')}."
            raise InputError(f"several columns could be {name}: {rivals}.", place, remedy)
    return header


def _standing(header: Header) -> tuple[object, ...]:
    return header.fit, bool(header.first_rows), not header.sheet.hidden


def _merit(header: Header) -> tuple[object, ...]:
    """Of delimiters that fit equally, the right one splits the header, or else splits no row."""
    # With no header to show it, 0,52 is one number.
    numbers = all(_DECIMAL_COMMA.fullmatch(header.sheet.delimiter.join(cells)) for cells in header.first_rows)
    split = len(header.names) > 1 and (header.bottom > header.top or (header.by_position and not numbers))
    return _standing(header), split, split or all(len(cells) == 1 for cells in header.first_rows)


def _absence(header: Header, columns: Mapping[str, Column], place: str, group: str) -> InputError:
    absent = header.absent or list(columns)
    taken = {position for positions in header.positions.values() for position in positions}
    free = {
        key(name): name
        for position, name in enumerate(header.names)
        if name and position not in taken and not is_value(name)
    }
    remedies, unguessed = [], []
    for name in absent:
        spellings = (name, *columns[name].aliases)
        near = [free[hit] for alias in spellings for hit in get_close_matches(key(alias), free, n=1)]
        near += [found for plain, found in free.items() if key(name) in plain]
        if near:
            remedies.append(f"Did you mean {shown(near[0])}? Then add {_mapping(group, name, near[0])}.")
        else:
            unguessed.append(name)
    if unguessed and 2 * sum(map(is_value, header.names)) >= len(header.names):
        remedies.append(
            f"Add a header, or name each column by position: {_mapping(group, unguessed[0], '#1')}."
        )
    elif unguessed:
        advice = "the column, or name it with" if len(unguessed) == 1 else "the columns, or name each as in"
        remedies.append(f"Add {advice} {_mapping(group, unguessed[0], 'HEADER')}.")
    found = listing((shown(name) for name in header.names if name), 40)
    if len(header.names) == 1 and " " in header.names[0]:
        remedies.append(f"If the row holds several headers, set {group}.delimiter.")
    cause = f"there is no column for {listing(absent)}. The headers are {found}."
    return InputError(cause, place, "\n".join(remedies))


def _mapping(group: str, name: str, header: str) -> str:
    """The override as it is typed in a shell. Hydra wants a plus before a new key."""
    plain = header.isidentifier() and header.isascii()
    return f"+{group}.columns.{name}={header}" if plain else f'"+{group}.columns.{name}={shown(header)}"'
