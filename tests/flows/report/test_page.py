import csv
import html
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from run_folders import run_into

from evcs_flows.commands.result_text import result_text
from evcs_flows.report.page import write_report
from evcs_flows.report.run import read_run
from evcs_flows.report.searches import trade_offs
from evcs_flows.report.wording import number

pytestmark = pytest.mark.xdist_group("report")


def outline(folder):
    """The page's text, its headline, its sections and its charts."""
    page = (folder / "report.html").read_text(encoding="utf-8").partition("</main>")[0]
    text = html.unescape(page).replace("\u00a0", " ")
    assert "Missing part" not in text and not re.search(
        r"\b(nan|inf|None)\b(?!:)", text.partition("<pre>")[0]
    )
    found = (set(re.findall(pattern, text)) for pattern in ("<h2>(.*)</h2>", 'class="chart" id="(.*?)"'))
    return text, re.search("<h1>(.*)</h1>", text)[1], *found


def given(tmp_path, overrides, *rows):
    (tmp_path / "plan.csv").write_text("\n".join(rows))
    run_into(tmp_path / "run", f"{overrides} plan={tmp_path / 'plan.csv'}")
    return outline(tmp_path / "run")


def test_a_run_under_uncertainty_has_every_section(four_objectives):
    _, headline, sections, _ = outline(four_objectives)
    assert headline == "Build 3 charging stations"
    assert sections == {
        "Where it goes", "Why here?", "Voltages", "The day", "Trade-offs", "How the search went", "Limits",
        "Test on fresh days", "Ports", "Outages", "Assumptions", "Lineage", "Voltage stability", "Each station",
    }  # fmt: skip
    assert not (four_objectives / "plan.geojson").exists()


def test_one_generator_is_reported_with_its_published_site_and_losses(tmp_path):
    # Baran and Wu's feeder loses 202.7 kW, and 104.0 kW with the best single generator, at bus 6.
    run_into(tmp_path / "run", "study=dg_siting dg.count=1")
    text, headline, sections, charts = outline(tmp_path / "run")
    assert headline == "Build 1 generator" and "The generator goes at bus 6" in text
    assert re.search(
        r"Mean power lost \(kW\)</td><td[^>]*>202\.7</td><td[^>]*>104\.0</td><td[^>]*>−49 %", text
    )
    assert not sections & {"The day", "Trade-offs", "Test on fresh days", "Ports", "Outages"}
    assert charts == {"feeder", "voltage_by_bus", "stability_by_bus", "convergence_upper"}


def test_a_study_with_no_feeder_has_a_map_and_nothing_electrical(tmp_path):
    run_into(tmp_path / "run", "study=bilal2023 case=paper")
    text, headline, sections, charts = outline(tmp_path / "run")
    assert headline.startswith("The given plan") and "no electrical limit was tested" in text
    assert "map" in charts and "feeder" not in charts and not sections & {"Voltages", "Limits"}


def test_roads_without_coordinates_are_drawn_all_the_same(tmp_path):
    text, *_, charts = given(tmp_path, "study=muthukannan", "kind,bus,kw", "station,5,100")
    assert "map" in charts and "The roads have no coordinates" in text
    assert not (tmp_path / "run/plan.geojson").exists()


def test_a_run_that_builds_nothing_says_so(tmp_path):
    run_into(tmp_path / "run", "study=tripathy2023 case=1 uncertainty=mean")
    assert outline(tmp_path / "run")[1] == "Nothing is built"


@pytest.mark.parametrize(
    ("kw", "verdict"), [(600, "breaks the feeder's limits"), (90_000, "cannot carry this plan")]
)
def test_a_plan_that_fails_is_never_said_to_hold(tmp_path, kw, verdict):
    text, *_ = given(tmp_path, "study=dg_siting", "kind,bus,kw", f"station,18,{kw}")
    assert verdict in text and "limits hold" not in text


def test_a_search_that_meets_no_limit_recommends_nothing(tmp_path):
    run_into(tmp_path / "run", "case=2 fleet=block fleet.penetration=2 uncertainty=mean")
    assert outline(tmp_path / "run")[1].startswith("No workable plan was found")


