"""A case's tables, and how to find them among a file's variables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Bools, Floats, Texts
from evcs_core.errors import listing

from ..matlab.values import Matrix, Struct, Unknown, Value
from .columns import BRANCH, BUS, GEN

SAVE_THE_RESULT = (
    "Write the figures into the tables, or run the case in MATLAB or Octave and save it with savecase."
)
_TABLES = {"bus": (BUS, "BASE_KV"), "gen": (GEN, "GEN_STATUS"), "branch": (BRANCH, "BR_STATUS")}


@dataclass(frozen=True, eq=False)
class Table:
    cells: Floats
    columns: Mapping[str, int]
    places: Texts

    def __getitem__(self, column: str) -> Floats:
        return self.cells[:, self.columns[column] - 1]

    def only(self, rows: Bools) -> "Table":
        return Table(self.cells[rows], self.columns, self.places[rows])

    def require(self, column: str, holds: Bools, remedy: str) -> None:
        """Refuse the first row where `holds` is false."""
        for row in np.flatnonzero(~holds)[:1]:
            shown = f"{self[column][row]:.12g}".replace("nan", "NaN")
            cause = f"{column} (column {self.columns[column]}) is {shown}."
            raise InputError(cause, str(self.places[row]), remedy)


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    base_mva: float
    bus: Table
    gen: Table
    branch: Table
    has_dc_lines: bool
    has_rated_current: bool = False
    """The file says that the branch table's 14th and last column is a rated current in p.u."""


def find_case(variables: Struct, name: str, outputs: Sequence[str] = ()) -> Case:
    """The case in the struct that the file returns, or in its only such struct, or in loose variables."""
    prefix, struct = _holder(variables, name, outputs)
    given = {key: struct.at([key]) for key in ("baseMVA", *_TABLES)}
    unknown = [(value, key) for key, value in given.items() if isinstance(value, Unknown)]
    if unknown:
        value, key = min(unknown, key=lambda pair: pair[0].line)
        raise _refusal(value, prefix + key, name)
    for key, found in given.items():
        if found is None and key != "gen":
            remedy = "A MATPOWER case has baseMVA, bus, gen and branch. Check that the file is complete."
            raise InputError(f"there is no {prefix}{key}.", name, remedy)
        if not isinstance(found, Matrix | None):
            raise InputError(f"{prefix}{key} does not hold real numbers.", name, "Give it as a plain matrix.")
    base = given["baseMVA"]
    if not (isinstance(base, Matrix) and base.cells.size == 1 and 0 < base.scalar() < np.inf):
        line = f", line {base.lines[0]}" if isinstance(base, Matrix) and base.lines.any() else ""
        raise InputError(
            f"{prefix}baseMVA is not one positive number.", name + line, "Give the base power in MVA."
        )
    bus, gen, branch = (_table(given[key], key, name) for key in _TABLES)
    dc_lines = struct.at(["dcline"])
    return Case(
        name, base.scalar(), bus, gen, branch, isinstance(dc_lines, Matrix) and dc_lines.cells.size > 0
    )


def _holder(variables: Struct, name: str, outputs: Sequence[str]) -> tuple[str, Struct]:
    cases = [
        key for key, value in variables.fields.items() if isinstance(value, Struct) and "bus" in value.fields
    ]
    if len(outputs) > 1 and "bus" in outputs:  # version 1 of the format
        return "", variables
    if outputs:
        cases = [outputs[0]]
    elif isinstance(variables.at(["mpc"]), Struct | Unknown):
        cases = ["mpc"]
    elif not cases and "bus" in variables.fields:
        return "", variables
    if len(cases) > 1:
        raise InputError(f"there are several cases: {listing(cases)}.", name, "Keep one, or name it mpc.")
    found = variables.at(cases) if cases else None
    if isinstance(found, Struct):
        return f"{cases[0]}.", found
    if isinstance(found, Unknown):
        raise _refusal(found, cases[0], name)
    for key, value in variables.fields.items():
        if isinstance(value, Unknown) and value.line and not outputs:
            raise _refusal(value, key, name)
    cause = (
        f"the function returns {outputs[0]}, which holds no case." if outputs else "there is no case in it."
    )
    raise InputError(cause, name, "A MATPOWER case is a struct with baseMVA, bus, gen and branch.")


def _refusal(value: Unknown, variable: str, name: str) -> InputError:
    if not value.line:
        return InputError(f"{variable} {value.reason}.", name, "Save it as a plain matrix.")
    reason, origin = value.reason, value.origin
    if origin:
        reason += f", and so line {origin.line}, where {origin.reason}"
    remedy = (origin or value).remedy or SAVE_THE_RESULT
    return InputError(f"cannot work out {variable}: {reason}.", f"{name}, line {value.line}", remedy)


def _table(value: Value | None, key: str, name: str) -> Table:
    columns, last = _TABLES[key]
    if not (isinstance(value, Matrix) and value.cells.size):
        if key == "bus":
            raise InputError("the bus table is empty.", name, "Give one row for each bus.")
        return Table(np.empty((0, columns[last])), columns, np.empty(0, dtype=str))
    lines = value.lines.tolist()
    places = [
        f"{name}, line {line}" if line else f"{name}, {key} row {row}" for row, line in enumerate(lines, 1)
    ]
    if (width := value.cells.shape[1]) < columns[last]:
        remedy = (
            f"Give at least MATPOWER's first {columns[last]}: {' '.join(list(columns)[: columns[last]])}."
        )
        raise InputError(f"the {key} table has {width} columns.", places[0], remedy)
    return Table(value.floats, columns, np.array(places))
