import csv
from types import SimpleNamespace

import pytest
from run_folders import run_into

SCRIPT, FORMULA = "</script><script>window.ran=1</script>", "=1+1"
LINK, BUS = '<a href="http://127.0.0.1:9/">$x$</a>', "<b>end</b>"
SITES = {SCRIPT: ("mill", 48.2, 16.31), FORMULA: ("school", 48.21, 16.33), LINK: (BUS, 48.22, 16.35)}


def write_csv(path, *rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """A planned feeder with text ids and coordinates, whose three sites have names that look like code."""
    desk = tmp_path_factory.mktemp("village")
    (desk / "feeder").mkdir()
    buses = ["grid", "mill", "school", BUS, "farm"]
    write_csv(
        desk / "feeder/buses.csv",
        ["bus", "p_kw", "q_kvar", "base_kv", "source", "latitude", "longitude"],
        *(
            [bus, 150 * at, 50 * at, 11, int(at == 0), 48.19 + at / 100, 16.3 + at / 100]
            for at, bus in enumerate(buses)
        ),
    )
    lines = ([buses[at], buses[at + 1], 1.0, 0.8, 1] for at in range(4))
    write_csv(desk / "feeder/branches.csv", ["from_bus", "to_bus", "r_ohm", "x_ohm", "in_service"], *lines)
    sites = ([name, *place] for name, place in SITES.items())
    write_csv(desk / "sites.csv", ["site", "bus", "latitude", "longitude"], *sites)
    overrides = (
        f"study=stations_and_pv network=file network.path={desk / 'feeder'} sites.path={desk / 'sites.csv'} "
        "stations.one_per_zone=false dg.count=1 uncertainty=mean"
    )
    result = run_into(desk / "run", overrides)
    return SimpleNamespace(folder=desk / "run", result=result, overrides=overrides, sites=SITES, bus=BUS)


@pytest.fixture(scope="session")
def four_objectives(tmp_path_factory):
    """The folder of a run with uncertainty, validation and a front."""
    folder = tmp_path_factory.mktemp("four") / "run"
    run_into(folder, "study=pal2023 case=6")
    return folder