def test_geojson_has_each_unit_at_its_longitude_and_latitude(village):
    *stations, pv = json.loads((village.folder / "plan.geojson").read_text(encoding="utf-8"))["features"]
    found = {each["properties"]["site"]: each["geometry"]["coordinates"] for each in stations}
    assert found == {name: [east, north] for name, (_, north, east) in village.sites.items()}
    assert pv["properties"]["bus"] == "farm" and pv["geometry"]["coordinates"] == pytest.approx(
        [16.34, 48.23]
    )


def test_names_that_look_like_code_stay_text_in_the_terminal_and_in_csv_and_read_back(village, tmp_path):
    summary = village.result.summary
    shown = result_text(summary, village.result.outcome.units, searched=True)
    assert all(name in shown for name in village.sites)
    for name in ("plan.csv", "front.csv"):
        with (village.folder / name).open(encoding="utf-8-sig") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert any("=1+1" in cell for cell in cells) and not any(cell.startswith("=") for cell in cells)
    again = run_into(tmp_path / "run", f"{village.overrides} plan={village.folder / 'plan.csv'}").summary
    assert [(unit["site"], unit["bus"]) for unit in again["plan"]] == [
        (unit["site"], unit["bus"]) for unit in summary["plan"]
    ]
    assert "<script>window.ran" not in (village.folder / "report.html").read_text(encoding="utf-8")


def test_a_front_of_5000_plans_keeps_every_plan_in_a_small_page(four_objectives, tmp_path):
    run = read_run(four_objectives)
    search, rng = run.searches[0], np.random.default_rng(0)
    rows = np.arange(5000) % len(search.front.plans)
    value = search.front.value[rows] * rng.uniform(0.9, 1.1, (5000, 4))
    front = replace(search.front, plans=search.front.plans[rows], value=value, violation=np.zeros(5000))
    run = replace(run, searches=[replace(search, front=front)])
    assert [len(chart.series[0].hover) for chart in trade_offs(run).charts] == [5000] * 3
    write_report(run, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 3_500_000


def test_a_part_that_fails_is_named_and_costs_no_other_part(four_objectives, tmp_path, capsys):
    run = read_run(four_objectives)
    sections = write_report(replace(run, summary=run.summary | {"reliability": {"stations": []}}), tmp_path)
    assert [section.title for section in sections][-3:] == ["Missing part", "Assumptions", "Lineage"]
    assert "'outages' could not be made" in capsys.readouterr().err


def test_the_command_makes_the_same_page_and_figures_as_files(village, in_process, tmp_path, monkeypatch):
    # These folders were made without the services, so they have no record to be found by.
    monkeypatch.setattr("evcs_flows.lineage.finding.read_record", lambda folder: None)
    monkeypatch.setattr("evcs_flows.lineage.finding.RECORD", "summary.json")
    status, output, _ = in_process("report", village.folder, "figures=svg", "output_dir=paper")
    assert status == 0 and "paper/report.html" in output
    assert (tmp_path / "paper/report.html").read_bytes() == (village.folder / "report.html").read_bytes()
    assert {path.stem for path in tmp_path.glob("paper/*.svg")} == outline(village.folder)[3]
    assert {"=1+1", "Longitude (°)"} <= set(
        ElementTree.parse(tmp_path / "paper/map.svg").getroot().itertext()
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [([], "one run"), (["nowhere"], "no such folder"), ([".", "figures=gif"], "svg, png or pdf")],
)
def test_the_command_refuses_what_it_cannot_do(in_process, words, cause):
    status, _, errors = in_process("report", *words)
    assert status == 2 and cause in errors


@pytest.mark.parametrize(
    ("value", "text"),
    [(143020.4, "143,020"), (0.90378, "0.9038"), (-2.5, "−2.5"), (133.0, "133"), (1e-12, "0"), (np.nan, "")],
)
def test_numbers_have_four_significant_digits_and_are_whole_before_the_point(value, text):
    assert number(value) == text
