"""Branches that run side by side become one, which leaves every voltage and the loss as they were."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Labels
from ..errors import InputError, listing
from .short_circuit import side_by_side

_SAME = 1e-9


class Groups:
    """Disjoint sets of buses."""

    def __init__(self, count: int) -> None:
        self._above = list(range(count))

    def find(self, bus: int) -> int:
        above = self._above
        while above[bus] != bus:
            above[bus] = above[above[bus]]
            bus = above[bus]
        return bus

    def join(self, one: int, other: int) -> bool:
        """Whether the two were apart."""
        one, other = self.find(one), self.find(other)
        self._above[one] = other
        return one != other


@dataclass(frozen=True, eq=False)
class Wiring:
    """The columns of a feeder in the making, which `merge_parallel` changes in place."""

    feeder_name: str
    ids: Labels
    base_kva: float
    buses: dict[str, Floats]
    start: Ints
    end: Ints
    branches: dict[str, Floats]
    shift_degree: Floats
    places: Labels

    def name(self, row: int) -> str:
        return f"{self.ids[self.start[row]]}–{self.ids[self.end[row]]}"


def merge_parallel(wiring: Wiring) -> tuple[Bools, list[str]]:
    """Which branches remain, and notes. Buses joined by couplers (branches of no impedance) count as one.

    Of several sources on one busbar, the first stands for all.
    """
    branches, start, end = wiring.branches, wiring.start, wiring.end
    coupler = (branches["r_pu"] == 0) & (branches["x_pu"] == 0) & (branches["tap"] == 1) & (start != end)
    coupler &= (branches["b_pu"] == 0) & (branches["g_pu"] == 0)
    kept, groups = np.ones(start.size, dtype=bool), Groups(wiring.ids.size)
    for row in np.flatnonzero(coupler).tolist():
        kept[row] = groups.join(int(start[row]), int(end[row]))
    busbar = np.array([groups.find(bus) for bus in range(wiring.ids.size)], dtype=np.int64)
    pair = np.sort([busbar[start], busbar[end]], axis=0)
    # A branch of no impedance has no admittance to add, so beside another it stays a loop.
    mergeable = np.flatnonzero((pair[0] != pair[1]) & (np.hypot(branches["r_pu"], branches["x_pu"]) > 0))
    key = pair[0, mergeable] * busbar.size + pair[1, mergeable]
    keys, counts = np.unique(key, return_counts=True)

    merged, circulating, rerouted = [], [], busbar[start[~kept]].tolist()
    for rows in sorted((mergeable[key == shared] for shared in keys[counts > 1]), key=min):
        if _merge(wiring, rows, turned=busbar[start[rows]] != busbar[start[rows[0]]]):
            circulating.append(wiring.name(rows[0]))
        merged.append(f"{wiring.name(rows[0])} ({rows.size})")
        kept[rows[1:]] = False
        rerouted += busbar[np.setdiff1d([start[rows], end[rows]], [start[rows[0]], end[rows[0]]])].tolist()
    notes = [f"Merged parallel branches: {listing(merged)}."] if merged else []
    sources = np.flatnonzero(wiring.buses["source_pu"])
    for shared in np.flatnonzero(np.bincount(busbar[sources]) > 1).tolist():
        notes.append(_merge_sources(wiring, sources[busbar[sources] == shared]))
        rerouted.append(shared)
    unrated = coupler & np.isin(busbar[start], rerouted)
    if circulating:
        notes.append(
            f"The parallel transformers {listing(circulating)} have different taps. The current that "
            "circulates between them counts in the loss, and is taken off their rating."
        )
    if (lost := np.flatnonzero(unrated & (branches["rating_a"] + branches["rating_kva"] > 0))).size:
        notes.append(
            f"Ignored the ratings of couplers in parallel paths: {listing(map(wiring.name, lost.tolist()))}."
        )
        branches["rating_a"][lost] = branches["rating_kva"][lost] = 0
    return kept, notes


def _merge_sources(wiring: Wiring, sources: Ints) -> str:
    v_pu, mva, r_over_x = (wiring.buses[name] for name in ("source_pu", "source_mva", "source_r_over_x"))
    named = listing(wiring.ids[sources])
    if np.ptp(v_pu[sources]) > _SAME:
        cause = f"the sources at buses {named} are joined without impedance, but set to different voltages."
        raise InputError(
            cause, wiring.feeder_name, "Give them the same voltage, or open the switch between them."
        )
    first, others = sources[0], sources[1:]
    mva[first], r_over_x[first] = side_by_side(mva[sources], r_over_x[sources])
    v_pu[others], mva[others], r_over_x[others] = 0, np.nan, np.nan
    return f"The sources at buses {named} feed one busbar, and count as one at bus {wiring.ids[first]}."


def _merge(wiring: Wiring, rows: Ints, turned: Bools) -> bool:
    """Write the equivalent of `rows` into the first of them, and say whether their taps differ."""
    branches, first = wiring.branches, rows[0]
    own = {name: column[rows] for name, column in branches.items()}
    shift = np.exp(1j * np.radians(wiring.shift_degree[rows]) * np.where(turned, -1, 1))
    for row in rows[np.abs(shift - shift[0]) > 1e-6][:1]:
        raise InputError(
            f"branch {wiring.name(row)} closes a loop with a parallel one of another phase shift.",
            str(wiring.places[row]),
            "Give both the same shift, or take one out of service.",
        )
    referred = np.where(turned, own["tap"] ** 2, 1.0)
    taps = np.where(turned, 1 / own["tap"], own["tap"])
    series = 1 / ((own["r_pu"] + 1j * own["x_pu"]) * referred)
    shunt = (own["g_pu"] + 1j * own["b_pu"]) / referred
    if abs((series / taps).sum()) < _SAME * np.abs(series).max():
        cause = f"the impedances of the parallel branches {wiring.name(first)} cancel."
        raise InputError(cause, str(wiring.places[first]), "Check the sign of each reactance.")
    differ = bool(np.ptp(taps) > _SAME)
    tap = abs(series.sum() / (series / taps).sum()) if differ else taps[0]
    total = tap * (series / taps).sum()
    if differ:  # what one π section cannot hold of the summed admittance matrices stays at the buses
        at_start = ((series + shunt / 2) / taps**2).sum() - (total + shunt.sum() / 2) / tap**2
        for bus, rest in ((wiring.start[first], at_start), (wiring.end[first], series.sum() - total)):
            wiring.buses["no_load_kw"][bus] += rest.real * wiring.base_kva
            wiring.buses["shunt_kvar"][bus] += rest.imag * wiring.base_kva

    # The bundle is full when its first member is, at that member's share of the flow.
    share = np.abs(series / series.sum())
    circulating_kva = np.abs(series * (tap / taps - 1)) * wiring.base_kva
    kv = wiring.buses["base_kv"][wiring.end[rows]]
    kva_per_a = np.sqrt(3) * np.where(kv > 0, kv, 1.0)
    for name, kva_each in (("rating_kva", np.ones(rows.size)), ("rating_a", kva_per_a)):
        rated, spare_kva = own[name] > 0, own[name] * kva_each - circulating_kva
        for row in rows[rated & (spare_kva <= 0)][:1]:
            cause = f"the taps of the parallel transformers {wiring.name(row)} differ enough to overload one."
            raise InputError(cause, str(wiring.places[row]), "Give them the same tap, or take one out.")
        branches[name][first] = (spare_kva / share)[rated].min() / kva_each[0] if rated.any() else 0.0
    branches["r_pu"][first], branches["x_pu"][first] = (1 / total).real, (1 / total).imag
    branches["g_pu"][first], branches["b_pu"][first] = shunt.sum().real, shunt.sum().imag
    branches["tap"][first], branches["length_km"][first] = tap, np.fmax.reduce(own["length_km"])
    return differ
