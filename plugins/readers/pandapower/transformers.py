"""Transformers as `runpp` models them by default: a T section, referred to the tapped low-voltage winding."""

from dataclasses import dataclass, replace

import numpy as np

from evcs_core.arrays import Bools, Floats, Ints

from .net import Frame, Net
from .sections import Busbars, Complexes, Sections, loadable

WINDINGS = ("hv", "mv", "lv")


@dataclass(frozen=True, eq=False)
class _Units:
    """Two-winding transformers. The winding voltages include the tap, and its phase shift as their angle."""

    start: Ints
    end: Ints
    start_kv: Complexes
    end_kv: Complexes
    sn_mva: Floats
    leakage: Complexes
    """The short-circuit impedance, per unit of the transformer's own rating."""
    has_core: Bools
    shift_degree: Floats


def two_winding(net: Net, buses: Busbars, notes: list[str]) -> Sections:
    trafo = _at_tap(net, net.table("trafo").running(), notes)
    start, end = buses.rows(trafo, "hv_bus"), buses.rows(trafo, "lv_bus")
    kv = [np.asarray(trafo.positive(f"vn_{s}_kv") * _tapped(trafo, s, notes), complex) for s in ("hv", "lv")]
    units = _Units(
        start, end, kv[0], kv[1], trafo.positive("sn_mva"), _leakage(trafo, ""), np.ones(len(trafo), bool),
        trafo.numbers("shift_degree", 0.0),
    )  # fmt: skip
    closed = buses.closed(trafo, "hv_bus", "t"), buses.closed(trafo, "lv_bus", "t")
    sections = replace(_sections(trafo, units, buses.kv, buses), start_closed=closed[0], end_closed=closed[1])
    return sections.only(buses.running[start] & buses.running[end])


def three_winding(net: Net, buses: Busbars, notes: list[str]) -> tuple[Sections, Floats]:
    """Three two-winding transformers round a star point. Also the kV of these points, which follow the buses."""
    trafo = _at_tap(net, net.table("trafo3w").running(), notes)
    star, star_kv = buses.kv.size + np.arange(len(trafo)), buses.kv[buses.rows(trafo, "hv_bus")]
    mva = [trafo.positive(f"sn_{side}_mva") for side in WINDINGS]
    # vk_hv is measured from hv to mv, vk_mv from mv to lv and vk_lv from lv to hv, each on the lesser rating.
    pairs = [
        _leakage(trafo, f"_{side}") / np.minimum(mva[at], mva[at - 2]) for at, side in enumerate(WINDINGS)
    ]
    at_star, core = trafo.flags("tap_at_star_point", default=False), trafo.texts("loss_side")
    parts = []
    for at, side in enumerate(WINDINGS):
        bus, ratio = buses.rows(trafo, f"{side}_bus"), _tapped(trafo, side, notes)
        inner = star, trafo.positive("vn_hv_kv").astype(np.complex128) / np.where(at_star, ratio, 1)
        outer = bus, trafo.positive(f"vn_{side}_kv").astype(np.complex128) * np.where(at_star, 1, ratio)
        (start, start_kv), (end, end_kv) = (outer, inner) if side == "hv" else (inner, outer)
        leakage = (pairs[at] + pairs[at - 1] - pairs[at - 2]) / 2 * mva[at]
        has_core = np.where(np.isin(core, WINDINGS), core, "hv") == side
        shift = trafo.numbers(f"shift_{side}_degree", 0.0)
        units = _Units(start, end, start_kv, end_kv, mva[at], leakage, has_core, shift)
        closed = buses.closed(trafo, f"{side}_bus", "t3")
        sections = _sections(trafo, units, np.r_[buses.kv, star_kv], buses)
        sections = replace(sections, start_closed=closed) if at == 0 else replace(sections, end_closed=closed)
        parts.append(sections.only(buses.running[bus]))
    return Sections.joined(parts), star_kv


