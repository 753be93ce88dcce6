import numpy as np
import pytest
from studies import evaluated, impedance_matrix_flow, model_of, solved, validated

from evcs_core.limits.headroom import headroom
from evcs_core.results.by_bus import by_bus

QUICK = "study=tripathy2023 optimizer.max_work=8e8 seasons=1 uncertainty.days=1000"


@pytest.mark.parametrize(
    ("network", "loss_kw", "vsi", "bus"),
    [("case28da", 68.82, 0.69323, 26), ("case69", 224.99, 0.68330, 65), ("case33bw", 202.68, 0.69511, 18)],
)
def test_case_1_is_the_feeder_as_it_is(network, loss_kw, vsi, bus):
    overrides = f"study=tripathy2023 case=1 network={network}"
    outcome, model = solved(overrides)[0], model_of(overrides)
    metrics, index = outcome.metrics, by_bus(model, outcome.plan).planned.vsi_min
    assert model.feeder.bus_ids[np.nanargmin(index)] == bus and np.nanmin(index) == pytest.approx(
        vsi, abs=5e-6
    )
    assert metrics["loss_kw"] == pytest.approx(loss_kw, abs=0.005)
    assert metrics["vsi_min"] == pytest.approx(vsi, abs=5e-6)
    assert (metrics["plri"], metrics["vdi"]) == pytest.approx((1, 1))


def test_the_papers_stations_at_their_rated_size_overload_its_feeder(tmp_path):
    plan = "kind,bus,kw\nstation,2,2110\nstation,4,1350\nstation,14,870"
    metrics = evaluated("study=tripathy2023 case=2 fleet=none", tmp_path, plan).metrics
    assert (round(metrics["loss_kw"]), round(metrics["v_min_pu"], 3)) == (859, 0.755)
    assert metrics["plri"] == pytest.approx(metrics["loss_kw"] / 68.82, rel=1e-4)


def test_stations_raise_both_indices_and_pv_lowers_them_below_the_base_case():
    stations, both = (solved(f"{QUICK} case={case}")[0] for case in (2, 3))
    for index in ("plri", "vdi"):
        assert both.metrics[index] < 1 < stations.metrics[index]
    assert both.feasible and both.share.sum() == pytest.approx(1) and both.share.min() >= 0.12 - 1e-9
    assert both.plan.kw[0, 3:].min() >= 100 and both.plan.kw[0, 3:].max() <= 1800


@pytest.mark.parametrize("optimizer", ["tlbo", "ga", "pso", "de"])
def test_each_optimizer_of_table_5_finds_the_one_generator_that_brute_force_does(optimizer):
    overrides = (
        "study=tripathy2023 network=case69 stations.count=0 dg.count=1 dg.technology=dispatchable fleet=none "
        f"optimizer={optimizer} optimizer.population=50 budget=5000"
    )
    feeder, metrics = model_of(overrides).feeder, solved(overrides)[0].metrics
    dg_kw = np.vstack([np.zeros(69), *(kw * np.eye(69)[1:] for kw in np.linspace(100, 1800, 18))])
    vm_pu, loss_kw = impedance_matrix_flow(feeder, feeder.p_kw - dg_kw, feeder.q_kvar)
    deviation = np.abs(1 - vm_pu).sum(axis=1)
    least = (loss_kw / loss_kw[0] + deviation / deviation[0]).min()  # Eq. 20
    assert metrics["plri"] + metrics["vdi"] == pytest.approx(least, rel=1e-3)


def test_chosen_shares_give_the_loss_of_stations_that_draw_their_own_vehicles():
    outcome, fresh = solved(f"{QUICK} case=2")[0], validated(f"{QUICK} case=2")
    base, at = outcome.baseline["loss_kw"], fresh.metric.tolist().index("loss_kw")
    assert outcome.metrics["loss_kw"] - base == pytest.approx(fresh.mean[at] - base, rel=0.01)


def test_the_greatest_penetration_is_where_a_fleet_of_that_size_starts_to_break_the_limits(tmp_path):
    overrides, plan = f"{QUICK} case=2 stations.shares=equal", "kind,bus\nstation,4\nstation,5\nstation,6"
    growth = headroom(model_of(overrides), evaluated(overrides, tmp_path, plan).plan, independent=True).growth
    below, above = (
        evaluated(f"{overrides} fleet.penetration={growth * factor}", tmp_path, plan).feasible
        for factor in (0.94, 1.06)
    )
    assert below and not above
