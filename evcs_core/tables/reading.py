"""The ways into a table's file: reading it, and looking at its start."""

from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path

from ..errors import InputError, look_up
from .choice import best_headers, chosen_sheets, the_header
from .columns import Column
from .containers import sheets_of
from .formats import UnreadFormat
from .options import TableOptions, check_options
from .table import Table


def read_table(
    path: str | PathLike[str],
    columns: Mapping[str, Column],
    *,
    options: TableOptions | None = None,
    group: str = "table",
    skip_ragged: bool = False,
    headerless: Sequence[str] = (),
    other_names: Collection[str] = (),
) -> Table:
    """Read `columns` from the sheet, archived file or text whose header names them. It may have no rows.

    `group` is the config group of the `options`, for messages. With `skip_ragged`, rows with too many or
    too few cells are counted and not refused. `headerless` names the first columns of a file that turns
    out to have no header. `other_names` are columns of other tables that share the same `options`.
    """
    path, options = Path(path), options or TableOptions()
    check_options(options, group)
    for option, names in (("columns", options.columns), ("units", options.units)):
        for name in names:
            look_up(dict.fromkeys([*columns, *other_names]), name, "column", f"{group}.{option}")
    try:
        header = the_header(best_headers(path, columns, options, group, headerless), path, columns, group)
        return Table(header, columns, options, group, skip_ragged, path)
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}."
        raise InputError(cause, str(path), "Check the path and the file's permissions.") from error


def headers_of(
    path: str | PathLike[str], columns: Mapping[str, Column], *, options: TableOptions | None = None
) -> list[str]:
    """All headers of the table that has the required `columns`, or none. Only first rows are read."""
    options = options or TableOptions()
    try:
        check_options(options, "table")
        header = best_headers(Path(path), columns, options, "table")[0]
    except (InputError, OSError):
        return []
    return [] if header.absent else header.names


def other_format(path: Path) -> str | None:
    """What a file is, if it is of a known format that is no table: "a PDF file"."""
    try:
        next(sheets_of(path, TableOptions()), None)
    except (InputError, OSError) as error:
        return error.format if isinstance(error, UnreadFormat) else None
    return None


def first_rows(path: str | PathLike[str], *, options: TableOptions | None = None) -> list[list[str]]:
    """Up to 200 rows of the file's first table, or none if it holds no table."""
    options = options or TableOptions()
    try:
        check_options(options, "table")
        return next((sheet.head for sheet in chosen_sheets(Path(path), options, "table") if sheet.head), [])
    except (InputError, OSError):
        return []
