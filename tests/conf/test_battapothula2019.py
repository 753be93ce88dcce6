import moocore
import numpy as np
import pytest
from studies import evaluated, impedance_matrix_flow, model_of, solved, study_of

STUDY = "study=battapothula2019"
CASE_3_PLAN = "kind,bus,ports,kw\n" + "".join(
    f"station,{bus},{ports},\n"
    for bus, ports in zip((61, 108, 103, 57, 80, 98), (14, 6, 2, 6, 6, 1), strict=True)
)


def test_the_zones_hold_1632_vehicles_and_35_connectors_cost_what_equation_2_gives(tmp_path):
    assert model_of(STUDY).access.weight.sum() == 1632
    assert evaluated(STUDY, tmp_path, CASE_3_PLAN).metrics["investment_cost"] == pytest.approx(
        2_049_990.72, abs=0.005
    )


@pytest.mark.parametrize(("kw_per_mw", "v_min_pu"), [(0, 0.869), (1000, 0.877), (10_000, 0.916)])
def test_the_papers_dg_sizes_make_sense_only_ten_times_larger(kw_per_mw, v_min_pu, tmp_path):
    sizes = {37: 0.2, 42: 0.1996, 74: 0.1982, 111: 0.1896}
    plan = "kind,bus,kw\n" + "".join(f"dg,{bus},{mw * kw_per_mw}\n" for bus, mw in sizes.items())
    assert evaluated(f"{STUDY} load=flat", tmp_path, plan).metrics["v_min_pu"] == pytest.approx(
        v_min_pu, abs=5e-4
    )


def test_ports_and_costs_follow_from_the_vehicles_nearest_to_each_station(tmp_path):
    plan = "kind,bus,kw\nstation,13,\nstation,57,\nstation,103,\ndg,74,1000"
    outcome, model = evaluated(STUDY, tmp_path, plan), model_of(STUDY)
    km = model.access.distance_km[outcome.plan.site[0, :3]]
    vehicles = np.bincount(km.argmin(axis=0), model.access.weight)
    assert outcome.plan.ports[0, :3].tolist() == np.ceil(vehicles * 35 / 1632).tolist()

    charges_a_day, metrics = 0.214446, outcome.metrics
    driven_km = 365 * charges_a_day * model.access.weight @ km.min(axis=0)
    assert metrics["travel_energy_cost"] == pytest.approx(driven_km * 0.142 * 0.0877, rel=1e-6)
    running = sum(0.037 * 8760 * (1.09 / 1.125) ** year for year in range(1, 6))
    assert metrics["dg_cost"] == pytest.approx(1000 * (320 + running))
    hourly_kw = outcome.station_kw
    assert 24 * outcome.hour_weight @ hourly_kw == pytest.approx(vehicles * charges_a_day * 96, rel=0.01)

    factor = outcome.background_kw[:, None] / model.feeder.p_kw.sum()
    p_kw = factor * model.feeder.p_kw
    p_kw[:, outcome.plan.bus[0]] += np.c_[hourly_kw, np.full(96, -1000)]
    vm_pu, loss_kw = impedance_matrix_flow(model.feeder, p_kw, factor * model.feeder.q_kvar)
    assert metrics["loss_cost"] == pytest.approx(8760 * 0.0877 * outcome.hour_weight @ loss_kw, rel=1e-6)
    assert metrics["max_voltage_deviation_pu"] == pytest.approx(1 - vm_pu.min(), abs=1e-7)
    p_kw[:, outcome.plan.bus[0, :3]] -= hourly_kw
    added_kw = loss_kw - impedance_matrix_flow(model.feeder, p_kw, factor * model.feeder.q_kvar)[1]
    assert metrics["added_loss_kwh"] == pytest.approx(24 * outcome.hour_weight @ added_kw, rel=1e-5)
    yearly = metrics["loss_cost"] + metrics["travel_energy_cost"]
    assert metrics["total_cost"] == pytest.approx(
        metrics["investment_cost"] + metrics["dg_cost"] + 5 * yearly
    )


def test_the_joint_front_is_no_worse_than_the_sequential_one_which_beats_stations_alone():
    (alone, _), (_, in_turn), (_, at_once) = (
        solved(f"{STUDY} case={case} optimizer.max_work=1e9") for case in (3, 6, 10)
    )
    fronts = in_turn["lower"].value, at_once["joint"].value
    low, high = np.vstack(fronts).min(axis=0), np.vstack(fronts).max(axis=0)
    sequential, joint = (
        moocore.hypervolume((front - low) / (high - low), ref=np.full(3, 1.1)) for front in fronts
    )
    assert joint >= sequential
    assert (
        (fronts[0][:, 1:] < [alone.metrics["max_voltage_deviation_pu"], alone.metrics["loss_cost"]])
        .all(axis=1)
        .any()
    )


def test_a_search_for_the_least_added_loss_finds_the_stations_of_least_loss():
    added, total = (
        solved(f"{STUDY} case=1 stations.count=2 layers.upper.objectives=[{name}]")[0]
        for name in ("added_loss_kwh", "energy_loss_kwh")
    )
    assert added.plan.bus.tolist() == total.plan.bus.tolist()
    rise_kwh = total.metrics["energy_loss_kwh"] - total.baseline["energy_loss_kwh"]
    assert added.metrics["added_loss_kwh"] == pytest.approx(rise_kwh)


def test_a_choice_of_layers_wins_over_the_cases():
    assert [*study_of(STUDY).searches] == ["joint"]
    assert [*study_of(f"{STUDY} layers=sequential").searches] == ["upper", "lower"]
