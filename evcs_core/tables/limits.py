"""How large a table may be. Each limit is far above real files, and is met before memory runs out."""

from ..errors import InputError

BYTES = 4 << 30
"""Of a text table, on disk or unpacked."""
WORKBOOK_BYTES = 512 << 20
"""Of a workbook, on disk or unpacked."""
KEPT_BYTES = 1 << 30
"""Of the cells of the wanted columns."""
PACKING = 200
"""Unpacked over packed size, once past `PACKING_FROM`. Real tables stay below 50."""
PACKING_FROM = 16 << 20
ROWS = 20_000_000
COLUMNS = 16_384
WORKBOOK_CELLS = 50_000_000
SHEETS = 1_000
"""Sheets of a workbook, or files of an archive."""
HEAD_ROWS = 200
"""The header must be among this many first rows."""


def at_most(most: int, count: int, what: str, place: str) -> None:
    if count > most:
        limit = f"{most >> 20:,} MB" if what == "bytes" else f"{most:,} {what}"
        remedy = "Check that it is the right file, or cut it down."
        raise InputError(f"this holds more than the {limit} that can be read.", place, remedy)


def check_unpacked(unpacked: int, packed: int, most: int, place: str) -> None:
    at_most(most, unpacked, "bytes", place)
    if unpacked > max(PACKING_FROM, PACKING * packed):
        cause = f"this unpacks to more than {PACKING} times its size, which no real table does."
        raise InputError(cause, place, "If you trust the file, unpack it or save it as CSV.")
