from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from studies import evaluated, inputs_of, model_of, solved, study_of

from evcs_core.errors import InputError
from evcs_core.reliability.charging_loss import assess_reliability
from evcs_core.results.breakdown import break_down

STUDY = "study=bilal2023"
TABLES = Path(__file__).parents[2] / "conf/study/bilal2023"
SITES, VEHICLES, SUBSTATIONS = (
    pd.read_csv(TABLES / f"{name}.csv") for name in ("sites", "vehicles", "substations")
)
PRINTED = pd.read_csv(Path(__file__).parents[2] / "benchmarks/paper_tables/printed/bilal_tables_8_10.csv")
SEARCHED = f"{STUDY} optimizer.prove=false"


def haversine_km(one, other):
    (north, east), (up, right) = (
        np.radians(table[["latitude", "longitude"]].to_numpy().T) for table in (one, other)
    )
    term = np.sin((north[:, None] - up) / 2) ** 2
    term += np.cos(north[:, None]) * np.cos(up) * np.sin((east[:, None] - right) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(term))


TO_VEHICLES_KM, LINE_KM = haversine_km(SITES, VEHICLES), haversine_km(SITES, SUBSTATIONS).min(axis=1)


def by_the_papers_equations(opened):
    """Connectors, vehicles and total cost."""
    km = TO_VEHICLES_KM[opened]
    vehicles = np.bincount(km.argmin(axis=0), minlength=len(opened))
    ports = np.maximum(-(-vehicles // 30), 1)
    stations = 72204.52 + 25 * SITES.land_per_m2.to_numpy()[opened] * ports + 214.89 * 96 * (ports - 1)
    lines = (8000 + 65.7 * 156.9) * LINE_KM[opened]
    return ports, vehicles, stations.sum() + lines.sum() + 1825 * km.min(axis=0).sum() * (0.09048 / 7 + 0.34)


def test_the_papers_connectors_cost_what_its_equation_1_gives(tmp_path):
    saket = evaluated(STUDY, tmp_path, "kind,site,ports\nstation,Saket,3")
    assert saket.metrics["investment_cost"] == pytest.approx(276_871.15, abs=0.005)
    assert any("fewer ports" in warning for warning in saket.warnings)
    outcome = evaluated(STUDY, tmp_path, (TABLES / "paper_plan.csv").read_text())
    assert outcome.metrics["investment_cost"] == pytest.approx(8_639_938.06, abs=0.005)
    assert outcome.plan.ports.sum() == 59 and outcome.feasible and "loss_kw" not in outcome.metrics


@pytest.fixture(scope="module")
def papers_plan(tmp_path_factory):
    """The columns of stations.csv and of demand_points.csv for case=paper."""
    overrides = f"{STUDY} case=paper"
    outcome = evaluated(overrides, tmp_path_factory.mktemp("plan"), (TABLES / "paper_plan.csv").read_text())
    roads = inputs_of(overrides).records["roads"]
    split = break_down(model_of(overrides), outcome, study_of(overrides).objectives, roads)
    tables = split.station_columns, split.point_columns
    return [pd.DataFrame({name: column.values for name, column in table.items()}) for table in tables]


def test_the_papers_stations_serve_the_vehicles_and_energy_of_its_table_9(papers_plan):
    stations, kwh = papers_plan[0], (PRINTED.kw * PRINTED.busy_hours).to_numpy()
    assert stations.vehicles_per_day.tolist() == pytest.approx(np.round(kwh / (96 * 0.5)))  # Eq. 25
    assert stations.vehicles_per_day.sum() == pytest.approx(500)
    assert stations.kwh_per_day.tolist() == pytest.approx(kwh, rel=0.005)


def test_each_stations_ccl_is_in_proportion_to_table_10(papers_plan):
    ccl = papers_plan[0].charging_cost_loss
    assert ccl.corr(PRINTED.charging_cost_loss) > 0.9999
    assert ccl[0] == pytest.approx(1825 * 22 * 96 * 0.5 * 0.00275 * 0.9)  # Eqs. 24 and 25 for Saket


@pytest.mark.parametrize(("entry", "cause"), [("Sacket=0.1", "Saket"), ("Saket=2", "from 0 to 1")])
def test_a_wrong_sites_unavailability_is_refused(entry, cause):
    with pytest.raises(InputError, match=cause):
        inputs_of(f"{STUDY} +reliability.site_unavailability.{entry}")


def test_table_8_is_3_per_cent_above_equation_1_but_for_two_stations_that_it_gives_two_connectors(
    papers_plan,
):
    ratio = PRINTED.investment_cost / papers_plan[0].investment_cost
    short = PRINTED.site.isin(["Chhatarpur", "RK Puram"])
    assert ratio[~short].tolist() == pytest.approx([1.027] * 18, abs=0.003)
    assert set(PRINTED.investment_cost[short]) == set(PRINTED.investment_cost[PRINTED.site == "Hauz Khas"])


def test_each_line_and_each_vehicles_way_cost_what_equations_3_to_7_give(papers_plan):
    (stations, vehicles), km = papers_plan, TO_VEHICLES_KM.min(axis=0)
    assert stations.electrification_cost.tolist() == pytest.approx((8000 + 65.7 * 156.9) * LINE_KM)
    assert vehicles.station.tolist() == (TO_VEHICLES_KM.argmin(axis=0) + 1).tolist()
    assert vehicles.travel_energy_cost_per_vehicle.tolist() == pytest.approx(km / 7 * 0.09048)
    assert vehicles.travel_time_cost_per_vehicle.tolist() == pytest.approx(0.34 * km)


def test_a_2_km_line_with_22_vehicles_a_day_loses_162_90(tmp_path):
    (tmp_path / "sites.csv").write_text("site,latitude,longitude,connection_km\nA,28.55,77.2,2")
    overrides = f"{STUDY} sites.path={tmp_path / 'sites.csv'} fleet.vehicles=22 stations.count=1"
    outcome = evaluated(overrides, tmp_path, "kind,site,ports\nstation,A,3")
    reliability = assess_reliability(model_of(overrides), outcome.plan)
    assert reliability.unavailability == pytest.approx([9.3916e-5], abs=5e-10)
    assert outcome.metrics["charging_cost_loss"] == pytest.approx(162.90, abs=0.005)


def test_the_chosen_plan_serves_every_vehicle_for_less_than_opening_all_sites():
    outcome = solved(SEARCHED)[0]
    ports, vehicles, cost = by_the_papers_equations(outcome.plan.site[0])
    assert outcome.plan.ports[0].tolist() == ports.tolist() and (30 * ports >= vehicles).all()
    assert outcome.share * 500 == pytest.approx(vehicles)
    assert outcome.metrics["total_cost"] == pytest.approx(cost)
    assert cost < by_the_papers_equations(np.arange(20))[2] / 2


@pytest.mark.parametrize("optimizer", ["auto", "auto optimizer.prove=false", "gwo budget=6000"])
def test_the_choice_among_ten_sites_is_that_of_brute_force(optimizer, tmp_path):
    SITES[:10].to_csv(tmp_path / "sites.csv", index=False)
    every = [list(opened) for count in range(1, 11) for opened in combinations(range(10), count)]
    outcome, fronts = solved(
        f"{STUDY} sites.path={tmp_path / 'sites.csv'} stations.count=10 optimizer={optimizer}"
    )
    assert outcome.plan.site[0].tolist() == min(every, key=lambda opened: by_the_papers_equations(opened)[2])
    assert fronts["upper"].evaluations <= 1023 and fronts["upper"].exhaustive == (optimizer == "auto")


def test_a_total_of_ports_is_shared_out_by_equation_30():
    outcome = solved(f"{SEARCHED} ports.total=59 stations.min_count=20")[0]
    least, vehicles, _ = by_the_papers_equations(np.arange(20))
    assert outcome.plan.ports[0].tolist() == np.maximum(least, np.round(vehicles * 59 / 500)).tolist()
