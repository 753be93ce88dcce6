import numpy as np
import pytest
from shared_files import matpower_case

from evcs_core import load_network, power_flow
from evcs_core.registry import registry

NAMES = ["case28da", "case33bw", "case33mg", "case69", "case118zh", "case1197"]


@pytest.mark.parametrize("name", NAMES)
def test_a_bundled_feeder_has_the_figures_of_matpowers_file(name):
    ours, theirs = load_network(name), load_network(matpower_case(name))
    assert (ours.name, ours.base_kva) == (name, theirs.base_kva)
    assert ours.bus_ids.tolist() == theirs.bus_ids.tolist()
    for column in ("p_kw", "q_kvar", "gen_kw", "gen_kvar", "shunt_kw", "shunt_kvar", "base_kv", "source_pu"):
        np.testing.assert_allclose(getattr(ours, column), getattr(theirs, column), rtol=1e-11)
    for column in ("from_bus", "to_bus", "r_pu", "x_pu", "b_pu", "tap", "rating_kva", "rating_a"):
        by_bus = [getattr(feeder, column)[np.argsort(feeder.to_bus)] for feeder in (ours, theirs)]
        np.testing.assert_allclose(*by_bus, rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_a_bundled_feeders_summary_gives_its_size_and_load(name):
    feeder, summary = load_network(name), registry().get("network", name).summary
    assert summary.startswith(f"{feeder.bus_ids.size:,} buses")
    assert f" {feeder.p_kw.sum():,.0f} kW" in summary


def test_baran_and_wus_feeder_has_its_well_known_loss_and_lowest_voltage():
    flow = power_flow(load_network("case33bw"))
    assert flow.loss_kw[0] == pytest.approx(202.68, abs=0.005)
    assert flow.vm_pu.min() == pytest.approx(0.9131, abs=5e-5)
