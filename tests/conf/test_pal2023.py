"""Values of Pal et al. (2023), recomputed with an independent solver."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from studies import buses, evaluated, model_of, solved, stations_at

from evcs_core.results.outcome import assess

PRINTED = pd.read_csv(
    Path(__file__).parents[2] / "benchmarks/paper_tables/printed/pal_tables_10_12.csv", index_col=[0, 1]
)
STATIONS = "kind,bus,kw\nstation,10,\nstation,23,\nstation,28,\n"
PV = "dg,16,10.46\ndg,17,10.46\ndg,18,10.46\n"
CASES = {
    1: ([2, 19, 20], None, 5163.365, 43.5304),
    2: ([2, 10, 28], 5128.0, 6016.923, 46.1456),
    3: ([14, 17, 21], 5153.2, 7738.516, 49.0844),
    4: ([14, 21, 28], 5135.8, 6242.164, 46.6726),
    5: ([10, 21, 28], 5129.9, 6069.316, 46.2359),
    6: ([10, 23, 28], 5135.9, 6153.188, 46.3993),
}


def test_the_default_study_proves_the_papers_two_layer_plan():
    outcome, fronts = solved()
    assert (buses("", "station"), buses("", "dg")) == ([10, 23, 28], [16, 17, 18])
    assert [(front.evaluations, front.exhaustive) for front in fronts.values()] == [(336, True), (4960, True)]
    assert outcome.feasible
    assert outcome.plan.kw[0].tolist() == [133] * 3 + [10.46] * 3
    assert outcome.plan.ports[0].tolist() == [7, 7, 7, 0, 0, 0]


def test_the_feeder_alone_has_the_known_loss_and_deviation():
    baseline = solved()[0].baseline
    assert baseline["energy_loss_kwh"] == pytest.approx(5063.96, abs=0.005)
    assert baseline["voltage_deviation_pu"] == pytest.approx(43.308, abs=0.0005)
    assert not [name for name in baseline if name.endswith("_sd")]


@pytest.mark.parametrize("case", CASES)
def test_each_case_gives_the_papers_buses_and_the_recomputed_loss(case):
    sites, loss_kwh, _, _ = CASES[case]
    overrides = f"case={case} limits.enforce=false"
    assert buses(overrides, "station") == sites
    assert loss_kwh is None or solved(overrides)[0].metrics["energy_loss_kwh"] == pytest.approx(
        loss_kwh, abs=1
    )


@pytest.mark.parametrize("case", CASES)
def test_the_block_load_gives_the_recomputed_tables(case):
    sites, _, loss_kwh, deviation_pu = CASES[case]
    model = model_of("case=6 fleet=block")
    metrics = assess(model, stations_at(model, sites), {}).metrics
    assert metrics["energy_loss_kwh"] == pytest.approx(loss_kwh, abs=0.001)
    assert metrics["voltage_deviation_pu"] == pytest.approx(deviation_pu, abs=0.0001)


def test_case_6_has_the_papers_land_cost_and_weightage_and_the_recomputed_added_loss():
    outcome = solved("case=6")[0]
    assert buses("case=6", "station") == [10, 23, 28]
    assert (outcome.metrics["land_cost"], outcome.metrics["weightage"]) == (143019.8, 2.5)
    assert outcome.metrics["energy_loss_kwh"] - outcome.baseline["energy_loss_kwh"] == pytest.approx(
        71.9, abs=0.3
    )
    assert outcome.metrics["energy_loss_kwh_sd"] == pytest.approx(5.2, abs=0.2)
    assert outcome.station_kw.sum() == pytest.approx(790, abs=5)


def test_scaling_by_the_front_moves_one_station_of_case_6():
    assert buses("case=6 selection.bounds=front limits.enforce=false", "station") == [10, 21, 28]


def test_the_block_load_that_gives_the_papers_losses_does_not_give_its_buses():
    assert buses("case=6 fleet=block limits.enforce=false", "station") == [12, 23, 28]


@pytest.mark.parametrize(("sevenths", "percent"), list(enumerate([15, 30, 45, 60, 75, 90, 100], start=1)))
def test_sevenths_of_the_block_load_give_the_rows_of_tables_10_and_11(sevenths, percent, tmp_path):
    overrides = f"fleet=block fleet.penetration={sevenths / 7} uncertainty=mean"
    # The paper's sun is not published, and its PV saves about 10 kWh a day more than ours.
    for table, plan, kwh, pu in ((10, STATIONS, 2, 0.007), (11, STATIONS + PV, 12, 0.05)):
        metrics, theirs = evaluated(overrides, tmp_path, plan).metrics, PRINTED.loc[table, percent]
        assert metrics["energy_loss_kwh"] == pytest.approx(theirs.energy_loss_kwh, abs=kwh)
        assert metrics["voltage_deviation_pu"] == pytest.approx(theirs.voltage_deviation_pu, abs=pu)


def test_case_7_is_the_same_without_limits():
    overrides = "limits.enforce=false"
    assert (buses(overrides, "station"), buses(overrides, "dg")) == ([10, 23, 28], [16, 17, 18])


def test_the_plan_of_case_3_breaks_the_voltage_limit_every_day():
    model = model_of("case=3")
    plan, days = stations_at(model, [14, 17, 21]), model.scenarios.stress.swapaxes(0, 1)
    lowest = model.flow(plan, days.reshape(-1, days.shape[2])).vm_pu.reshape(len(days), -1).min(axis=1)
    assert np.mean(lowest < 0.9) > 0.99
    assert not assess(model, plan, {}).feasible
    assert buses("case=3", "station") != [14, 17, 21]
    assert solved("case=3")[0].feasible


def test_all_stations_at_their_rating_dip_below_the_limit_and_a_warning_says_so():
    outcome = solved("case=6")[0]
    assert outcome.metrics["v_min_at_rating_pu"] == pytest.approx(0.895, abs=0.0005)
    assert any("every station at its rating" in warning for warning in outcome.warnings)


def test_penetration_scales_the_fleet():
    outcome = solved("case=6 fleet.penetration=0.15")[0]
    assert outcome.station_kw.sum() == pytest.approx(0.15 * 790, rel=0.015)
    assert buses("case=6 fleet.penetration=0.15", "station") == [10, 23, 28]


@pytest.mark.parametrize(
    "choice",
    [
        "optimizer=de",
        "optimizer=hho",
        "optimizer=exhaustive",
        "uncertainty=mean",
        "uncertainty=pem_correlated finalists=16",
        "uncertainty=monte_carlo uncertainty.days=50 finalists=16",
        *(
            f"optimizer={name} uncertainty=mean budget=5000"
            for name in ("ga", "pso", "gwo", "bbo", "sos", "abc", "bsa", "hgso")
        ),
    ],
)
def test_other_methods_find_the_proven_plan_as_in_tables_12_to_14(choice):
    assert (buses(choice, "station"), buses(choice, "dg")) == ([10, 23, 28], [16, 17, 18])
