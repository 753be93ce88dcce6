import pandas as pd
import pytest
import xarray as xr
from run_folders import run_into

from evcs_core.results.breakdown import Breakdown
from evcs_flows.store import netcdf


def test_the_tables_and_result_nc_hold_the_same_figures_under_the_users_ids(tmp_path):
    (tmp_path / "feeder").mkdir()
    buses = "bus,p_kw,q_kvar,base_kv,source\nmill,200,50,11,0\ngrid,0,0,11,1\nfarm,100,20,11,0\n"
    (tmp_path / "feeder/buses.csv").write_text(buses)
    (tmp_path / "feeder/branches.csv").write_text(
        "from_bus,to_bus,r_ohm,x_ohm\ngrid,mill,1,1\nfarm,mill,2,1\n"
    )
    study = f"study=stations_and_pv network=file network.path={tmp_path / 'feeder'} uncertainty=mean"
    result = run_into(tmp_path / "run", f"{study} stations.count=2 dg.count=1")
    buses, stations = (pd.read_csv(tmp_path / "run" / name) for name in ("buses.csv", "stations.csv"))
    dataset, metrics = xr.load_dataset(tmp_path / "run/result.nc"), result.summary["metrics"]

    assert buses.bus.tolist() == ["mill", "grid", "farm"] and buses.load_kw.tolist() == [200, 0, 100]
    assert buses.vsi_min.isna().tolist() == [False, True, False]
    assert buses.vsi_min[2] == pytest.approx(metrics["vsi_min"]) == dataset.by_bus_vsi_min.sel(bus="farm")
    assert stations.bus.tolist() == ["mill", "farm"] and stations.vehicles_per_day.tolist() == [100, 100]
    assert stations.charging_cost_loss.sum() == pytest.approx(metrics["charging_cost_loss"])
    assert dataset.by_station_kwh_per_day.to_numpy() == pytest.approx(stations.kwh_per_day.to_numpy())
    assert dataset.by_station_kwh_per_day.units == "kWh/day"
    assert not (tmp_path / "run/demand_points.csv").exists()


@pytest.mark.parametrize(
    ("overrides", "rows"),
    [
        ("study=bilal2023 case=paper", {"buses": 0, "stations": 20, "demand_points": 500}),
        ("study=dg_siting dg.count=1", {"buses": 33, "stations": 0}),
    ],
)
def test_a_study_with_no_feeder_or_no_station_has_that_table_empty(overrides, rows, tmp_path):
    run_into(tmp_path / "run", overrides)
    assert {name: len(pd.read_csv(tmp_path / "run" / f"{name}.csv")) for name in rows} == rows
    stored = netcdf.from_dataset(Breakdown, netcdf.read(tmp_path / "run/stages/break_down.nc"))
    assert stored.stations.share.size == rows["stations"]
    assert stored.points.node.size == rows.get("demand_points", 0)
