import csv
import json
import re
import shlex
from pathlib import Path

import pytest

TUTORIAL = (Path(__file__).resolve().parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
pytestmark = pytest.mark.xdist_group("tutorial")


def blocks(language):
    return [
        line
        for block in re.findall(rf"```{language}\n(.*?)```", TUTORIAL, re.S)
        for line in block.splitlines()
    ]


@pytest.fixture(scope="module")
def printed(evcs):
    """What each of the tutorial's commands prints."""
    outputs = []
    for line in blocks("sh"):
        program, *arguments = shlex.split(line)
        done = evcs(*arguments)
        assert (program, done.returncode) == ("evcs", 0), f"{line}\n{done.stderr}"
        outputs.append(done.stdout)
    return outputs


def test_the_tutorials_commands_print_and_write_what_it_says(printed, home):
    assert all(line in "".join(printed) for line in blocks("text"))
    for name in re.findall(r"`((?:town|room|first)/[\w/.]+)`", TUTORIAL):
        assert (home / name).is_file(), name
    with (home / "first" / "plan.csv").open() as file:
        assert [row["kind"] for row in csv.DictReader(file)] == ["station", "station", "dg", "dg"]
    exported, read_back = (re.search(r"loses (\S+) kW", output)[1] for output in printed[-2:])
    assert exported == read_back


def test_an_exported_hour_carries_the_runs_own_loads(printed, home, in_process):
    from evcs_core import load_network
    from evcs_flows.store import netcdf

    assert in_process("export", home / "first", "noon.mat", "hour=12")[0] == 0
    feeder, noon = load_network("noon.mat"), netcdf.read(home / "first" / "result.nc").isel(hour=12)
    assert feeder.p_kw.sum() == pytest.approx(0.79 * 3220 + float(noon.station_kw.sum()))
    assert feeder.gen_kw.sum() == pytest.approx(float(noon.pv_kw))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("export {home}/first plan.xlsx", "says no format"),
        ("export {home}/first {home}/planned.m", "this file exists"),
        ("export {home}/first plan.m hour=240", "a whole number from 0"),
        ("export {home}/town plan.m", "no whole run folder"),
        ("export", "a run's folder and a file"),
        ("init {home}/town", "already holds"),
        ("init {home}/planned.m", "cannot be written"),
        ("init", "no folders are named"),
    ],
)
def test_init_and_export_refuse_what_they_cannot_do(printed, home, in_process, arguments, message):
    status, _, errors = in_process(*(word.format(home=home) for word in arguments.split()))
    assert status == 2
    assert message in errors


def test_a_runs_config_serves_as_a_study(printed, home, in_process):
    status, output, _ = in_process("check", "--json", f"study={home}/first/config.yaml")
    assert (status, json.loads(output)["network"]["load_kw"]) == (0, 3220)
