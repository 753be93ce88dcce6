"""Transformers as `runpp` models them: a T or π section, referred to the tapped low-voltage winding."""

from dataclasses import dataclass, replace

import numpy as np

from evcs_core.arrays import Bools, Floats, Ints
from evcs_core.grid.short_circuit import VOLTAGE_FACTOR

from .net import Frame, Net
from .options import Options
from .sections import Busbars, Complexes, Sections, loadable

WINDINGS = ("hv", "mv", "lv")


@dataclass(frozen=True, eq=False)
class _Units:
    """Two-winding transformers. The winding voltages include the tap, and its phase shift as their angle."""

    start: Ints
    end: Ints
    start_kv: Complexes
    end_kv: Complexes
    rated_kv: tuple[Floats, Floats]
    """At the start and the end, with no tap."""
    terminal: tuple[bool, bool]
    """Whether each end is a real one, where the rated current applies, and not a star point."""
    sn_mva: Floats
    leakage: Complexes
    """The short-circuit impedance, per unit of the transformer's own rating."""
    fault_leakage: Complexes
    has_core: Bools
    shift_degree: Floats


def two_winding(net: Net, buses: Busbars, options: Options, notes: list[str]) -> Sections:
    trafo = _at_tap(net, net.table("trafo").running(), notes)
    start, end = buses.rows(trafo, "hv_bus"), buses.rows(trafo, "lv_bus")
    rated, leakage = (trafo.positive("vn_hv_kv"), trafo.positive("vn_lv_kv")), _leakage(trafo, "")
    units = _Units(
        start, end, _tapped(trafo, "hv", notes) * rated[0], _tapped(trafo, "lv", notes) * rated[1], rated,
        (True, True), trafo.positive("sn_mva"), leakage, _corrected(leakage), np.ones(len(trafo), bool),
        trafo.numbers("shift_degree", 0.0),
    )  # fmt: skip
    closed = buses.closed(trafo, "hv_bus", "t"), buses.closed(trafo, "lv_bus", "t")
    sections = _sections(trafo, units, buses.kv, buses, options)
    sections = replace(sections, start_closed=closed[0], end_closed=closed[1])
    return sections.only(buses.running[start] & buses.running[end])


def three_winding(net: Net, buses: Busbars, options: Options, notes: list[str]) -> tuple[Sections, Floats]:
    """Three two-winding transformers round a star point. Also the kV of these points, which follow the buses."""
    trafo = _at_tap(net, net.table("trafo3w").running(), notes)
    star, star_kv = buses.kv.size + np.arange(len(trafo)), buses.kv[buses.rows(trafo, "hv_bus")]
    mva = [trafo.positive(f"sn_{side}_mva") for side in WINDINGS]
    # vk_hv is measured from hv to mv, vk_mv from mv to lv and vk_lv from lv to hv, each on the lesser rating.
    measured = np.array([_leakage(trafo, f"_{side}") for side in WINDINGS])
    pairs = np.array([measured, _corrected(measured)]) / np.minimum(mva, np.roll(mva, -1, axis=0))
    at_star, core = trafo.flags("tap_at_star_point", default=False), trafo.texts("loss_side")
    core = np.where(np.isin(core, (*WINDINGS, "star")), core, options.trafo3w_losses)
    high_kv = trafo.positive("vn_hv_kv")
    parts = []
    for at, side in enumerate(WINDINGS):
        bus, ratio = buses.rows(trafo, f"{side}_bus"), _tapped(trafo, side, notes)
        own_kv = trafo.positive(f"vn_{side}_kv")
        inner = star, high_kv.astype(np.complex128) / np.where(at_star, ratio, 1)
        outer = bus, own_kv.astype(np.complex128) * np.where(at_star, 1, ratio)
        (start, start_kv), (end, end_kv) = (outer, inner) if side == "hv" else (inner, outer)
        leakage, fault_leakage = (pairs[:, at] + pairs[:, at - 1] - pairs[:, at - 2]) / 2 * mva[at]
        shift = trafo.numbers(f"shift_{side}_degree", 0.0)
        units = _Units(
            start, end, start_kv, end_kv, (high_kv, own_kv), (at == 0, at > 0), mva[at], leakage, fault_leakage,
            core == side, shift,
        )  # fmt: skip
        closed = buses.closed(trafo, f"{side}_bus", "t3")
        sections = _sections(trafo, units, np.r_[buses.kv, star_kv], buses, options)
        if at == 0:
            idle = (core == "star") * _core_mva(trafo, mva[0]) * (star_kv / high_kv) ** 2 / buses.base_mva
            sections = replace(sections, start_closed=closed, at_end=sections.at_end + idle)
        else:
            sections = replace(sections, end_closed=closed)
        parts.append(sections.only(buses.running[bus]))
    return Sections.joined(parts), star_kv


def _sections(trafo: Frame, units: _Units, bus_kv: Floats, buses: Busbars, options: Options) -> Sections:
    start_pu, end_pu = units.start_kv / bus_kv[units.start], units.end_kv / bus_kv[units.end]
    rated_pu = units.rated_kv[0] / bus_kv[units.start], units.rated_kv[1] / bus_kv[units.end]
    circuits = trafo.positive("parallel", 1.0)
    base = np.abs(end_pu) ** 2 * buses.base_mva / circuits
    leakage = units.leakage / units.sn_mva * base
    core = units.has_core * _core_mva(trafo, units.sn_mva) / base
    first = leakage.real * trafo.numbers("leakage_resistance_ratio_hv", 0.5)
    first = first + 1j * leakage.imag * trafo.numbers("leakage_reactance_ratio_hv", 0.5)
    trafo.refuse(leakage == 0, "the short-circuit voltage is 0.", "Give vk_percent.")
    series = leakage + first * (leakage - first) * core  # star to delta
    at_start, at_end = (leakage - first) * core / series, first * core / series
    if options.trafo_model == "pi":
        series, at_start, at_end = leakage, core / 2, core / 2

    tap, kva = np.abs(start_pu / end_pu), 1e3 * units.sn_mva * loadable(trafo)
    # Each winding's rated current, as a current at the end; the lesser is reached first.
    per_unit = np.array([tap / rated_pu[0], 1 / rated_pu[1]])[list(units.terminal)].min(axis=0)
    amperes = per_unit * kva / (np.sqrt(3) * bus_kv[units.end])
    return Sections.of(
        trafo, units.start, units.end, series, at_start=at_start, at_end=at_end, tap=tap,
        shift_degree=units.shift_degree * options.calculate_voltage_angles + np.angle(start_pu / end_pu, deg=True),
        fault_series=units.fault_leakage / units.sn_mva * rated_pu[1] ** 2 * buses.base_mva / circuits,
        fault_tap=rated_pu[0] / rated_pu[1],
        **({"rating_kva": kva} if options.trafo_loading == "power" else {"rating_a": amperes}),
    )  # fmt: skip


def _core_mva(trafo: Frame, sn_mva: Floats) -> Complexes:
    """The magnetising admittance, as MVA at the rated voltage."""
    iron_mw, idle_mva = trafo.numbers("pfe_kw", 0.0) / 1e3, trafo.numbers("i0_percent", 0.0) / 100 * sn_mva
    return np.asarray(iron_mw - 1j * np.sqrt((idle_mva**2 - iron_mw**2).clip(0)))


def _corrected(leakage: Complexes) -> Complexes:
    """With the factor K_T for the greatest short-circuit current (IEC 60909-0:2016, 6.3.3)."""
    return np.asarray(leakage * 0.95 * VOLTAGE_FACTOR / (1 + 0.6 * np.abs(leakage.imag)))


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
