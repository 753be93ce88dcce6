import numpy as np
import pytest
from studies import impedance_matrix_flow, model_of, solved

from evcs_core.siting.zones import cut_zones


@pytest.mark.parametrize("network", ["case28da", "case118zh"])
def test_any_feeder_gets_one_station_in_each_zone_and_less_loss_from_its_pv(network):
    overrides = f"study=stations_and_pv network={network} uncertainty=mean optimizer.max_work=3e8"
    (outcome, fronts), feeder = solved(overrides), model_of(overrides).feeder
    plan = outcome.plan
    assert sorted(cut_zones(feeder, 3)[plan.bus[0, plan.kind == "station"]]) == [0, 1, 2]
    assert outcome.metrics["energy_loss_kwh"] < fronts["upper"].value[:, 0].min()

    p_kw = np.tile(feeder.p_kw, (24, 1))
    p_kw[:, plan.bus[0, :3]] += outcome.station_kw
    p_kw[:, plan.bus[0, 3:]] -= outcome.pv_kw[:, None] / 3
    vm_pu, loss_kw = impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)
    assert outcome.metrics["energy_loss_kwh"] == pytest.approx(loss_kw.sum(), rel=1e-7)
    assert outcome.metrics["voltage_deviation_pu"] == pytest.approx(np.abs(1 - vm_pu).sum(), rel=1e-7)
    assert outcome.metrics["v_min_pu"] == pytest.approx(vm_pu.min(), abs=1e-8)
    assert "land_cost" not in outcome.metrics | outcome.baseline


def test_a_feeder_that_breaks_a_limit_by_itself_is_said_to():
    outcome = solved("study=stations_and_pv network=case118zh uncertainty=mean optimizer.max_work=3e8")[0]
    assert any(
        "With nothing built" in warning and "0.8688 p.u. at bus 77" in warning for warning in outcome.warnings
    )
    assert outcome.feasible
