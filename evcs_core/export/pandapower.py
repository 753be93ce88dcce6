"""A snapshot as a pandapower network, which `runpp` solves to our figures with no arguments."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Bools, Ints
from ..errors import InputError
from ..siting.plans import STATION
from .snapshot import Snapshot

_F_HZ = 50.0
_LEAST_PU = 1e-7  # pandapower divides by reactances
_NO_RATING_KA = 99999.0
_HIGHEST_INDEX = 10_000_000  # pandapower makes arrays as long as the highest bus index


def write_pandapower(snapshot: Snapshot, path: Path) -> None:
    path.write_text(_library().to_json(to_net(snapshot)), encoding="utf-8")


def to_net(snapshot: Snapshot) -> Any:
    """A bus's name is its id, and so is its index wherever pandapower allows that."""
    pp, feeder = _library(), snapshot.feeder
    ids, kv = feeder.bus_ids, snapshot.base_kv
    usable = ids.dtype.kind == "i" and ids.min() >= 0 and ids.max() < _HIGHEST_INDEX
    index = np.asarray(ids if usable else np.arange(ids.size), dtype=np.int64)
    net = pp.create_empty_network(name=feeder.name, f_hz=_F_HZ, sn_mva=feeder.base_kva / 1e3)
    pp.create_buses(net, ids.size, kv, index=index, name=[str(bus) for bus in ids])
    points = zip(feeder.x.tolist(), feeder.y.tolist(), strict=True)
    net.bus["geo"] = [
        None if np.isnan(sum(at)) else json.dumps({"coordinates": at, "type": "Point"}) for at in points
    ]
    for source in np.flatnonzero(feeder.is_source):
        grid = {"s_sc_max_mva": feeder.source_mva[source], "rx_max": feeder.source_r_over_x[source]}
        pp.create_ext_grid(net, index[source], vm_pu=feeder.source_pu[source], **grid)

    def add(create: Any, at: Ints, kva: Any, name: Any) -> None:
        if at.size:
            create(net, index[at], p_mw=kva.real / 1e3, q_mvar=kva.imag / 1e3, name=name)

    def add_at_buses(create: Any, kva: Any, name: str) -> None:
        add(create, np.flatnonzero(kva), kva[kva != 0], name)

    add_at_buses(pp.create_loads, feeder.p_kw + 1j * feeder.q_kvar, "load")
    net.load["scaling"] = snapshot.load_factor
    add_at_buses(pp.create_sgens, feeder.gen_kw + 1j * feeder.gen_kvar, "existing generation")
    # A planned capacitor gives its kvar at any voltage, which a shunt would not.
    station, kva, names = snapshot.kind == STATION, snapshot.kw + 1j * snapshot.kvar, np.array(snapshot.name)
    add(pp.create_loads, snapshot.bus[station], kva[station], names[station].tolist())
    add(pp.create_sgens, snapshot.bus[~station], 0 - kva[~station], names[~station].tolist())

    start, end, series = feeder.from_bus, feeder.to_bus, feeder.r_pu + 1j * feeder.x_pu
    transformer = (feeder.tap != 1) | (kv[start] != kv[end])
    switch = ~transformer & (series == 0) & (feeder.b_pu == 0) & (feeder.g_pu == 0)
    series = np.where(
        series.imag == 0, series + 1j * _LEAST_PU * np.where(series == 0, 1, abs(series)), series
    )
    rating_ka = snapshot.rating_kva / (np.sqrt(3) * kv[end]) / 1e3
    if switch.any():
        in_ka = np.where(rating_ka > 0, rating_ka, np.nan)[switch]
        pp.create_switches(net, index[start[switch]], index[end[switch]], "b", in_ka=in_ka)
    if (line := ~transformer & ~switch).any():
        km, base_ohm = (
            np.where(feeder.length_km > 0, feeder.length_km, 1.0),
            1e3 * kv[end] ** 2 / feeder.base_kva,
        )
        columns = {
            "from_buses": index[start], "to_buses": index[end], "length_km": km,
            "r_ohm_per_km": series.real * base_ohm / km, "x_ohm_per_km": series.imag * base_ohm / km,
            "c_nf_per_km": 1e9 * feeder.b_pu / base_ohm / km / (2 * np.pi * _F_HZ),
            "g_us_per_km": 1e6 * feeder.g_pu / base_ohm / km,
            "max_i_ka": np.where(rating_ka > 0, rating_ka, _NO_RATING_KA),
        }  # fmt: skip
        pp.create_lines_from_parameters(net, **{name: column[line] for name, column in columns.items()})
    columns, left_kva = _transformers(snapshot, index, series, transformer)
    if transformer.any():
        pp.create_transformers_from_parameters(net, **columns)
    if feeder.rating_kva[transformer].any() and not feeder.rating_a[transformer].any():
        pp.set_user_pf_options(net, trafo_loading="power")
    add_at_buses(pp.create_shunts, feeder.shunt_kw - 1j * feeder.shunt_kvar + left_kva.conj(), "shunt")
    add_at_buses(pp.create_shunts, feeder.no_load_kw + 0j, "no-load loss")
    return net


def _transformers(snapshot: Snapshot, index: Ints, series: Any, rows: Bools) -> tuple[dict[str, Any], Any]:
    """Their columns, as T sections; and by bus the admittance, in kVA, that no magnetising branch can hold."""
    feeder, kv = snapshot.feeder, snapshot.base_kv
    start, end, tap = feeder.from_bus, feeder.to_bus, feeder.tap
    half = (feeder.g_pu + 1j * feeder.b_pu) / 2
    magnetising = (half * (2 + series * half)).imag <= 1e-6 * abs(half)
    held = np.where(magnetising & (half.real >= 0), half, 0)
    left, left_kva = rows * (half - held) * feeder.base_kva, np.zeros(kv.size, complex)
    np.add.at(left_kva, np.r_[start, end], np.r_[left / tap**2, left])
    leakage, core_kva = 2 * series / (2 + series * held), held * (2 + series * held) * feeder.base_kva
    # A tap changer holds what the ratio differs from the rated one. Below that, the high side is full first.
    rated_tap = np.where(np.isnan(feeder.fault_tap), tap, feeder.fault_tap)
    tapped = tap / rated_tap
    rating_kva = snapshot.rating_kva / np.where(feeder.rating_a > 0, tapped.clip(max=1), 1)
    sn_kva = np.where(rating_kva > 0, rating_kva, feeder.base_kva)
    percent = 100 * leakage * sn_kva / feeder.base_kva
    columns = {
        "hv_buses": index[start], "lv_buses": index[end], "sn_mva": sn_kva / 1e3, "vn_hv_kv": kv[start] * rated_tap,
        "vn_lv_kv": kv[end], "vkr_percent": percent.real, "vk_percent": np.copysign(abs(percent), percent.imag),
        "pfe_kw": core_kva.real, "i0_percent": 100 * abs(core_kva) / sn_kva,
        "tap_pos": np.sign(tapped - 1), "tap_step_percent": 100 * abs(tapped - 1),
        "max_loading_percent": 100.0 * (rating_kva > 0),  # 0 is pandapower's "no limit"
    }  # fmt: skip
    changer = {"tap_side": "hv", "tap_neutral": 0, "tap_min": -1, "tap_max": 1, "tap_changer_type": "Ratio"}
    return {name: column[rows] for name, column in columns.items()} | changer, left_kva


def _library() -> Any:
    try:
        import pandapower
    except ImportError:
        remedy = "Install it with pip install 'evcs-planner[pandapower]', or export to a .m file."
        raise InputError("writing this format needs pandapower.", "evcs export", remedy) from None
    return pandapower
