from dataclasses import replace

import numpy as np
import pytest

from evcs_core import InputError, load_network
from evcs_core.grid.diagnosis import doubts
from evcs_core.limits.allowance import base_case

NAMES = ["case33bw", "case69", "case118zh"]


def scaled(feeder, factor, *columns):
    return replace(feeder, **{name: factor * getattr(feeder, name) for name in columns})


@pytest.mark.parametrize("name", NAMES)
def test_watts_given_as_kw_are_named(name):
    with pytest.raises(InputError, match=r"Most likely the loads .*watts given as kW"):
        base_case(scaled(load_network(name), 1e3, "p_kw", "q_kvar"), np.ones(1))


@pytest.mark.parametrize("name", NAMES)
def test_ohms_given_as_per_unit_are_named(name):
    feeder = load_network(name)
    with pytest.raises(InputError, match=r"Most likely the impedances are ohms given as p\.u\."):
        base_case(scaled(feeder, 1e3 * feeder.base_kv[0] ** 2 / feeder.base_kva, "r_pu", "x_pu"), np.ones(1))


@pytest.mark.parametrize("name", NAMES)
def test_megawatts_given_as_kw_raise_a_doubt_and_the_true_figures_none(name):
    assert not doubts(load_network(name))
    assert "MW given as kW" in doubts(scaled(load_network(name), 1e-3, "p_kw", "q_kvar"))[0]


def test_a_sound_feeder_under_too_great_a_scale_blames_the_scale():
    with pytest.raises(InputError, match=r"load\.scale"):
        base_case(load_network("case33bw"), np.array([50.0]))
