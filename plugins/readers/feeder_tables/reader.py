"""The reader plugin."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from evcs_core import Feeder, InputError, make_feeder
from evcs_core.arrays import Bools, Floats, Texts
from evcs_core.errors import listing, require
from evcs_core.tables import TableOptions

from .buses import Buses, buses_at_branch_ends, listed_buses
from .figures import Figures
from .finding import find_tables, looks_like_tables, separate_files

_BASE_KVA = 1000.0
_HIGHEST_KV = 1200.0


@dataclass(frozen=True)
class FeederTables:
    """Buses and branches as tables: buses.csv and branches.csv in a folder, or sheets of one workbook."""

    reads: ClassVar[str] = "network"
    fallback: ClassVar[bool] = True

    base_kv: float | None = None
    source: str | tuple[str, ...] | None = None
    base_mva: float | None = None
    balance: bool = False
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    bus_sheet: str | None = None
    branch_sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        credible = self.base_kv is None or 0 < self.base_kv <= _HIGHEST_KV
        require(credible, "network.base_kv", self.base_kv, "the line voltage in kV, not in volts")
        require(self.base_mva is None or self.base_mva > 0, "network.base_mva", self.base_mva, "positive")

    @staticmethod
    def recognises(path: Path) -> bool:
        return looks_like_tables(path)

    @staticmethod
    def files(path: Path) -> list[Path]:
        return list(separate_files(path).values()) or [path]

    def read(self, path: Path) -> Feeder:
        options = TableOptions(
            columns=self.columns, units=self.units, encoding=self.encoding, delimiter=self.delimiter,
            decimal=self.decimal,
        )  # fmt: skip
        found = find_tables(path, options, {"bus": self.bus_sheet, "branch": self.branch_sheet})
        notes, table = list[str](), found.branches
        if not len(table):
            raise InputError("there are no branches.", table.source, "Give a row for each line.")
        branches = Figures(table, self.base_mva, notes)
        branches.require_balanced(balance=self.balance)
        start, end = branches.ids("from_bus"), branches.ids("to_bus")
        closed = branches.table.flags("in_service", default=True, yes=("closed", "nc"), no=("open",))
        closed &= ~branches.table.flags("normally_open", default=False)
        if found.buses is None:
            buses = buses_at_branch_ends(branches, start, end)
        else:
            buses = listed_buses(Figures(found.buses, self.base_mva, notes), balance=self.balance)
        start, end = buses.as_listed(start), buses.as_listed(end)
        closed &= ~np.isin(start, buses.out_of_service) & ~np.isin(end, buses.out_of_service)
        sources, base_kv = self._sources_and_kv(buses, start[closed], end[closed], str(path))

        # Tables often begin with the substation's transformer, from a bus that they do not list.
        upstream = closed & ~np.isin(start, buses.ids) & np.isin(end, list(sources))
        for row in np.flatnonzero(upstream):
            notes.append(
                f"Left out branch {start[row]}–{end[row]}, which leads from no listed bus to the source."
            )
        closed &= ~upstream
        electrical = _electrical(
            branches, dict(zip(buses.ids.tolist(), base_kv, strict=True)), start, end, closed
        )
        return make_feeder(
            name=path.resolve().name, base_kva=_BASE_KVA, bus_ids=_typed(buses.ids), base_kv=base_kv,
            sources=sources, from_bus=start, to_bus=end, in_service=closed, geographic=buses.geographic,
            **electrical, **buses.columns, notes=found.remarks() + notes, bus_places=buses.places,
            branch_places=[table.place(row) for row in range(len(table))],
        )  # fmt: skip

    def _sources_and_kv(
        self, buses: Buses, start: Texts, end: Texts, place: str
    ) -> tuple[dict[str, float], Floats]:
        """From the options, or else the bus table. What both lack is asked for in one message."""
        named = [self.source] if isinstance(self.source, str | int) else self.source
        ids = buses.ids[buses.is_source].tolist() if named is None else [str(bus) for bus in named]
        base_kv = np.where(np.isnan(buses.base_kv), self.base_kv or np.nan, buses.base_kv)
        if self.base_kv and not np.isnan(buses.base_kv).any() and (base_kv != self.base_kv).any():
            raise InputError(
                "the table gives every bus its own base voltage.", "network.base_kv", "Remove it."
            )
        lacking = {}
        if np.isnan(base_kv).all():
            lacking["the base voltage"] = "network.base_kv=KV (line to line)"
        if not ids:
            unfed = buses.ids[~np.isin(buses.ids, end[np.isin(start, buses.ids)])]
            lacking["which bus is the source"] = f"network.source={unfed[0] if unfed.size == 1 else 'BUS'}"
        if lacking:
            remedy = (
                f"Add {' and '.join(lacking.values())}, or give the buses the columns base_kv and source."
            )
            raise InputError(f"no column says {', or '.join(lacking)}.", place, remedy)
        for row in np.flatnonzero(~((base_kv > 0) & (base_kv <= _HIGHEST_KV)))[:1]:
            cause = f"base_kv is {'missing' if np.isnan(base_kv[row]) else f'{base_kv[row]:g}'}."
            remedy = "Give the line voltage in kV. If the column holds volts, add +network.units.base_kv=V."
            raise InputError(cause, buses.places[row], remedy)
        set_pu = dict(zip(buses.ids.tolist(), buses.source_pu.tolist(), strict=True))
        return {bus: set_pu.get(bus, 1.0) for bus in ids}, base_kv


def _electrical(
    branches: Figures, kv: dict[str, float], start: Texts, end: Texts, closed: Bools
) -> dict[str, Any]:
    """Ohms and amperes of a branch between two voltages are those of its lower-voltage side."""
    start_kv, end_kv = (np.array([kv.get(bus, 1.0) for bus in buses.tolist()]) for buses in (start, end))
    low_kv = np.minimum(start_kv, end_kv)
    transformer = closed & (start_kv != end_kv) & np.isin(start, list(kv)) & np.isin(end, list(kv))
    if names := listing(np.char.add(np.char.add(start[transformer], "–"), end[transformer])):
        branches.notes.append(
            f"Took branch {names} for a transformer, with the ohms of its lower-voltage side."
        )
    base_ohm = 1e3 * low_kv**2 / _BASE_KVA
    r_ohm, x_ohm = (branches.ohms(name, low_kv, closed) for name in ("r_ohm", "x_ohm"))
    branches.table.refuse("r_ohm", closed & (r_ohm < 0), "is negative", "Give the resistance, 0 or more.")
    tap = branches.numbers("tap", 1.0)
    if (odd := closed & (tap != 0) & (np.abs(tap - 1) > 0.5)).any():
        branches.table.refuse(
            "tap", odd, "is far from 1", "Give the ratio in p.u. of the base voltages, as 0.975."
        )
    return {
        "r_pu": r_ohm / base_ohm,
        "x_pu": x_ohm / base_ohm,
        "b_pu": branches.siemens("b_us", low_kv) * base_ohm,
        "tap": tap,
        "rating_kva": branches.numbers("rating_kva", 0.0),
        "rating_a": branches.numbers("rating_a", 0.0) * low_kv / end_kv,
        "length_km": branches.numbers("length_km", np.nan),
    }


def _typed(ids: Texts) -> Any:
    """Integers, if all are written as such."""
    whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", bus) for bus in ids.tolist())
    return ids.astype(np.int64) if whole else ids
