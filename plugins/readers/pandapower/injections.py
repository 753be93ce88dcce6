"""What draws or injects power at a bus, in kVA by row of the bus table."""

from dataclasses import dataclass

import numpy as np

from evcs_core.arrays import Floats

from .net import Frame, Net
from .options import Options
from .sections import Busbars, Complexes

TABLES = (
    "load",
    "motor",
    "sgen",
    "gen",
    "storage",
    "shunt",
    "ward",
    "xward",
    "asymmetric_load",
    "asymmetric_sgen",
)
_VOLTAGE_DEPENDENCE = [f"const_{kind}{part}_percent" for kind in "zi" for part in ("", "_p", "_q")]


@dataclass(frozen=True, eq=False)
class Injections:
    load: Complexes
    """It follows the study's load shape, while the `generation` is the same in every hour."""
    generation: Complexes
    shunt: Complexes
    """Drawn at 1 p.u."""


def injections(
    net: Net, buses: Busbars, count: int, options: Options, notes: list[str], *, balance: bool
) -> Injections:
    found = Injections(*np.zeros((3, count), complex))
    tables = {name: connected(net, name, buses) for name in TABLES}

    def add(total: Complexes, frame: Frame, mva: Complexes | Floats) -> None:
        np.add.at(total, buses.rows(frame), 1e3 * mva * frame.numbers("scaling", 1.0))

    add(found.load, tables["load"], _power(tables["load"]))
    add(found.load, tables["motor"], _motor_power(tables["motor"]))
    sgen, gen = tables["sgen"], tables["gen"]
    mvar = sgen.numbers("q_mvar").clip(*reactive_limits_mvar(net, sgen, options))
    add(found.generation, sgen, _active_mw(sgen, options) + 1j * mvar)
    add(found.generation, tables["storage"], -_power(tables["storage"]))
    add(found.generation, gen, _active_mw(gen, options))
    for ward in (tables["ward"], tables["xward"]):
        add(found.generation, ward, -_power(ward, "s"))
        add(found.shunt, ward, _power(ward, "z"))
    for total, name in ((found.load, "asymmetric_load"), (found.generation, "asymmetric_sgen")):
        add(total, tables[name], _over_phases(tables[name], notes, balance=balance))

    tabled = tables["shunt"].flags("step_dependency_table", default=False)
    shunt = tables["shunt"].with_characteristic(net, "shunt_characteristic_table", tabled, "step")
    kv = buses.kv[buses.rows(shunt)]
    steps = np.where(tabled, 1.0, shunt.numbers("step", 1.0))
    add(found.shunt, shunt, _power(shunt) * steps * (kv / shunt.positive("vn_kv", kv)) ** 2)

    load = tables["load"]
    varying = load.only(np.any([load.numbers(name, 0.0) for name in _VOLTAGE_DEPENDENCE], axis=0))
    if len(varying) and options.voltage_depend_loads:
        notes.append(f"Not modelled: how {varying.named} depends on voltage. It draws constant power.")
    if len(tables["xward"]):
        notes.append(f"Not modelled: the voltage source of {tables['xward'].named}.")
    for frame, mw in (
        (sgen, _active_mw(sgen, options)),
        (tables["storage"], tables["storage"].numbers("p_mw")),
    ):
        if kw := 1e3 * mw @ frame.numbers("scaling", 1.0):
            notes.append(f"The file's {kw:,.1f} kW of {frame.name} stay the same in every hour.")
    return found


def connected(net: Net, name: str, buses: Busbars) -> Frame:
    frame = net.table(name).running()
    return frame.only(buses.running[buses.rows(frame)])


def reactive_limits_mvar(net: Net, generators: Frame, options: Options) -> tuple[Floats, Floats]:
    """The least and the most that each may give, from its capability curve if it has one."""
    least, most = np.full(len(generators), -np.inf), np.full(len(generators), np.inf)
    if not options.enforce_q_lims:
        return least, most
    least, most = generators.numbers("min_q_mvar", least), generators.numbers("max_q_mvar", most)
    points, ids = (
        net.table("q_capability_curve_table"),
        generators.numbers("id_q_capability_characteristic", -1.0),
    )
    for row in np.flatnonzero(generators.flags("reactive_capability_curve", default=False)):
        curve = points.only(points.numbers("id_q_capability_curve") == ids[row])
        absent = (np.arange(len(generators)) == row) & (len(curve) == 0)
        generators.refuse(absent, "q_capability_curve_table lacks its curve.", "Add the curve's points.")
        mw, order = generators.numbers("p_mw")[row], np.argsort(curve.numbers("p_mw"))
        for limit, column in ((least, "q_min_mvar"), (most, "q_max_mvar")):
            limit[row] = np.interp(mw, curve.numbers("p_mw")[order], curve.numbers(column)[order])
    generators.refuse(least > most, "min_q_mvar exceeds max_q_mvar.", "Correct them.")
    return least, most


def _active_mw(generators: Frame, options: Options) -> Floats:
    mw = generators.numbers("p_mw")
    if not options.enforce_p_lims:
        return mw
    return mw.clip(generators.numbers("min_p_mw", -np.inf), generators.numbers("max_p_mw", np.inf))


def _power(frame: Frame, part: str = "") -> Complexes:
    return np.asarray(frame.numbers(f"p{part}_mw") + 1j * frame.numbers(f"q{part}_mvar"))


def _motor_power(motor: Frame) -> Complexes:
    mw = motor.numbers("pn_mech_mw") * motor.numbers("loading_percent", 100.0)
    mw, cos_phi = mw / motor.positive("efficiency_percent", 100.0), motor.positive("cos_phi")
    motor.refuse(cos_phi > 1, "cos_phi exceeds 1.", "Correct it.")
    return np.asarray(mw * (1 + 1j * np.tan(np.arccos(cos_phi))))


def _over_phases(frame: Frame, notes: list[str], *, balance: bool) -> Complexes:
    phases = np.array([_power(frame, f"_{phase}") for phase in "abc"])
    unequal = ~np.isclose(phases, phases[0], rtol=1e-3, atol=0).all(axis=0)
    if not balance:
        frame.refuse(
            unequal,
            f"the network is unbalanced: the phases of {frame.only(unequal).named} differ.",
            "The model is balanced. network.balance=true spreads each evenly over the phases, as runpp does; "
            "that understates the loss and the worst phase's voltage drop.",
        )
    if unequal.any():
        notes.append(f"Spread the unbalanced {frame.only(unequal).named} evenly over the phases.")
    return np.asarray(phases.sum(axis=0))
