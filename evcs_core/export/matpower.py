"""A snapshot as a MATPOWER case of version 2."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints
from ..siting.plans import STATION
from .snapshot import Snapshot

_LEAST_PU = 1e-7  # Newton's method cannot solve a branch of no impedance
_NO_LIMIT_MW = 9999.0
_HEADERS = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
}


def bus_numbers(snapshot: Snapshot) -> Ints:
    """MATPOWER wants positive numbers: the ids, each one more if there is a bus 0, or else the rows from 1."""
    ids = snapshot.feeder.bus_ids
    if ids.dtype.kind == "i" and ids.min() >= 0:
        return np.asarray(ids + (ids.min() == 0), dtype=np.int64)
    return np.arange(1, ids.size + 1)


def case_tables(snapshot: Snapshot, v_min: float, v_max: float) -> dict[str, Floats]:
    """DGs and capacitors are generators at load buses, which MATPOWER takes for fixed injections."""
    feeder, number, kv = snapshot.feeder, bus_numbers(snapshot), snapshot.base_kv
    source, start, end = feeder.is_source, feeder.from_bus, feeder.to_bus
    # A generator at a source would become part of the slack, so there it is a negative load.
    generating = (snapshot.kind != STATION) & ~source[snapshot.bus]
    p_kw, q_kvar = snapshot.loads(~generating)
    p_kw, q_kvar = p_kw - source * feeder.gen_kw, q_kvar - source * feeder.gen_kvar
    half_kw = feeder.g_pu / 2 * feeder.base_kva
    leakage_kw = np.bincount(np.r_[start, end], np.r_[half_kw / feeder.tap**2, half_kw], number.size)
    v_pu = np.where(source, feeder.source_pu, 1.0)
    powers_kw = np.array([p_kw, q_kvar, feeder.shunt_kw + feeder.no_load_kw + leakage_kw, feeder.shunt_kvar])
    bus = _table(number, np.where(source, 3, 1), *powers_kw / 1e3, 1, v_pu, 0, kv, 1, v_max, v_min)

    def generators(at: Ints, mw: Floats | float, mvar: Floats | float, leeway: float) -> Floats:
        limits = mvar + leeway, mvar - leeway, v_pu[at], feeder.base_kva / 1e3, 1, mw + leeway, mw - leeway
        return _table(number[at], mw, mvar, *limits, *[0] * 11)

    fixed = np.flatnonzero(~source & ((feeder.gen_kw != 0) | (feeder.gen_kvar != 0)))
    gen = [
        generators(np.flatnonzero(source), 0.0, 0.0, _NO_LIMIT_MW),
        generators(fixed, feeder.gen_kw[fixed] / 1e3, feeder.gen_kvar[fixed] / 1e3, 0),
        generators(
            snapshot.bus[generating], -snapshot.kw[generating] / 1e3, -snapshot.kvar[generating] / 1e3, 0
        ),
    ]
    rating_mva = snapshot.rating_kva / 1e3
    x_pu = np.where(np.hypot(feeder.r_pu, feeder.x_pu) == 0, _LEAST_PU, feeder.x_pu)
    ratio = np.where((feeder.tap == 1) & (kv[start] == kv[end]), 0, feeder.tap)
    branch = _table(
        number[start], number[end], feeder.r_pu, x_pu, feeder.b_pu, rating_mva, 0, 0, ratio, 0, 1, -360, 360
    )
    return {"bus": bus, "gen": np.vstack(gen), "branch": branch}


def write_matpower(snapshot: Snapshot, path: Path, v_min: float, v_max: float) -> None:
    """As text, or as a MAT-file if the name ends in .mat. `bus_name` holds the feeder's own ids."""
    tables, base_mva = case_tables(snapshot, v_min, v_max), snapshot.feeder.base_kva / 1e3
    names = [_one_line(bus) for bus in snapshot.feeder.bus_ids.tolist()]
    if path.suffix.lower() == ".mat":
        from scipy.io import savemat

        case = {
            "version": "2",
            "baseMVA": base_mva,
            **tables,
            "bus_name": np.array(names, dtype=object)[:, None],
        }
        with path.open("wb") as file:
            savemat(file, {"mpc": case})
        return
    function = re.sub(r"^(?![A-Za-z])", "case_", re.sub(r"[^A-Za-z0-9_]", "_", path.stem))
    lines = [f"function mpc = {function}", f"% {_one_line(snapshot.feeder.name)}, with these units drawing:"]
    units = zip(snapshot.name, bus_numbers(snapshot)[snapshot.bus], snapshot.kw, snapshot.kvar, strict=True)
    lines += [
        f"%   {_one_line(name)} at bus {bus}: {kw + 0:g} kW, {kvar + 0:g} kvar"
        for name, bus, kw, kvar in units
    ]
    lines += ["mpc.version = '2';", f"mpc.baseMVA = {base_mva!r};"]
    for name, table in tables.items():
        lines += ["", "%\t" + "\t".join(_HEADERS[name].split()), f"mpc.{name} = ["]
        lines += ["\t" + "\t".join(f"{cell + 0:.15g}" for cell in row) + ";" for row in table.tolist()]
        lines.append("];")
    lines += ["", "mpc.bus_name = {", *("\t'" + name.replace("'", "''") + "';" for name in names), "};", ""]
    path.write_text("\n".join(lines), encoding="utf-8")


def _table(*columns: object) -> Floats:
    return np.column_stack(np.broadcast_arrays(*(np.asarray(column, dtype=float) for column in columns)))


def _one_line(text: object) -> str:
    """A name that broke its line would be run as code by MATLAB."""
    return "".join(sign if sign.isprintable() else " " for sign in str(text))
