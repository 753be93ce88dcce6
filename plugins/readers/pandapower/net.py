"""The tables in a pandapower JSON file.

pandapower's own decoder imports and calls whatever module and class a file names. Here those names are only
text, and the file is only ever parsed as JSON.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Bools, Floats, Ints, Texts
from evcs_core.errors import listing
from evcs_core.inputs.text import read_text

MOST_BYTES = 512 * 2**20
_SAVE_AGAIN = "Load it in pandapower 2 or later, and save it with pandapower.to_json(net, 'grid.json')."
_NO_ELEMENTS = re.compile(r"_|res_|std_types$|user_pf_options$|profiles$|loadcases$")


@dataclass(frozen=True, eq=False)
class Frame:
    """One of the net's tables. An absent one has no rows."""

    file: str
    name: str
    index: list[Any]
    cells: dict[str, list[Any]]

    def __len__(self) -> int:
        return len(self.index)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @property
    def places(self) -> list[str]:
        return [f"{self.file}, {self.name} of index {index}" for index in self.index]

    @property
    def named(self) -> str:
        return f"{self.name} {listing(self.index)}"

    def only(self, rows: Bools) -> "Frame":
        kept = np.flatnonzero(rows).tolist()
        cells = {column: [values[row] for row in kept] for column, values in self.cells.items()}
        return Frame(self.file, self.name, [self.index[row] for row in kept], cells)

    def running(self) -> "Frame":
        return self.only(self.flags("in_service", default=True))

    def refuse(self, where: Bools, cause: str, remedy: str) -> None:
        for row in np.flatnonzero(where)[:1]:
            raise InputError(cause, self.places[row], remedy)

    def numbers(self, column: str, default: float | Floats | None = None) -> Floats:
        """`default` stands for an absent column and for empty cells; without one they are refused."""
        if column not in self and default is None and len(self):
            raise InputError(f"the table {self.name} has no column {column}.", self.file, _SAVE_AGAIN)
        cells = self.cells.get(column, [None] * len(self))
        values = np.array([number(cell) for cell in cells], dtype=float)
        self.refuse(np.isinf(values), f"{column} is no finite number.", "Correct it.")
        if default is None:
            self.refuse(np.isnan(values), f"{column} has no value.", "Give one.")
            return values
        return np.where(np.isnan(values), default, values)

    def positive(self, column: str, default: float | Floats | None = None) -> Floats:
        values = self.numbers(column, default)
        self.refuse(values <= 0, f"{column} is not positive.", "Correct it.")
        return values

    def flags(self, column: str, *, default: bool) -> Bools:
        return np.asarray(self.numbers(column, float(default)) != 0)

    def texts(self, column: str) -> Texts:
        cells = self.cells.get(column, [None] * len(self))
        return np.array([cell[:40] if isinstance(cell, str) else "" for cell in cells], dtype=str)

    def rows_in(self, other: "Frame", column: str) -> Ints:
        """The rows of `other` that a column refers to."""
        row_of = {index: row for row, index in enumerate(other.index)}
        wanted = self.numbers(column)
        rows = np.array([row_of.get(index, -1) for index in wanted.tolist()], dtype=np.int64)
        for index in wanted[rows < 0][:1]:
            self.refuse(rows < 0, f"there is no {other.name} {index:.15g}.", f"Correct {column}.")
        return rows

    def with_characteristic(self, net: "Net", name: str, tabled: Bools, step: str) -> "Frame":
        """In the `tabled` rows, the cells of the named table's row for their characteristic and `step`."""
        if not tabled.any():
            return self
        table, own = net.table(name), self.only(tabled)
        keys = zip(table.numbers("id_characteristic").tolist(), table.numbers("step").tolist(), strict=True)
        row_of = {key: row for row, key in enumerate(keys)}
        wanted = list(
            zip(own.numbers("id_characteristic_table").tolist(), own.numbers(step).tolist(), strict=True)
        )
        absent = np.array([key not in row_of for key in wanted])
        own.refuse(absent, f"{name} has no row for its {step}.", "Add the row.")
        cells = dict(self.cells)
        for column, values in table.cells.items():
            cells[column] = list(cells.get(column, [None] * len(self)))
            for row, key in zip(np.flatnonzero(tabled).tolist(), wanted, strict=True):
                cells[column][row] = values[row_of[key]]
        return Frame(self.file, self.name, self.index, cells)


@dataclass(frozen=True, eq=False)
class Net:
    file: str
    entries: dict[str, Any]

    def table(self, name: str) -> Frame:
        try:
            index, cells = _index_and_cells(self.entries.get(name) or {})
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise InputError(f"the table {name} is damaged.", self.file, _SAVE_AGAIN) from None
        return Frame(self.file, name, index, cells)

    def other_tables(self, known: Iterable[str]) -> list[Frame]:
        names = [name for name in self.entries if name not in known and not _NO_ELEMENTS.match(name)]
        return [self.table(name) for name in names if _is_table(self.entries[name])]

    def mapping(self, name: str) -> dict[str, Any]:
        found = self.entries.get(name) or {}
        if not isinstance(found, dict):
            raise InputError(f"{name} is damaged.", self.file, _SAVE_AGAIN)
        return dict(found)

    def positive(self, name: str, default: float) -> float:
        value = number(self.entries.get(name, default))
        if not 0 < value < np.inf:
            raise InputError(f"{name} is no positive number.", self.file, "Correct it.")
        return value


def read_net(path: Path) -> Net:
    text = read_text(path, MOST_BYTES)
    try:
        entries = _content(json.loads(text))
    except (ValueError, RecursionError) as error:
        place = f"{path.name}, line {error.lineno}" if isinstance(error, json.JSONDecodeError) else path.name
        raise InputError("this is no JSON, or it is cut short or encrypted.", place, _SAVE_AGAIN) from None
    if not (isinstance(entries, dict) and _is_table(entries.get("bus"))):
        raise InputError("this JSON holds no pandapower network.", path.name, _SAVE_AGAIN)
    return Net(path.name, entries)


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and value.get("_class") == "DataFrame"


def _content(value: Any) -> Any:
    """What a wrapper holds, which may be JSON within a string."""
    inner = value.get("_object", value) if isinstance(value, dict) else value
    return json.loads(inner) if isinstance(inner, str) else inner


def _index_and_cells(wrapper: dict[str, Any]) -> tuple[list[Any], dict[str, list[Any]]]:
    table = _content(wrapper)
    if wrapper.get("orient") != "columns" and "data" in table:
        index, columns = list(table["index"]), list(map(str, table["columns"]))
        if len(index) != len(table["data"]) or any(len(row) != len(columns) for row in table["data"]):
            raise ValueError
        cells = {column: [row[at] for row in table["data"]] for at, column in enumerate(columns)}
    else:
        index = list(next(iter(table.values()), ()))
        cells = {column: [values[key] for key in index] for column, values in table.items()}
    return [int(key) if number(key).is_integer() else str(key) for key in index], cells


def number(cell: Any) -> float:
    """NaN for an empty cell, and infinity for one that holds anything but a number."""
    cell = cell.get("_object") if isinstance(cell, dict) and "_object" in cell else cell
    if isinstance(cell, str) and cell.lower() in ("true", "false"):
        return float(cell.lower() == "true")
    try:
        return np.nan if cell is None else float(cell)
    except (TypeError, ValueError, OverflowError):
        return np.inf
