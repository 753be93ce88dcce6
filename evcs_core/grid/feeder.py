"""A radial, balanced feeder."""

import re
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, Labels, variable
from ..errors import InputError, listing
from .tree import Tree, grow_tree

_PHASE_POWERS = (
    "p_kw", "q_kvar", "gen_kw", "gen_kvar", "shunt_kw", "shunt_kvar", "no_load_kw", "rating_kva", "base_kva",
    "source_mva",
)  # fmt: skip
_LINE_KV = np.array(
    [0.208, 0.38, 0.4, 0.415, 0.48, 0.69, 3.3, 4.16, 6, 6.6, 10, 10.5, 11, 12, 12.47, 12.66, 13.2, 13.8, 15,
     20, 22, 23, 24.9, 25, 30, 33, 34.5, 35, 45, 50, 63, 66, 69, 110, 115, 132, 135, 138, 150, 220]
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Feeder:
    """Buses in the source's order, and the branches in service. Build one with `make_feeder`.

    Powers are three-phase. A branch is a π section behind an ideal `tap`:1 transformer at its from end.
    """

    name: str
    base_kva: float
    bus_ids: Labels = variable("bus", "1", "bus id")
    p_kw: Floats = variable("bus", "kW", "nominal active load")
    q_kvar: Floats = variable("bus", "kvar", "nominal reactive load")
    gen_kw: Floats = variable("bus", "kW", "fixed active generation")
    gen_kvar: Floats = variable("bus", "kvar", "fixed reactive generation")
    shunt_kw: Floats = variable("bus", "kW", "active power that the shunt draws at 1 p.u.")
    shunt_kvar: Floats = variable("bus", "kvar", "reactive power that the shunt injects at 1 p.u.")
    no_load_kw: Floats = variable("bus", "kW", "loss at 1 p.u. in branches that are open at their far end")
    base_kv: Floats = variable("bus", "kV", "nominal line voltage, 0 if unknown")
    source_pu: Floats = variable("bus", "p.u.", "voltage set-point of a source, 0 at other buses")
    from_bus: Ints = variable("branch", "1", "bus at the from end", bus_position=True)
    to_bus: Ints = variable("branch", "1", "bus at the to end", bus_position=True)
    r_pu: Floats = variable("branch", "p.u.", "series resistance")
    x_pu: Floats = variable("branch", "p.u.", "series reactance")
    b_pu: Floats = variable("branch", "p.u.", "total charging susceptance")
    g_pu: Floats = variable("branch", "p.u.", "total shunt conductance: iron loss or leakage")
    tap: Floats = variable("branch", "1", "off-nominal turns ratio at the from end")
    rating_kva: Floats = variable("branch", "kVA", "thermal rating, 0 if none")
    rating_a: Floats = variable("branch", "A", "current rating at the to end's voltage, 0 if none")
    length_km: Floats = variable("branch", "km", "length of the line, NaN if unknown")
    x: Floats = variable("bus", "km or degrees east", "position, NaN if unknown")
    y: Floats = variable("bus", "km or degrees north", "position, NaN if unknown")
    geographic: bool = False
    """Whether `x` and `y` are longitude and latitude."""
    notes: tuple[str, ...] = ()
    """What the reader left out or assumed, in sentences for the user."""
    source_mva: Floats = variable(
        "bus", "MVA", "short-circuit power of a source's grid, NaN if unknown", optional=True
    )
    source_r_over_x: Floats = variable("bus", "1", "R/X of a source's grid, NaN if unknown", optional=True)
    fault_r_pu: Floats = variable(
        "branch", "p.u.", "resistance for short circuits, NaN if it is r_pu", optional=True
    )
    fault_x_pu: Floats = variable(
        "branch", "p.u.", "reactance for short circuits, NaN if it is x_pu", optional=True
    )
    fault_tap: Floats = variable(
        "branch", "1", "ratio of the rated voltages, NaN if it is tap", optional=True
    )

    def __post_init__(self) -> None:
        rows = {"bus": len(self.bus_ids), "branch": len(self.r_pu)}
        # The tree is derived once, so an array changed in place would be ignored in silence.
        for spec in fields(self):
            if spec.metadata:
                frozen = np.array(getattr(self, spec.name))
                # An optional column, which few formats give, is NaN throughout unless it is given.
                if spec.default_factory is not MISSING and np.isnan(frozen).all():
                    frozen = np.full(rows[spec.metadata["dims"][0]], np.nan)
                frozen.flags.writeable = False
                object.__setattr__(self, spec.name, frozen)

    @property
    def exists(self) -> bool:
        """A study with no feeder stands on one source bus with no branches, so that the model has one shape."""
        return self.r_pu.size > 0

    @property
    def is_source(self) -> Bools:
        return self.source_pu > 0

    @cached_property
    def tree(self) -> Tree:
        return grow_tree(self)

    @cached_property
    def _position(self) -> dict[str, int]:
        return {str(bus): position for position, bus in enumerate(self.bus_ids.tolist())}

    def positions(self, buses: Iterable[object], place: str = "") -> Ints:
        """Where these bus ids stand in the bus table. An id may be given as text, and 12 also as 12.0."""
        names = [name if name in self._position else re.sub(r"\.0+$", "", name) for name in map(str, buses)]
        if unknown := [name for name in names if name not in self._position]:
            raise InputError(
                f"{self.name} has no bus {listing(unknown)}.",
                place,
                f"Its buses are {listing(self.bus_ids)}.",
            )
        return np.array([self._position[name] for name in names], dtype=np.int64)

    def branch_name(self, branch: int) -> str:
        return f"{self.bus_ids[self.from_bus[branch]]}–{self.bus_ids[self.to_bus[branch]]}"


def from_per_phase(feeder: Feeder) -> Feeder:
    """The three-phase feeder of one given in phase powers and phase voltages. P.u. values do not change."""
    tripled = {name: 3 * getattr(feeder, name) for name in _PHASE_POWERS}
    # Readers take amperes from per-unit currents with the three-phase formula, which is √3 short here.
    return replace(
        feeder, base_kv=feeder.base_kv * np.sqrt(3), rating_a=feeder.rating_a * np.sqrt(3), **tripled
    )


def looks_per_phase(feeder: Feeder) -> bool:
    """Whether most base voltages are no usual line voltage, but are one divided by √3."""

    def misfit(kv: Floats) -> Floats:
        return np.asarray(np.abs(kv[:, None] / _LINE_KV - 1).min(axis=1))

    kv = feeder.base_kv[feeder.base_kv > 0]
    as_phase = misfit(kv * np.sqrt(3))
    return bool(kv.size and np.mean((as_phase < 0.006) & (as_phase < misfit(kv))) > 0.5)
