"""What a case's tables mean as a feeder."""

import numpy as np

from evcs_core import Feeder, InputError, make_feeder
from evcs_core.arrays import Floats, Ints
from evcs_core.errors import listing

from .case import Case, Table
from .columns import BUS_TYPES

_RATED_CURRENT = 13  # the column, counted from 0


def to_feeder(case: Case) -> Feeder:
    """Phase shifts and source angles are left out: on a tree they change no magnitude and no flow."""
    _check_codes(case)
    bus, gen, branch, notes = _in_service(case)
    at = _rows(bus, gen["GEN_BUS"])
    gen.require("GEN_BUS", at >= 0, "No bus has this id. Add the bus, or correct the generator.")
    at_source = bus["BUS_TYPE"][at] == BUS_TYPES["REF"]
    fixed = gen.only(~at_source)
    for column in ("PG", "QG"):
        fixed.require(column, np.isfinite(fixed[column]), "Give a finite number.")
    feeder = make_feeder(
        name=case.name,
        base_kva=1e3 * case.base_mva,
        bus_ids=bus["BUS_I"],
        p_kw=1e3 * bus["PD"],
        q_kvar=1e3 * bus["QD"],
        gen_kw=1e3 * np.bincount(at[~at_source], fixed["PG"], len(bus.cells)),
        gen_kvar=1e3 * np.bincount(at[~at_source], fixed["QG"], len(bus.cells)),
        shunt_kw=1e3 * bus["GS"],
        shunt_kvar=1e3 * bus["BS"],
        base_kv=bus["BASE_KV"],
        sources=_set_points(bus, gen.only(at_source), notes),
        from_bus=branch["F_BUS"],
        to_bus=branch["T_BUS"],
        r_pu=branch["BR_R"],
        x_pu=branch["BR_X"],
        b_pu=branch["BR_B"],
        tap=branch["TAP"],
        shift_degree=np.nan_to_num(branch["SHIFT"]),
        rating_kva=1e3 * _zero_for_none(branch["RATE_A"]),
        rating_a=_rated_amperes(case, bus, branch, notes),
        notes=notes,
        bus_places=bus.places.tolist(),
        branch_places=branch.places.tolist(),
    )
    # Last, because a loop or a missing source is the deeper fault.
    _refuse_voltage_control(bus, gen)
    return feeder


def _check_codes(case: Case) -> None:
    bus, gen, branch = case.bus, case.gen, case.branch
    branch.require("BR_STATUS", np.isin(branch["BR_STATUS"], (0, 1)), "Give 1 for in service, or 0 for open.")
    gen.require("GEN_STATUS", ~np.isnan(gen["GEN_STATUS"]), "Give 1 for in service, or 0.")
    known = np.isin(bus["BUS_TYPE"], list(BUS_TYPES.values()))
    bus.require("BUS_TYPE", known, "Give 1 for a load bus, 3 for a source, or 4 for an isolated bus.")
    closed = branch.only(branch["BR_STATUS"] == 1)
    for table, column in ((bus, "BUS_I"), (closed, "F_BUS"), (closed, "T_BUS")):
        ids = table[column]
        whole = (np.abs(ids) <= 2**53) & (ids == np.round(ids))
        table.require(column, whole, "A bus id is a whole number of at most 15 digits.")


def _in_service(case: Case) -> tuple[Table, Table, Table, list[str]]:
    """Without open branches, idle generators, and isolated buses with whatever touches them."""
    bus, gen, branch = case.bus, case.gen, case.branch
    ids, counts = np.unique(bus["BUS_I"], return_counts=True)
    # A duplicate stays in, to be reported.
    isolated = (bus["BUS_TYPE"] == BUS_TYPES["NONE"]) & np.isin(bus["BUS_I"], ids[counts == 1])
    gone = bus["BUS_I"][isolated]
    notes = []
    if gone.size:
        load_kw = 1e3 * np.nansum(bus["PD"][isolated])
        notes.append(f"Left out isolated (type 4) bus {_names(gone)}, with {load_kw:g} kW of load.")
    if case.has_dc_lines:
        notes.append("Left out the DC lines, as MATPOWER does unless they are switched on.")
    touching = np.isin(branch["F_BUS"], gone) | np.isin(branch["T_BUS"], gone)
    return (
        bus.only(~isolated),
        gen.only((gen["GEN_STATUS"] > 0) & ~np.isin(gen["GEN_BUS"], gone)),
        branch.only((branch["BR_STATUS"] == 1) & ~touching),
        notes,
    )


def _rows(bus: Table, ids: Floats) -> Ints:
    """The bus table's row for each id, or −1."""
    row_of = {bus_id: row for row, bus_id in enumerate(bus["BUS_I"].tolist())}
    return np.array([row_of.get(bus_id, -1) for bus_id in ids.tolist()], dtype=np.int64)


def _set_points(bus: Table, gen: Table, notes: list[str]) -> dict[float, float]:
    """Of several generators at one source the last sets the voltage, as in MATPOWER."""
    alone = bus.only((bus["BUS_TYPE"] == BUS_TYPES["REF"]) & ~np.isin(bus["BUS_I"], gen["GEN_BUS"]))
    if alone.cells.size:
        notes.append(f"Source {_names(alone['BUS_I'])} has no generator in service, so its bus's Vm is used.")
    set_points: dict[float, float] = {}
    for table, where, voltage in ((alone, "BUS_I", "VM"), (gen, "GEN_BUS", "VG")):
        table.require(
            voltage, np.abs(table[voltage] - 1) <= 0.5, "Give the source a voltage near 1, in per unit."
        )
        set_points.update(zip(table[where].tolist(), table[voltage].tolist(), strict=True))
    return set_points


def _rated_amperes(case: Case, bus: Table, branch: Table, notes: list[str]) -> Floats | float:
    if not case.has_rated_current:
        if branch.cells.shape[1] == _RATED_CURRENT + 1:
            notes.append("Ignored branch column 14: no comment says that it is a rated current in p.u.")
        return 0.0
    rated_pu = _zero_for_none(branch.cells[:, _RATED_CURRENT])
    kv = np.append(bus["BASE_KV"], 0.0)[_rows(bus, branch["T_BUS"])]
    if ((kv == 0) & (rated_pu > 0)).any():
        notes.append("Ignored the rated currents of branches whose to end has no base voltage.")
    return np.asarray(rated_pu * 1e3 * case.base_mva / (np.sqrt(3) * np.where(kv > 0, kv, np.inf)))


def _refuse_voltage_control(bus: Table, gen: Table) -> None:
    controlled = bus.only((bus["BUS_TYPE"] == BUS_TYPES["PV"]) & np.isin(bus["BUS_I"], gen["GEN_BUS"]))
    if controlled.cells.size:
        raise InputError(
            f"bus {_names(controlled['BUS_I'])} is voltage-controlled (type 2), which is not supported.",
            str(controlled.places[0]),
            "Set its type to 1, so that its generator gives a fixed Pg and Qg.",
        )


def _zero_for_none(ratings: Floats) -> Floats:
    return np.where(ratings == np.inf, 0.0, ratings)


def _names(ids: Floats) -> str:
    return listing(ids.astype(np.int64))
