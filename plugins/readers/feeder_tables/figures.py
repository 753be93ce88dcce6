"""A table's columns in the feeder's units."""

from dataclasses import dataclass

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Bools, Floats, Texts
from evcs_core.tables import Table
from evcs_core.tables.columns import key

from .columns import PER_LENGTH, PER_UNIT

_ALL_PHASES = (
    "",
    "3",
    "30",
    "abc",
    "abcn",
    "3ph",
    "3p",
    "3phase",
    "three",
    "threephase",
    "l1l2l3",
    "123",
    "ryb",
)
_PLAIN_UNITS = {"p_kw": "kW", "q_kvar": "kvar", "r_ohm": "ohms", "x_ohm": "ohms", "length_km": "km"}
_PLAIN_UNITS |= {"rating_kva": "kVA", "rating_a": "A", "b_us": "µS", "gen_kw": "kW", "gen_kvar": "kvar"}
_PLAIN_UNITS |= {"base_kv": "kV", "shunt_kvar": "kvar"}


@dataclass(frozen=True)
class Figures:
    table: Table
    base_mva: float | None
    notes: list[str]

    def ids(self, name: str) -> Texts:
        self.table.refuse(name, self.table.texts(name) == "", "is no bus id", "Give one, or remove the row.")
        return self.table.labels(name).astype(str)

    def numbers(self, name: str, default: float | Floats) -> Floats:
        """`default` stands for an absent column and for empty cells."""
        if not self.table.has(name):
            return np.full(len(self.table), default, dtype=float)
        if not self.table.unit(name) and (unit := _PLAIN_UNITS.get(name)):
            note = (
                f"Took {self.table.header(name)!r} for {unit}; +network.units.{name}=UNIT names another unit."
            )
            self.notes.extend([note] * (note not in self.notes))
        values = self.table.numbers(name)
        return np.where(np.isnan(values), default, values)

    def powers(self, name: str) -> Floats:
        return self.numbers(name, 0.0) * (self._base_kva(name) if self._is_in(name, PER_UNIT) else 1.0)

    def ohms(self, name: str, kv: Floats, closed: Bools) -> Floats:
        values = self.numbers(name, np.nan)
        self.table.refuse(name, closed & np.isnan(values), "gives no value", "Give one; 0 for a switch.")
        if self._is_in(name, PER_UNIT):
            return values * 1e3 * kv**2 / self._base_kva(name)
        if not self._is_in(name, tuple(PER_LENGTH)):
            return values
        km = self.numbers("length_km", np.nan)
        self.table.refuse(name, closed & np.isnan(km), "is per length, and there is none", "Give length_km.")
        return values * km

    def siemens(self, name: str, kv: Floats) -> Floats:
        per_unit = self._is_in(name, PER_UNIT)
        return self.numbers(name, 0.0) * (self._base_kva(name) / (1e3 * kv**2) if per_unit else 1e-6)

    def require_balanced(self, *, balance: bool) -> None:
        table = self.table
        if table.has("p_a_kw"):
            cause = f"column {table.header('p_a_kw')!r} is the load of one phase: the network is unbalanced."
            if not (balance and table.has("p_kw")):
                remedy = "The model is balanced. Give each bus's total as p_kw, and add network.balance=true."
                raise InputError(cause, table.source, remedy)
        if table.has("phases"):
            partial = ~np.isin([key(text) for text in table.texts("phases").tolist()], _ALL_PHASES)
            remedy = "The model is balanced. network.balance=true takes it for three-phase, which understates loss."
            table.refuse(
                "phases",
                partial & (not balance),
                "is not all three phases: the network is unbalanced",
                remedy,
            )

    def _is_in(self, name: str, units: tuple[str, ...]) -> bool:
        return self.table.has(name) and key(self.table.unit(name)) in map(key, units)

    def _base_kva(self, name: str) -> float:
        if not self.base_mva:
            cause = f"column {self.table.header(name)!r} is in p.u., of an unknown base power."
            raise InputError(cause, self.table.source, "Add network.base_mva=MVA.")
        return 1e3 * self.base_mva
