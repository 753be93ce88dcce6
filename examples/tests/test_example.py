import pytest
from evcs_example import CrossEntropy

import evcs_core


def test_the_optimizer_keeps_to_budget_bounds_and_seed():
    evcs_core.check_optimizer(CrossEntropy())


def test_a_village_of_one_load_loses_its_current_squared_times_the_resistance():
    feeder = evcs_core.load_network("village", buses=2, load_kw=100, spacing_km=1)
    flow = evcs_core.power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    assert flow.loss_kw[0] == pytest.approx((100**2 + 40**2) / 11**2 * 0.55 / 1e3, rel=2e-3)
