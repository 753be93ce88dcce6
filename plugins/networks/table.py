"""Reads a bundled table: one row for each bus, with the branch that feeds it."""

from importlib.resources import files

import numpy as np

from evcs_core import Feeder, make_feeder


def load_table(name: str, base_kva: float) -> Feeder:
    """The feeder in `tables/NAME.csv`. Ohms are at the bus's own voltage; a bus fed from none is a source."""
    lines = (files(__package__) / "tables" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    buses = np.genfromtxt(lines, delimiter=",", names=True)
    is_source = np.isnan(buses["fed_from"])
    fed = buses[~is_source]
    base_ohm = 1e3 * fed["kv"] ** 2 / base_kva
    return make_feeder(
        name=name,
        base_kva=base_kva,
        bus_ids=buses["bus"],
        p_kw=buses["p_kw"],
        q_kvar=buses["q_kvar"],
        base_kv=buses["kv"],
        sources=dict.fromkeys(buses["bus"][is_source].tolist(), 1.0),
        from_bus=fed["fed_from"],
        to_bus=fed["bus"],
        r_pu=fed["r_ohm"] / base_ohm,
        x_pu=fed["x_ohm"] / base_ohm,
    )