def _sections(trafo: Frame, units: _Units, bus_kv: Floats, buses: Busbars) -> Sections:
    start_pu, end_pu = units.start_kv / bus_kv[units.start], units.end_kv / bus_kv[units.end]
    base = np.abs(end_pu) ** 2 * buses.base_mva / trafo.positive("parallel", 1.0)
    leakage = units.leakage / units.sn_mva * base
    iron_mw, idle_mva = (
        trafo.numbers("pfe_kw", 0.0) / 1e3,
        trafo.numbers("i0_percent", 0.0) / 100 * units.sn_mva,
    )
    core = units.has_core * (iron_mw - 1j * np.sqrt((idle_mva**2 - iron_mw**2).clip(0))) / base
    first = leakage.real * trafo.numbers("leakage_resistance_ratio_hv", 0.5)
    first = first + 1j * leakage.imag * trafo.numbers("leakage_reactance_ratio_hv", 0.5)
    trafo.refuse(leakage == 0, "the short-circuit voltage is 0.", "Give vk_percent.")
    series = leakage + first * (leakage - first) * core  # star to delta
    return Sections.of(
        trafo, units.start, units.end, series, at_start=(leakage - first) * core / series,
        at_end=first * core / series, tap=np.abs(start_pu / end_pu),
        shift_degree=units.shift_degree + np.angle(start_pu / end_pu, deg=True),
        rating_kva=1e3 * units.sn_mva * loadable(trafo),
    )  # fmt: skip


def _leakage(trafo: Frame, side: str) -> Complexes:
    whole, real = trafo.numbers(f"vk{side}_percent") / 100, trafo.numbers(f"vkr{side}_percent") / 100
    cause = f"vkr{side}_percent exceeds vk{side}_percent."
    trafo.refuse(np.abs(real) > np.abs(whole), cause, "It is the real part of the short-circuit voltage.")
    return np.asarray(real + 1j * np.sign(whole) * np.sqrt(whole**2 - real**2))


def _tapped(trafo: Frame, side: str, notes: list[str]) -> Complexes:
    """The factor by which the tap changers on one side change its winding's voltage."""
    factor = np.ones(len(trafo), complex)
    for tap in ("tap", "tap2"):
        here = trafo.texts(f"{tap}_side") == side
        steps = here * np.nan_to_num(
            trafo.numbers(f"{tap}_pos", np.nan) - trafo.numbers(f"{tap}_neutral", np.nan)
        )
        step = trafo.numbers(f"{tap}_step_percent", 0.0) / 100
        angle = np.radians(trafo.numbers(f"{tap}_step_degree", 0.0))
        kind = np.where(trafo.flags(f"{tap}_phase_shifter", default=False), "Ideal", "Ratio")  # before 3.0
        kind = trafo.texts(f"{tap}_changer_type") if f"{tap}_changer_type" in trafo else kind
        turn = np.where(angle != 0, steps * angle, 2 * np.arcsin((steps * step / 2).clip(-1, 1)))
        tabled = trafo.flags(f"{tap}_dependency_table", default=False)
        ratio = trafo.numbers("voltage_ratio", 1.0) * np.exp(1j * np.radians(trafo.numbers("angle_deg", 0.0)))
        cases = [tabled & here, kind == "Ideal", np.isin(kind, ("Ratio", "Symmetrical"))]
        factor *= np.select(cases, [ratio, np.exp(1j * turn), 1 + steps * step * np.exp(1j * angle)], 1.0)
        if len(idle := trafo.only(~np.any(cases, axis=0) & (steps != 0))):
            notes.append(
                f"Ignored the tap of {idle.named}, as pandapower does: it has no {tap}_changer_type."
            )
    trafo.refuse(factor == 0, "the tap takes away the whole winding.", "Check tap_pos and tap_step_percent.")
    return factor


def _at_tap(net: Net, trafo: Frame, notes: list[str]) -> Frame:
    """With the figures that a characteristic table gives for the tap's position."""
    if len(curved := trafo.only(trafo.flags("tap_dependent_impedance", default=False))):
        notes.append(f"Not modelled: how the impedance of {curved.named} depends on its tap.")
    tabled = trafo.flags("tap_dependency_table", default=False)
    return trafo.with_characteristic(net, "trafo_characteristic_table", tabled, "tap_pos")
