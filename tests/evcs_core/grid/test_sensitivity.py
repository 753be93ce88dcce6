import numpy as np
import pytest
from studies import random_feeder

from evcs_core import power_flow
from evcs_core.grid.sensitivity import load_sensitivities


@pytest.mark.parametrize("seed", range(3))
def test_sensitivities_are_the_finite_differences_of_the_power_flow(seed):
    shunts = {"shunt_kvar": np.r_[np.zeros(8), 80], "g_pu": 0.01 * seed}
    feeder = random_feeder(seed, tap=np.r_[0.97, np.ones(7)], **shunts)
    loads = np.array([feeder.p_kw, feeder.q_kvar])[:, None]
    found = load_sensitivities(feeder, *loads, power_flow(feeder, *loads).vm_pu)[:, :, 0]
    for part in range(2):
        step = np.eye(2)[part, :, None, None] * np.eye(9) / 2
        more, less = (power_flow(feeder, *(loads + sign * step), 1e-13) for sign in (1, -1))
        deviation = np.abs(1 - more.vm_pu).sum(axis=1) - np.abs(1 - less.vm_pu).sum(axis=1)
        assert found[0, part] == pytest.approx(more.loss_kw - less.loss_kw, rel=2e-3, abs=1e-9)
        assert found[1, part] == pytest.approx(deviation, rel=2e-3, abs=1e-9)
