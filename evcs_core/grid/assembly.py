"""The door through which every feeder comes: named checks, each naming the offender and the remedy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints, Labels
from ..errors import InputError, listing
from .feeder import Feeder
from .parallel import Groups, Wiring, merge_parallel

_NOT_NEGATIVE = ("base_kv", "rating_kva", "rating_a", "tap", "length_km", "source_mva", "source_r_over_x")
_MAY_BE_UNKNOWN = ("length_km", "x", "y", "source_mva", "source_r_over_x")


def make_feeder(
    *,
    name: str,
    base_kva: float,
    bus_ids: ArrayLike,
    p_kw: ArrayLike,
    q_kvar: ArrayLike,
    sources: Mapping[Any, float],
    from_bus: ArrayLike,
    to_bus: ArrayLike,
    r_pu: ArrayLike,
    x_pu: ArrayLike,
    b_pu: ArrayLike = 0.0,
    g_pu: ArrayLike = 0.0,
    tap: ArrayLike = 1.0,
    shift_degree: ArrayLike = 0.0,
    rating_kva: ArrayLike = 0.0,
    rating_a: ArrayLike = 0.0,
    in_service: ArrayLike = True,
    base_kv: ArrayLike = 0.0,
    gen_kw: ArrayLike = 0.0,
    gen_kvar: ArrayLike = 0.0,
    shunt_kw: ArrayLike = 0.0,
    shunt_kvar: ArrayLike = 0.0,
    no_load_kw: ArrayLike = 0.0,
    length_km: ArrayLike = np.nan,
    x: ArrayLike = np.nan,
    y: ArrayLike = np.nan,
    source_mva: ArrayLike = np.nan,
    source_r_over_x: ArrayLike = np.nan,
    geographic: bool = False,
    notes: Sequence[str] = (),
    bus_places: Sequence[str] = (),
    branch_places: Sequence[str] = (),
) -> Feeder:
    """Check a bus table and a branch table, and make a `Feeder` of them (see there for the columns).

    `sources` maps a bus id to its voltage in p.u.; `from_bus` and `to_bus` hold ids too. A single number
    stands for a whole column. The places ("grid.m, line 12"), one for each row, go into error messages.
    Parallel branches are merged; a phase shift matters only in that theirs must agree. So are sources
    that are joined by branches of no impedance.
    """
    ids = _labels(bus_ids)
    ends = _labels(from_bus), _labels(to_bus)
    at_bus = np.array(list(bus_places) or [f"{name}, bus row {row + 1}" for row in range(ids.size)])
    at_branch = np.array(
        list(branch_places) or [f"{name}, branch row {row + 1}" for row in range(ends[0].size)]
    )
    if not (np.isfinite(base_kva) and base_kva > 0):
        raise InputError(f"the base power is {base_kva} kVA.", name, "Give a positive base power.")

    position = _distinct(ids, at_bus)
    closed = np.broadcast_to(np.asarray(in_service, dtype=bool), ends[0].shape)
    start, end = (_positions(buses[closed], position, at_branch[closed]) for buses in ends)
    buses = _columns(
        np.ones(ids.size, dtype=bool), at_bus, p_kw=p_kw, q_kvar=q_kvar, base_kv=base_kv, gen_kw=gen_kw,
        gen_kvar=gen_kvar, shunt_kw=shunt_kw, shunt_kvar=shunt_kvar, no_load_kw=no_load_kw, x=x, y=y,
        source_mva=source_mva, source_r_over_x=source_r_over_x,
    )  # fmt: skip
    branches = _columns(
        closed, at_branch, r_pu=r_pu, x_pu=x_pu, b_pu=b_pu, tap=tap, rating_kva=rating_kva, rating_a=rating_a,
        length_km=length_km, g_pu=g_pu, shift_degree=shift_degree,
    )  # fmt: skip
    branches["tap"] = np.where(branches["tap"] == 0, 1.0, branches["tap"])
    buses["source_pu"] = _set_points(sources, position, name)
    shift, at_branch = branches.pop("shift_degree"), at_branch[closed]
    kept, merges = merge_parallel(Wiring(name, ids, base_kva, buses, start, end, branches, shift, at_branch))
    start, end, branches = start[kept], end[kept], {key: column[kept] for key, column in branches.items()}
    _check_radial(ids, buses["source_pu"] > 0, start, end, at_bus, at_branch[kept])
    return Feeder(
        name, float(base_kva), ids, from_bus=start, to_bus=end, notes=(*notes, *merges),
        geographic=geographic, **buses, **branches,
    )  # fmt: skip


def _labels(values: ArrayLike) -> Labels:
    labels = np.atleast_1d(np.asarray(values))
    whole = labels.dtype.kind in "iu" or (
        labels.dtype.kind == "f" and np.isfinite(labels).all() and (labels == np.round(labels)).all()
    )
    return labels.astype(np.int64 if whole else str)


def _distinct(ids: Labels, places: Labels) -> dict[str, int]:
    position: dict[str, int] = {}
    for row, bus in enumerate(map(str, ids.tolist())):
        if position.setdefault(bus, row) != row:
            raise InputError(
                f"duplicate bus id {bus}; it is also at {places[position[bus]]}.",
                str(places[row]),
                "Give every bus its own id.",
            )
    return position


def _positions(buses: Labels, position: Mapping[str, int], places: Labels) -> Ints:
    found = np.array([position.get(str(bus), -1) for bus in buses.tolist()], dtype=np.int64)
    for row in np.flatnonzero(found < 0)[:1]:
        raise InputError(
            f"the branch ends at bus {buses[row]}, which is not in the bus table.",
            str(places[row]),
            "Add the bus, or correct the branch.",
        )
    return found


def _columns(kept: Bools, places: Labels, **given: ArrayLike) -> dict[str, Floats]:
    columns = {}
    for name, values in given.items():
        column = np.asarray(values, dtype=float)
        if column.ndim and column.shape != kept.shape:
            raise InputError(f"{column.size} values for {kept.size} rows.", name, "Give one for each row.")
        column = np.broadcast_to(column, kept.shape)
        signed = name not in _NOT_NEGATIVE
        no_number = np.isinf(column) if name in _MAY_BE_UNKNOWN else ~np.isfinite(column)
        for row in np.flatnonzero(kept & (no_number | ((column < 0) & (not signed))))[:1]:
            shown = "NaN" if np.isnan(column[row]) else column[row]
            remedy = "Give a finite number." if signed else "Give a finite number that is not negative."
            raise InputError(f"{name} is {shown}.", str(places[row]), remedy)
        columns[name] = column[kept]
    return columns


def _set_points(sources: Mapping[Any, float], position: Mapping[str, int], name: str) -> Floats:
    if not sources:
        raise InputError(
            "the feeder has no source.", name, "Mark the substation's bus as the source (type 3 in MATPOWER)."
        )
    source_pu = np.zeros(len(position))
    for bus, v_pu in zip(_labels(list(sources)).tolist(), sources.values(), strict=True):
        if str(bus) not in position:
            raise InputError(
                f"source {bus} is not in the bus table.", name, "Name one of the feeder's buses."
            )
        if not 0.5 <= v_pu <= 1.5:
            raise InputError(
                f"source {bus} is set to {v_pu} p.u.", name, "Give a voltage near 1, in per unit."
            )
        source_pu[position[str(bus)]] = v_pu
    return source_pu


def _check_radial(
    ids: Labels, is_source: Bools, start: Ints, end: Ints, at_bus: Labels, at_branch: Labels
) -> None:
    """Join buses branch by branch, so that the branch blamed for a loop is the last listed: usually a tie."""
    grid = ids.size  # one extra node joins all sources
    groups = Groups(grid + 1)
    for source in np.flatnonzero(is_source).tolist():
        groups.join(source, grid)
    pairs = list(zip(start.tolist(), end.tolist(), strict=True))
    if loops := [row for row, pair in enumerate(pairs) if not groups.join(*pair)]:
        row, (one, other) = loops[0], pairs[loops[0]]
        path = _path(one, other, start[:row], end[:row], is_source)
        names = [str(ids[bus]) if bus < grid else "the upstream grid" for bus in [*path, path[0]]]
        shown = names if len(names) <= 12 else [*names[:5], "…", *names[-5:]]
        others = listing(f"{ids[start[at]]}–{ids[end[at]]}" for at in loops[1:])
        raise InputError(
            f"branch {ids[one]}–{ids[other]} closes a loop ({' → '.join(shown)}).",
            str(at_branch[row]),
            "The network is meshed, and feeders must be radial. Take one branch of the loop out of service "
            "(in_service or status 0)." + f" Further loops are closed by {others}." * bool(others),
        )
    if island := [bus for bus in range(grid) if groups.find(bus) != groups.find(grid)]:
        raise InputError(
            f"no source reaches bus {listing(ids[island])}: an island.",
            str(at_bus[island[0]]),
            "Put a branch to it in service, or remove its buses.",
        )


def _path(one: int, other: int, start: Ints, end: Ints, is_source: Bools) -> list[int]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    roots, grid = np.flatnonzero(is_source), is_source.size
    ends = np.r_[start, roots], np.r_[end, np.full(roots.size, grid)]
    graph = coo_array((np.ones(ends[0].size), ends), shape=(grid + 1, grid + 1)).tocsr()
    previous = breadth_first_order(graph, other, directed=False)[1]
    path = [one]
    while path[-1] != other:
        path.append(int(previous[path[-1]]))
    return path
