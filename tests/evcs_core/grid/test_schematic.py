import numpy as np
import pytest
from studies import random_feeder

from evcs_core import load_network
from evcs_core.grid.schematic import schematic


def two_sources():
    branches = {
        "from_bus": [1, 2, 2, 5, 5],
        "to_bus": [2, 3, 4, 6, 7],
        "r_pu": [0.01] * 5,
        "x_pu": [0.01] * 5,
    }
    return random_feeder(0, 7, sources={1: 1.0, 5: 1.0}, **branches)


FEEDERS = {name: lambda name=name: load_network(name) for name in ("case69", "case118zh", "case1197")}
FEEDERS |= {f"random {seed}": lambda seed=seed: random_feeder(seed, 60) for seed in range(5)}


@pytest.mark.parametrize("make", [*FEEDERS.values(), two_sources], ids=[*FEEDERS, "two sources"])
def test_no_line_of_the_diagram_touches_another_bus_or_a_line_from_another_bus(make):
    feeder = make()
    column, row, parent = schematic(feeder)
    fed = np.flatnonzero(parent >= 0)
    assert {frozenset(ends) for ends in zip(fed, parent[fed], strict=True)} == {
        frozenset(ends) for ends in zip(feeder.from_bus, feeder.to_bus, strict=True)
    }
    assert (column[fed] == column[parent[fed]] + 1).all()
    owner = {cell: bus for bus, cell in enumerate(zip(column, row, strict=True))}
    assert len(owner) == feeder.bus_ids.size
    for bus, up in zip(fed, parent[fed], strict=True):
        for passed in range(min(row[bus], row[up]), max(row[bus], row[up]) + 1):
            assert owner.setdefault((column[up], passed), up) == up


def test_the_33_bus_feeder_is_drawn_as_baran_and_wu_draw_it_with_a_straight_trunk_of_18():
    column, row, _ = schematic(load_network("case33bw"))
    assert column[:18].tolist() == list(range(18))
    assert [np.unique(part).size for part in np.split(row, [18, 22, 25])] == [1, 1, 1, 1]
