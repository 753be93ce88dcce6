import json

import numpy as np
import pytest
from run_folders import run_into

from evcs_flows.report.breakdown import stability, stations
from evcs_flows.report.figure_files import write_figure
from evcs_flows.report.page import write_report
from evcs_flows.report.run import read_run
from evcs_flows.report.searches import trade_offs


def test_the_weakest_bus_is_named_with_its_published_index(tmp_path):
    run_into(tmp_path / "run", "study=tripathy2023 case=1 network=case69 uncertainty=mean")
    section = stability(read_run(tmp_path / "run"))
    assert "bus 65, at 0.6833" in section.text[0] and section.tables[0].rows[0][:2] == ["65", "0.6833"]
    assert section.charts[0].series[0].y[64] == pytest.approx(0.68330, abs=5e-6)


def test_each_cost_is_shown_by_station_and_the_drivers_by_vehicle(tmp_path):
    run_into(tmp_path / "run", "study=bilal2023 case=paper")
    section = stations(read_run(tmp_path / "run"))
    served, parts, each = (
        {row[0]: dict(zip(table.header, row, strict=True)) for row in table.rows} for table in section.tables
    )
    assert (served["1. Saket"]["Vehicles a day"], served["1. Saket"]["kWh a day"]) == ("22", "1,056")
    cost = "Cost of stations and land"
    assert (parts["1. Saket"][cost], parts["All stations"][cost]) == ("276,871", "8,639,938")
    assert each["1. Saket"][cost] == f"{276_871.15 / (22 * 1825):.2f}"
    assert "not that of the demand nearest" in section.text[-1]
    charts = {chart.name for chart in section.charts}
    assert {"investment_cost_by_station", "electrification_cost_by_station"} <= charts
    assert {"travel_energy_cost_by_vehicle", "travel_time_cost_by_vehicle"} <= charts


def test_a_front_of_three_objectives_shows_the_third_as_colour(tmp_path):
    run_into(tmp_path / "run", "case=5 uncertainty=mean")
    run = read_run(tmp_path / "run")
    charts = trade_offs(run).charts
    assert len(charts) == 3
    for chart in charts:
        shown = np.column_stack([chart.series[0].x, chart.series[0].y, chart.series[0].shade])
        assert sorted(map(tuple, shown.T)) == sorted(map(tuple, run.searches[0].front.value.T))
    write_figure(charts[0], tmp_path, ["svg"])
    assert "Cost of land" in (tmp_path / "front_upper_1.svg").read_text("utf-8")


def test_a_run_folder_without_the_breakdown_is_reported_without_its_sections(tmp_path):
    folder = tmp_path / "run"
    summary = run_into(folder, "case=2 uncertainty=mean").summary
    summary["stages"] = [stage for stage in summary["stages"] if stage["name"] != "break_down"]
    (folder / "summary.json").write_text(json.dumps(summary))
    (folder / "stages/break_down.nc").unlink()
    titles = {section.title for section in write_report(read_run(folder), tmp_path)}
    assert "Voltages" in titles and not titles & {"Voltage stability", "Each station", "Missing part"}
