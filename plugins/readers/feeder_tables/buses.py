"""The buses, from their own table or from a table of branches that carries the loads."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Bools, Floats, Texts
from evcs_core.errors import listing
from evcs_core.roads.positions import read_positions

from .figures import Figures

_SOURCE_WORDS = ("source", "slack", "swing", "ref", "reference", "substation")


@dataclass(frozen=True, eq=False)
class Buses:
    ids: Texts
    places: list[str]
    is_source: Bools
    source_pu: Floats
    base_kv: Floats
    """NaN where it is not given."""
    columns: dict[str, Any]
    """Further arguments of `make_feeder`."""
    out_of_service: Texts
    geographic: bool = False

    def as_listed(self, names: Texts) -> Texts:
        """The buses' own spelling of names that differ from one bus's only in letter case or kind of space."""

        def plain(name: str) -> str:
            return " ".join(name.casefold().split())

        ids = [*self.ids.tolist(), *self.out_of_service.tolist()]
        counts = Counter(map(plain, ids))
        spelling = {plain(bus): bus for bus in ids if counts[plain(bus)] == 1}
        return np.array([spelling.get(plain(name), name) for name in names.tolist()], dtype=str)


def listed_buses(figures: Figures, *, balance: bool) -> Buses:
    table = figures.table
    if not len(table):
        raise InputError("there are no buses.", table.source, "Give a row for each bus.")
    figures.require_balanced(balance=balance)
    ids, kept = figures.ids("bus"), figures.table.flags("bus_in_service", default=True)
    if not kept.all():
        figures.notes.append(f"Out of service, with its branches: bus {listing(ids[~kept])}.")
    is_source = figures.table.flags("source", default=False, yes=_SOURCE_WORDS)
    if table.has("bus_type"):
        kind = np.char.lower(table.texts("bus_type"))
        is_source = is_source if table.has("source") else np.isin(kind, (*_SOURCE_WORDS, "3"))  # as MATPOWER
        if (other := ~is_source & ~np.isin(kind, ("", "0", "1", "pq", "load"))).any():
            figures.notes.append(f"Took bus {listing(ids[other])} for a plain load bus, whatever its type.")
    positions = read_positions(table)
    columns = _loads(figures) | {name: figures.powers(name) for name in ("gen_kw", "gen_kvar", "shunt_kvar")}
    columns |= {"x": positions.x, "y": positions.y}
    return Buses(
        ids=ids[kept],
        places=[table.place(row) for row in np.flatnonzero(kept).tolist()],
        is_source=is_source[kept],
        source_pu=figures.numbers("source_pu", 1.0)[kept],
        base_kv=figures.numbers("base_kv", np.nan)[kept],
        columns={name: values[kept] for name, values in columns.items()},
        out_of_service=ids[~kept],
        geographic=positions.geographic,
    )


def buses_at_branch_ends(figures: Figures, start: Texts, end: Texts) -> Buses:
    """Each row's load and base voltage are those of its to bus, as papers print them."""
    ends = np.column_stack([start, end]).ravel()
    first = np.sort(np.unique(ends, return_index=True)[1])
    ids, order = ends[first], np.argsort(ends[first])
    at = order[np.searchsorted(ids, end, sorter=order)]
    loads, kv = _loads(figures), figures.numbers("base_kv", np.nan)
    loaded = (loads["p_kw"] != 0) | (loads["q_kvar"] != 0)
    twice = loaded & (np.bincount(at, loaded)[at] > 1)
    figures.table.refuse("to_bus", twice, "has a load in several rows", "Give each bus's load once.")
    base_kv = kv[first // 2]
    base_kv[at] = np.where(np.isnan(kv), base_kv[at], kv)
    places = [figures.table.place(row) for row in (first // 2).tolist()]
    columns = {name: np.bincount(at, values, ids.size) for name, values in loads.items()}
    return Buses(ids, places, np.zeros(ids.size, bool), np.ones(ids.size), base_kv, columns, ids[:0])


def _loads(figures: Figures) -> dict[str, Floats]:
    table, p_kw = figures.table, figures.powers("p_kw")
    if not table.has("power_factor"):
        if not table.has("q_kvar"):
            remedy = "Add q_kvar or power_factor, or name the column with +network.columns.q_kvar=HEADER."
            cause = f"there is no column for q_kvar. The headers are {listing(map(repr, table.headers), 40)}."
            raise InputError(cause, table.source, remedy)
        return {"p_kw": p_kw, "q_kvar": figures.powers("q_kvar")}
    stated = ~table.empty("q_kvar") if table.has("q_kvar") else np.zeros(len(table), bool)
    factor = np.where(stated | (p_kw == 0), 1.0, figures.numbers("power_factor", np.nan))
    table.refuse(
        "power_factor", ~((factor > 0) & (factor <= 1)), "is not in (0, 1]", "Give one such as 0.95."
    )
    return {
        "p_kw": p_kw,
        "q_kvar": np.where(stated, figures.powers("q_kvar"), p_kw * np.tan(np.arccos(factor))),
    }
