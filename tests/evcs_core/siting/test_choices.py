from itertools import combinations
from math import comb

import numpy as np
import pytest
from shared_files import matpower_case
from studies import random_feeder

from evcs_core import load_network
from evcs_core.siting.choices import all_choices, count_choices, decode_choices
from evcs_core.siting.zones import cut_zones


@pytest.mark.parametrize("seed", range(20))
def test_counting_listing_and_decoding_give_exactly_the_choices_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    group = np.unique(rng.integers(0, rng.integers(1, 12), 7), return_inverse=True)[1]
    count = rng.integers(1, min(4, group.max() + 1) + 1)
    expected = [pick for pick in combinations(range(7), count) if len(set(group[list(pick)])) == count]
    assert count_choices(group, count) == len(expected)
    assert sorted(map(tuple, all_choices(group, count).tolist())) == expected
    genes = np.vstack([rng.random((5000, count)), np.zeros(count), np.ones(count)])
    assert sorted({tuple(sorted(row)) for row in decode_choices(genes, group).tolist()}) == expected


def test_huge_spaces_are_counted_exactly():
    assert count_choices(np.arange(1196), 90) == comb(1196, 90)


@pytest.mark.parametrize("seed", range(10))
def test_zones_are_connected_and_each_has_a_bus_for_any_count(seed):
    feeder = random_feeder(seed, buses=14)
    for count in range(1, 14):
        zone = cut_zones(feeder, count)
        assert set(zone[~feeder.is_source]) == set(range(count))
        for number in range(1, count):
            entering = (zone[feeder.to_bus] == number) & (zone[feeder.from_bus] != number)
            assert len(set(feeder.from_bus[entering])) == 1


@pytest.mark.parametrize("name", ["case33bw", "case69", "case118zh", "case1197", "case533mt_hi"])
def test_three_zones_have_similar_load(name):
    feeder = load_network(matpower_case(name))
    load = np.bincount(cut_zones(feeder, 3), np.abs(feeder.p_kw))
    assert load.max() < 1.6 * load.min()
