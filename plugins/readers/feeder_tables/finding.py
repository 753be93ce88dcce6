"""Finds the two tables: in a folder, a workbook or an archive, or as one table of branches with their loads."""

from dataclasses import dataclass, replace
from pathlib import Path

from evcs_core import InputError
from evcs_core.errors import listing
from evcs_core.tables import Column, Table, TableOptions, headers_of, read_table
from evcs_core.tables.columns import key
from evcs_core.tables.containers import sheets_of

from .columns import BRANCHES, BUSES, LOADS, PHASE_LOAD

_FILES = {"bus": ("buses", "bus", "nodes", "busdata"), "branch": ("branches", "branch", "lines", "linedata")}
_OTHER_ELEMENTS = ("transformer", "trafo", "gen", "sgen", "capacitor", "shunt", "switch", "loads", "storage")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".gz", ".zip")


@dataclass(frozen=True)
class Found:
    buses: Table | None
    """None if the branches carry the loads, each at its to end."""
    branches: Table
    notes: list[str]

    def remarks(self) -> list[str]:
        """On the tables, once they have been read."""
        tables = (table for table in (self.buses, self.branches) if table is not None)
        return [*self.notes, *(note for table in tables for note in table.remarks())]


def looks_like_tables(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in _SUFFIXES


def separate_files(path: Path) -> dict[str, Path]:
    """The "bus" and "branch" files of a folder, or of one of such a pair; else none."""
    folder = path if path.is_dir() else path.parent
    if path.is_dir() or (_kind(path) and {"bus", "branch"} <= set(map(_kind, folder.iterdir()))):
        return {kind: path if _kind(path) == kind else _file_in(folder, kind) for kind in _FILES}
    return {}


def find_tables(path: Path, options: TableOptions, sheets: dict[str, str | None]) -> Found:
    """`sheets` holds the sheet that the user named for "bus" and for "branch"."""

    def read(file: Path, kind: str, columns: dict[str, Column]) -> Table:
        own = replace(options, sheet=sheets[kind])
        try:
            return read_table(file, columns, options=own, group="network", other_names=[*BUSES, *BRANCHES])
        except InputError as error:
            if "column for p_kw" in error.cause and headers_of(file, {"p_a_kw": PHASE_LOAD}):
                remedy = "The model is balanced. Give each bus's total as p_kw, and add network.balance=true."
                raise InputError(
                    "the loads are by phase: the network is unbalanced.", error.place, remedy
                ) from None
            cause, remedy = (
                t.replace("network.sheet", f"network.{kind}_sheet") for t in (error.cause, error.remedy)
            )
            raise InputError(cause, error.place, remedy) from None

    if files := separate_files(path):
        folder = files["bus"].parent
        buses, branches = read(files["bus"], "bus", BUSES), read(files["branch"], "branch", BRANCHES)
        tables = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in _SUFFIXES)
        unread = [f.name for f in tables if f not in files.values() and _holds_elements(f)]
    else:
        filled = {sheet.place: sheet.name for sheet in sheets_of(path, options) if any(map(any, sheet.head))}
        if {"bus", "line", "ext_grid"} <= set(filled.values()):
            raise InputError(
                "these are pandapower's tables.", str(path), "Save the net with pandapower.to_json."
            )
        branches = read(path, "branch", BRANCHES)
        if len(filled) == 1:
            if not headers_of(path, BRANCHES | LOADS, options=options):
                remedy = "Put buses.csv and branches.csv in one folder, or give each branch the p_kw of its to bus."
                raise InputError("there are branches, but no table of buses.", str(path), remedy)
            branches = read(path, "branch", BRANCHES | LOADS)
            return Found(None, branches, [])
        buses = read(path, "bus", BUSES)
        unread = [name for place, name in filled.items() if place not in (buses.source, branches.source)]
    notes = [f"Not read: {listing(unread)}. Only the buses and the branches are."] if unread else []
    return Found(buses, branches, notes)


def _kind(file: Path) -> str | None:
    stem = key(file.name.partition(".")[0]) if file.suffix.lower() in _SUFFIXES else ""
    return next((kind for kind, stems in _FILES.items() if stem in stems), None)


def _holds_elements(file: Path) -> bool:
    return bool(_kind(file)) or key(file.stem).startswith(_OTHER_ELEMENTS)


def _file_in(folder: Path, kind: str) -> Path:
    for stem in _FILES[kind]:
        files = [f for f in sorted(folder.iterdir()) if _kind(f) and key(f.name.partition(".")[0]) == stem]
        if len(files) > 1:
            cause = f"there are several tables of {_FILES[kind][0]}: {listing(file.name for file in files)}."
            raise InputError(cause, str(folder), "Keep one.")
        if files:
            return files[0]
    remedy = "A feeder's folder holds buses.csv and branches.csv; evcs init DIR writes an example."
    raise InputError(f"there is no {_FILES[kind][0]}.csv in this folder.", str(folder), remedy)
