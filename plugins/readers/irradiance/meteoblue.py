"""meteoblue's history files, in which rows above the header describe each column."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from evcs_core.errors import InputError, listing
from evcs_core.solar.rows import IrradianceRows
from evcs_core.tables import TableOptions, read_table
from evcs_core.tables.columns import key

from .metadata import Rows, head_of, number
from .table import COLUMNS, rows_of

_VARIABLES = {"irradiance": "Shortwave Radiation", "temperature": "Temperature"}


@dataclass(frozen=True, kw_only=True)
class Meteoblue(TableOptions):
    """meteoblue's history+ export."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        return {"variable", "unit", "level", "timestamp"} <= set(_described(head_of(path)))

    def read(self, path: Path) -> IrradianceRows:
        about = _described(head_of(path))
        variables, headers = about.get("variable", []), about.get("timestamp", [])
        columns, units, chosen = dict(self.columns), dict(self.units), dict[str, int]()
        for name, variable in _VARIABLES.items():
            if name in self.columns:
                named = (
                    f"#{at + 1}" if self.columns[name].startswith("#") else cell
                    for at, cell in enumerate(headers)
                )
                found = [at for at, cell in enumerate(named) if cell.lower() == self.columns[name].lower()]
            else:
                found = [at for at, cell in enumerate(variables) if key(cell) == key(variable)]
            if name == "irradiance" and len(found) > 1:
                rivals = listing(_cell(about, "timestamp", at) for at in found)
                cause = f"several columns could be irradiance: {rivals}."
                remedy = f"Choose by position, as in \"+solar.columns.irradiance='#{found[0] + 1}'\"."
                raise InputError(cause, str(path), remedy)
            # Of several temperatures, the one at 2 m of the chosen place.
            place = _cell(about, "location", chosen.get("irradiance", 1))
            found.sort(
                key=lambda at: (
                    _cell(about, "location", at) != place,
                    not _cell(about, "level", at).startswith("2 "),
                )
            )
            for at in found[:1]:
                chosen[name], columns[name] = at, f"#{at + 1}"
                units.setdefault(name, _cell(about, "unit", at))
        table = read_table(path, COLUMNS, options=replace(self, columns=columns, units=units), group="solar")
        rows = rows_of("meteoblue", table)
        north, east = (number(_cell(about, name, chosen.get("irradiance", 1))) for name in ("lat", "lon"))
        # Radiation is the mean of the hour before. The file does not name its zone, so the sun has to.
        return replace(rows, times=replace(rows.times, stamp="end"), latitude=north, longitude=east)


def _described(head: Rows) -> dict[str, list[str]]:
    """The rows by their first cells."""
    return {key(next(filter(None, cells))): list(cells) for cells in head[:20]}


def _cell(about: dict[str, list[str]], row: str, column: int) -> str:
    return "".join(about.get(row, [])[column : column + 1])
