from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest
from pandapower_nets import solved as solved_by_pandapower
from studies import inputs_of, model_of, random_feeder, solved, stations_at, study_of

from evcs_core.objectives.land import LandCost
from evcs_core.planner import build_model
from evcs_core.results.breakdown import break_down
from evcs_core.results.outcome import assess
from evcs_core.roads.access import Access
from evcs_core.siting.plans import Plans, combine


def broken_down(model, plan, objectives=None, roads=None):
    outcome = assess(model, plan, objectives or {})
    return outcome, break_down(model, outcome, objectives or {}, roads)


def values(columns):
    return {name: column.values for name, column in columns.items()}


def test_each_buss_voltage_index_and_loss_are_those_of_pandapowers_flows():
    pp, model = pytest.importorskip("pandapower"), model_of("study=dg_siting")
    net = pytest.importorskip("pandapower.networks").case33bw()
    pp.create_load(net, 24, p_mw=0.4)
    pp.create_sgen(net, 17, p_mw=1.5)  # its power flows back to the source
    solved_by_pandapower(net)
    station = Plans.of("station", "", np.array([[24]]), kw=400)
    plan = combine(station, Plans.of("dg", "dispatchable", np.array([[17]]), kw=1500))
    ours = values(broken_down(model, plan)[1].bus_columns)

    line, flow = net.line[net.line.in_service], net.res_line[net.line.in_service]
    r, x = (line[f"{part}_ohm_per_km"] * line.length_km / 12.66**2 for part in "rx")
    p, q, v = -flow.p_to_mw, -flow.q_to_mvar, flow.vm_from_pu
    index = v**4 - 4 * (p * x - q * r) ** 2 - 4 * (p * r + q * x) * v**2
    assert ours["vsi_min"][line.to_bus] == pytest.approx(index.to_numpy(), abs=1e-6)
    assert ours["loss_kw"][line.to_bus] == pytest.approx(1e3 * flow.pl_mw.to_numpy(), abs=1e-4)
    assert ours["v_min_pu"] == pytest.approx(net.res_bus.vm_pu.to_numpy(), abs=1e-7)
    assert np.isnan(ours["vsi_min"][0]) and (ours["station_kw"][24], ours["dg_kw"][17]) == (400, 1500)
    assert ours["baseline_vsi_min"][17] == pytest.approx(0.69511, abs=5e-6)


def test_the_buses_add_up_with_taps_charging_iron_loss_shunts_and_generators():
    extras = {"tap": [0.97, 1, 1, 1.03, 1, 1, 1, 1], "b_pu": 0.01, "g_pu": 0.002, "no_load_kw": 0.5}
    feeder = random_feeder(3, shunt_kvar=20, shunt_kw=4, gen_kw=60, gen_kvar=10, **extras)
    study = replace(study_of("study=dg_siting"), network=SimpleNamespace(load=lambda: feeder))
    outcome, split = broken_down(build_model(study), Plans.of("capacitor", "", np.array([[5]]), kvar=300))
    for state, metrics in ((split.buses.planned, outcome.metrics), (split.buses.baseline, outcome.baseline)):
        assert state.loss_kw.sum() == pytest.approx(metrics["loss_kw"], rel=1e-6)
        assert np.nanmin(state.vsi_min) == pytest.approx(metrics["vsi_min"], rel=1e-6)


@pytest.mark.parametrize(
    ("overrides", "splits"),
    [
        ("study=pal2023 case=6", {"weightage", "land_cost"}),
        ("study=tripathy2023 seasons=4 optimizer=tlbo budget=60", set()),
        ("study=muthukannan optimizer=de budget=200", {"coverage_pct"}),
        (
            "study=battapothula2019 optimizer=nsga2 budget=200",
            {"coverage_pct", "investment_cost", "travel_energy_cost"},
        ),
        (
            "study=bilal2023 optimizer=gwo budget=200",
            {"coverage_pct", "investment_cost", "electrification_cost", "total_cost"}
            | {"travel_energy_cost", "travel_time_cost"},
        ),
    ],
)
def test_the_rows_of_every_study_add_up_to_its_metrics(overrides, splits):
    model, outcome = model_of(overrides), solved(overrides)[0]
    split = break_down(
        model, outcome, study_of(overrides).objectives, inputs_of(overrides).records.get("roads")
    )
    buses, stations, points = map(values, (split.bus_columns, split.station_columns, split.point_columns))
    metrics = outcome.metrics
    assert stations.keys() & metrics.keys() - {"mean_distance_km"} == splits | {"charging_cost_loss"}
    for table in (stations, points):
        for name in table.keys() & metrics.keys() - {"mean_distance_km"}:
            assert table[name].sum() == pytest.approx(metrics[name], rel=1e-9)
    assert stations["share"].sum() == pytest.approx(1) and not split.warnings
    if model.scenarios.has_fleet:
        assert stations["kwh_per_day"].sum() == pytest.approx(model.scenarios.fleet_kwh_per_day)
    if model.access:
        km = np.nansum(stations["nearest_share"] * stations["mean_distance_km"])
        assert km == pytest.approx(metrics["mean_distance_km"])
    if model.feeder.exists:
        for name in ("loss_kw", "voltage_deviation_pu"):
            assert buses[name].sum() == pytest.approx(metrics[name], rel=1e-6)
            assert buses[f"baseline_{name}"].sum() == pytest.approx(outcome.baseline[name], rel=1e-6)
        assert buses["v_min_pu"].min() == pytest.approx(metrics["v_min_pu"])


