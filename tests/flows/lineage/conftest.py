"""One home, one Prefect server and one finished run for all these tests."""

import json
from pathlib import Path

import pytest
from forked_commands import launcher, prefect_server, start_forkserver, wait_until
from mlflow import MlflowClient


@pytest.fixture(scope="session")
def desk(tmp_path_factory):
    """The working folder of every command."""
    folder = tmp_path_factory.mktemp("desk")
    start_forkserver(folder / "home")
    return folder


@pytest.fixture(scope="session")
def alone(desk):
    """Starts a command that brings its own Prefect server."""
    with launcher(desk, EVCS_HOME=desk / "home") as launch:
        yield launch


@pytest.fixture(scope="session")
def prefect_url(alone, desk):
    server = alone(desk / "home", function=prefect_server)
    return wait_until(lambda: server.out.strip())


@pytest.fixture(scope="session")
def start(desk, prefect_url):
    with launcher(desk, EVCS_HOME=desk / "home", PREFECT_API_URL=prefect_url) as launch:
        yield launch


@pytest.fixture(scope="session")
def first(start, desk):
    """The record of a run in the folder `first`: the user's own study, on the user's own table of sites."""
    (desk / "mine" / "study").mkdir(parents=True)
    (desk / "mine" / "study" / "town.yaml").write_text(
        "# @package _global_\ndefaults: [pal2023, _self_]\nstudy: town\nlimits: {v_min: 0.89}\n"
    )
    bundled = Path(__file__).parents[3] / "conf" / "study" / "pal2023" / "sites.csv"
    (desk / "sites.csv").write_bytes(bundled.read_bytes())
    words = "-cd mine study=town sites.path=sites.csv dg.count=1 validation.days=2000 seed=3 output_dir=first"
    start(*words.split()).done()
    return json.loads((desk / "first" / "lineage.json").read_text())


@pytest.fixture(scope="session")
def client(first, desk):
    return MlflowClient(f"sqlite:///{desk}/home/mlflow.db")
