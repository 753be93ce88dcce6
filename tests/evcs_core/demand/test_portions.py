import numpy as np
import pytest
from studies import model_of

from evcs_core.demand.portions import portions


@pytest.mark.parametrize("seed", range(5))
def test_every_channel_is_served_once_and_every_station_gets_its_share(seed):
    rng = np.random.default_rng(seed)
    wanted, drawn = rng.random((20, rng.integers(2, 7))), rng.dirichlet(np.ones(rng.integers(1, 7)))
    wanted[::2, 0] = 0
    wanted /= wanted.sum(axis=1, keepdims=True)
    for share, station, channel, part in zip(wanted, *portions(wanted, drawn), strict=True):
        assert np.bincount(channel, part) == pytest.approx(1)
        assert np.bincount(station, part * drawn[channel]) == pytest.approx(share)


def test_ports_for_another_share_are_those_of_a_station_that_is_drawn_with_it():
    pooled = model_of("study=stations_and_pv dg.count=0 stations.shares=chosen").scenarios
    for count in (1, 2, 5):
        own = model_of(f"study=stations_and_pv dg.count=0 stations.count={count}").scenarios
        assert abs(pooled.ports_for(own.share)[0] - own.ports_for(own.share)[0]) <= 1