def test_travel_goes_to_the_nearest_station_and_stranded_demand_is_spread():
    overrides = "study=bilal2023"
    km = np.full((20, 3), np.inf)
    km[0, :2], km[1, :2] = [1, 5], [3, 2]
    model = replace(model_of(overrides), access=Access(1.5, np.array([1.0, 3, 1]), km))
    plan = Plans.of("station", "", np.zeros((1, 2), int), site=[0, 1], kw=96, ports=1, share=[0.25, 0.75])
    roads = SimpleNamespace(node_id=np.array(["a", "empty", "b", "island"]), weight=np.array([1.0, 0, 3, 1]))
    split = broken_down(model, plan, study_of(overrides).objectives, roads)[1]
    stations, points = values(split.station_columns), values(split.point_columns)
    assert (points["node"].tolist(), points["station"].tolist()) == (["a", "b", "island"], [1, 2, 0])
    assert points["vehicles_per_day"] == pytest.approx([100, 300, 100])
    assert points["travel_time_cost_per_vehicle"] == pytest.approx(0.34 * np.array([1, 2, 5]))
    assert stations["vehicles_per_day"] == pytest.approx([125, 375])
    km_a_day = np.array([100 * 1 + 25 * 5, 300 * 2 + 75 * 5])
    assert stations["travel_time_cost"] == pytest.approx(365 * 0.34 * km_a_day)
    assert stations["mean_distance_km"] == pytest.approx(km_a_day / [125, 375])
    assert stations["coverage_pct"] == pytest.approx([20, 0])
    per_vehicle = stations["investment_cost"] / (1825 * np.array([125, 375]))
    assert stations["investment_cost_per_vehicle"] == pytest.approx(per_vehicle)


@dataclass(frozen=True)
class Ports:
    unit, sense = "1", "min"

    def __call__(self, assessment):
        return assessment.plans.ports.sum(axis=1)

    def by_station(self, assessment):
        return assessment.plans.ports[:, assessment.plans.kind == "station"]


class TaxedLand(LandCost):
    """Inherits a split that leaves out its tax."""

    def __call__(self, assessment):
        return 1.2 * super().__call__(assessment)


def test_a_plugins_objective_splits_itself_and_a_split_that_does_not_add_up_is_named():
    model = model_of("study=pal2023 case=6")
    split = broken_down(model, stations_at(model, [10, 23, 28]), {"plugs": Ports(), "taxed": TaxedLand()})[1]
    assert split.station_columns["plugs"].values.tolist() == [7, 7, 7]
    assert "taxed" not in split.station_columns and "'taxed' is left out" in split.warnings[0]


def test_the_mean_index_weighs_the_hours_with_and_without_a_block_of_load():
    block = model_of("case=6 fleet=block")
    split = broken_down(block, stations_at(block, [10, 23, 28]))[1].buses
    expected = (2 * split.planned.vsi_min + 22 * split.baseline.vsi_min) / 24
    assert split.planned.vsi_mean[1:] == pytest.approx(expected[1:])


def test_a_plan_with_no_solution_keeps_the_figures_with_nothing_built():
    plan = Plans.of("station", "", np.array([[17]]), kw=50_000)
    buses = values(broken_down(model_of("study=dg_siting"), plan)[1].bus_columns)
    assert np.isnan(buses["v_min_pu"]).all() and np.isnan(buses["vsi_min"]).all()
    assert buses["baseline_loss_kw"].sum() == pytest.approx(202.677, abs=1e-3)
