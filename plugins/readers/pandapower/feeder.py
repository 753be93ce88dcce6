"""What a net's tables mean as a feeder."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from evcs_core import Feeder, InputError, make_feeder
from evcs_core.arrays import Bools, Floats, Ints
from evcs_core.errors import listing
from evcs_core.grid.parallel import Groups
from evcs_core.grid.short_circuit import side_by_side
from evcs_core.grid.voltage_control import holding_voltages

from . import injections
from .geodata import bus_positions
from .net import Frame, Net
from .options import Options, saved_options
from .sections import Busbars, Sections, couplers, impedances, lines
from .transformers import three_winding, two_winding

_BRANCHES = ("line", "trafo", "trafo3w", "impedance")
_WITHOUT_EFFECT = (
    "bus_geodata", "line_geodata", "measurement", "poly_cost", "pwl_cost", "group", "substation", "characteristic",
    "trafo_characteristic_table", "shunt_characteristic_table", "output_writer", "q_capability_curve_table",
    "q_capability_characteristic",
)  # fmt: skip
_KNOWN = ("bus", "switch", "ext_grid", *_BRANCHES, *injections.TABLES, *_WITHOUT_EFFECT)


def to_feeder(net: Net, *, balance: bool) -> Feeder:
    bus, notes = net.table("bus"), _not_modelled(net)
    options = saved_options(net, notes)
    whole = np.array([isinstance(index, int) and abs(index) < 2**53 for index in bus.index], dtype=bool)
    bus.refuse(~whole, "the index is no whole number.", "Number the buses.")
    running = bus.flags("in_service", default=True)
    buses = Busbars(bus, bus.positive("vn_kv"), running, net.positive("sn_mva", 1.0), net.table("switch"))
    source_pu, controlling = _sources(net, buses)

    wires = lines(net.table("line").running(), buses, net.positive("f_hz", 50.0), options)
    windings, star_kv = three_winding(net, buses, options, notes)
    others = two_winding(net, buses, options, notes), impedances(net.table("impedance").running(), buses)
    sections = Sections.joined([couplers(buses, options.switch_rx_ratio), *others, windings, wires])
    ids, kv = np.r_[bus.index, max(bus.index) + 1 + np.arange(star_kv.size)], np.r_[buses.kv, star_kv]
    if star_kv.size:
        notes.append(
            f"Added bus {listing(ids[len(bus) :])} as the star point of a three-winding transformer."
        )
    at_bus = injections.injections(net, buses, ids.size, options, notes, balance=balance)

    # Each branch keeps the shunt that its ends have in common. The rest, and whatever hangs on one end only,
    # is an admittance at a bus.
    base_kva, idle = 1e3 * buses.base_mva, np.zeros(ids.size, complex)
    hanging = sections.start_closed != sections.end_closed
    if options.neglect_open_switch_branches:  # what hangs on a bus out of service stays, as in runpp
        hanging &= ~np.r_[running, np.ones(star_kv.size, bool)][[sections.start, sections.end]].all(axis=0)
    np.add.at(idle, *sections.only(hanging).as_shunts())
    sections = sections.only(sections.start_closed & sections.end_closed)
    np.add.at(idle, sections.start, (sections.at_start - sections.at_end) / sections.tap**2)

    fed = _supplied(sections, ids.size, list(source_pu))
    if (cut_off := ~fed & np.r_[running, np.zeros(star_kv.size, bool)]).any():
        load_kw = at_bus.load[cut_off].real.sum()
        notes.append(
            f"Left out bus {listing(ids[cut_off])}, which no source reaches, with {load_kw:g} kW of load."
        )
    sections, positions = sections.only(fed[sections.start]), bus_positions(net, bus, wires, notes)
    by_bus = {
        "bus_ids": ids, "base_kv": kv, "p_kw": at_bus.load.real, "q_kvar": at_bus.load.imag,
        "gen_kw": at_bus.generation.real, "gen_kvar": at_bus.generation.imag, "shunt_kw": at_bus.shunt.real,
        "shunt_kvar": idle.imag * base_kva - at_bus.shunt.imag, "no_load_kw": idle.real * base_kva,
        "x": np.r_[positions.x, star_kv * np.nan], "y": np.r_[positions.y, star_kv * np.nan],
    }  # fmt: skip
    by_bus["source_mva"], by_bus["source_r_over_x"] = _upstream_grids(net, buses, ids.size, notes)
    columns: Any = {name: values[fed] for name, values in by_bus.items()}
    wired = partial(
        make_feeder, name=net.file, base_kva=base_kva, sources={ids[row]: v_pu for row, v_pu in source_pu.items()},
        from_bus=ids[sections.start], to_bus=ids[sections.end], g_pu=2 * sections.at_end.real,
        b_pu=2 * sections.at_end.imag, shift_degree=sections.shift_degree, length_km=sections.length_km,
        bus_places=[f"{net.file}, bus of index {index}" for index in ids[fed]], branch_places=sections.place.tolist(),
        geographic=positions.geographic, notes=notes, **columns,
    )  # fmt: skip
    feeder = wired(
        r_pu=sections.series.real, x_pu=sections.series.imag, tap=sections.tap, rating_kva=sections.rating_kva,
        rating_a=sections.rating_a,
    )  # fmt: skip
    # Wired a second time, so that parallel branches are merged for short circuits too.
    faulted = wired(r_pu=sections.fault_series.real, x_pu=sections.fault_series.imag, tap=sections.fault_tap)
    feeder = replace(feeder, fault_r_pu=faulted.r_pu, fault_x_pu=faulted.x_pu, fault_tap=faulted.tap)
    controlling = controlling.only(fed[buses.rows(controlling)])
    return _with_voltage_control(feeder, net, options, controlling, ids[buses.rows(controlling)])


def _sources(net: Net, buses: Busbars) -> tuple[dict[int, float], Frame]:
    """The voltage by row of the bus table, and the generators that hold a voltage without being a source."""
    gen = injections.connected(net, "gen", buses)
    slack, source_pu = gen.flags("slack", default=False), dict[int, float]()
    for frame in (injections.connected(net, "ext_grid", buses), gen.only(slack)):
        rows, v_pu = buses.rows(frame).tolist(), frame.numbers("vm_pu")
        source_pu |= dict(zip(rows, v_pu.tolist(), strict=True))
        differs = v_pu != [source_pu[row] for row in rows]
        frame.refuse(differs, "another source at its bus has another vm_pu.", "Give both the same.")
    if not source_pu:
        raise InputError(
            "the feeder has no source.", net.file, "Put an ext_grid in service, at a bus in service."
        )
    return source_pu, gen.only(~np.isin(buses.rows(gen), list(source_pu)))


def _upstream_grids(net: Net, buses: Busbars, count: int, notes: list[str]) -> Floats:
    """The short-circuit power and the R/X behind each bus; NaN where the file gives none."""
    grids, found = injections.connected(net, "ext_grid", buses), np.full((2, count), np.nan)
    rows, mva, r_over_x = (
        buses.rows(grids),
        grids.numbers("s_sc_max_mva", np.nan),
        grids.numbers("rx_max", np.nan),
    )
    # Converters write 0 where they know none.
    mva, r_over_x = np.where(mva > 0, mva, np.nan), np.where(r_over_x >= 0, r_over_x, np.nan)
    for row in np.unique(rows):
        found[:, row] = side_by_side(mva[rows == row], r_over_x[rows == row])
    machines = [
        frame for name in ("gen", "sgen", "motor") if len(frame := injections.connected(net, name, buses))
    ]
    if machines and np.isfinite(mva).any():
        notes.append(
            f"Not modelled: what {'; '.join(each.named for each in machines)} would feed into a short circuit."
        )
    return found


def _supplied(sections: Sections, count: int, sources: list[int]) -> Bools:
    groups = Groups(count)
    for one, other in zip(sections.start.tolist(), sections.end.tolist(), strict=True):
        groups.join(one, other)
    return np.isin([groups.find(bus) for bus in range(count)], [groups.find(bus) for bus in sources])


def _with_voltage_control(feeder: Feeder, net: Net, options: Options, gen: Frame, at: Ints) -> Feeder:
    if not len(gen):
        return feeder
    least, most = injections.reactive_limits_mvar(net, gen, options)
    limits_kvar = 1e3 * (least - options.delta), 1e3 * (most + options.delta)
    kvar = holding_voltages(feeder, feeder.positions(at), gen.positive("vm_pu"), *limits_kvar)
    limited = ", as far as the reactive limits allow," * options.enforce_q_lims
    remedy = "Check its vm_pu and the units of the loads, or replace it with an sgen."
    gen.refuse(np.isnan(kvar[:1]), "no reactive power holds its voltage.", remedy)
    note = (
        f"Not modelled: the voltage control of {gen.named}. The {kvar.sum():,.1f} kvar that hold the voltage at "
        f"nominal load{limited} stay the same in every hour and plan."
    )
    return replace(feeder, gen_kvar=feeder.gen_kvar + kvar, notes=(*feeder.notes, note))


def _not_modelled(net: Net) -> list[str]:
    unknown = [running for frame in net.other_tables(_KNOWN) if len(running := frame.running())]
    tables = (net.table(name) for name in ("bus", "ext_grid", *_BRANCHES, *injections.TABLES))
    idle = [out for frame in tables if len(out := frame.only(~frame.flags("in_service", default=True)))]
    openings = {"Not modelled, and left out": unknown, "Out of service": idle}
    return [
        f"{text}: {'; '.join(each.named for each in frames)}." for text, frames in openings.items() if frames
    ]
