"""What the first line of a result says, in the terminal and in the report."""

import html

import pytest
from run_folders import run_into

from evcs_flows.commands.result_text import result_text


def shown(tmp_path, overrides):
    result = run_into(tmp_path / "run", overrides)
    terminal = result_text(result.summary, result.outcome.units, searched=bool(result.fronts))
    return result.summary, terminal, html.unescape((tmp_path / "run/report.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("overrides", "verdict", "figure"),
    [
        ("study=stations_and_pv limits.v_min=0.95", "no_worse", "0.9130 p.u., against limits.v_min=0.95"),
        ("study=battapothula2019 case=3", "no_worse", "0.868"),
        ("case=6 selection.bounds=front", "dips", "25.4 % in the worst hour, against 5 % accepted"),
    ],
)
def test_limits_are_not_said_to_hold_where_they_do_not(tmp_path, overrides, verdict, figure):
    summary, terminal, report = shown(tmp_path, overrides)
    assert (summary["feasible"], summary["verdict"]) == (True, verdict)
    assert "limits broken" in terminal.splitlines()[0] and f"(verdict: {verdict})" in terminal.splitlines()[0]
    assert f"Verdict: {verdict}." in report and 'class="verdict unsound"' in report
    for text in (terminal, report):
        assert figure in text and "limits hold" not in text and "hold up to" not in text
        assert ("eased limit" in text) == (verdict == "no_worse")
        assert all(sentence in text for sentence in summary["assumptions"])


def test_headroom_on_a_feeder_with_no_ratings_says_that_they_were_not_tested(tmp_path):
    summary, terminal, report = shown(tmp_path, "study=muthukannan stations.count=2 capacitors.count=0")
    assert summary["verdict"] == "within_limits" and "no branch has one" in summary["untested"][0]
    (headroom,) = (line for line in terminal.splitlines() if line.startswith("headroom"))
    for text in (headroom, report):
        assert "Thermal ratings are not tested, since no branch has one, and may allow far less." in text
    assert "Not tested: thermal ratings" in terminal and "Not tested: thermal ratings" in report
    assert "If drivers went to the nearest station, the loss would be" in report
    assert "Go to the nearest station" not in report


def test_a_study_with_no_feeder_claims_nothing_of_limits(tmp_path):
    summary, terminal, _ = shown(tmp_path, "study=bilal2023 case=paper")
    assert "no limit was tested" in terminal.splitlines()[0]
    assert any(line.startswith("roads.path") and "made up" in line for line in summary["assumptions"])
