import numpy as np
import pytest
from studies import impedance_matrix_flow, random_feeder

from evcs_core import load_network, power_flow
from evcs_core.limits.hosting import hosting_capacity
from evcs_core.limits.settings import Limits


@pytest.mark.parametrize(
    ("network", "kw"),
    [("case33bw", {6: 831.5, 18: 160.7, 25: 2868.2, 33: 339.1}), ("case69", {27: 885.3, 61: 224.0})],
)
def test_the_reference_capacities_are_met(network, kw):
    feeder = load_network(network)
    found, at = hosting_capacity(feeder, Limits(), 1.0), feeder.positions(kw)
    assert found.kw[at] == pytest.approx(list(kw.values()), abs=0.1)
    assert set(found.limited_by[at]) == {"v_min"}
    assert (found.kw[0], found.limited_by[0]) == (np.inf, "none")


def test_pv_is_added_until_the_highest_voltage_is_at_its_limit():
    feeder = random_feeder(0)
    found = hosting_capacity(feeder, Limits(v_max=1.03), 0.5, "pv")
    vm_pu, _ = impedance_matrix_flow(feeder, (0.5 * feeder.p_kw - np.diag(found.kw))[1:], 0.5 * feeder.q_kvar)
    assert vm_pu.max(axis=1) == pytest.approx(1.03, abs=1e-6) and set(found.limited_by[1:]) == {"v_max"}


def test_a_rating_or_the_collapse_of_the_feeder_is_named_where_it_binds():
    feeder = random_feeder(0)
    rated = hosting_capacity(feeder, Limits(v_min=0.5, rating_kva=2000), 1.0)
    flow = power_flow(feeder, (feeder.p_kw + np.diag(rated.kw))[1:], feeder.q_kvar, branches=True)
    assert flow.branch_kva.max(axis=1) == pytest.approx(2000, abs=0.02) and set(rated.limited_by[1:]) == {
        "thermal"
    }
    assert set(hosting_capacity(feeder, Limits(v_min=0), 1.0).limited_by[1:]) == {"no_solution"}
