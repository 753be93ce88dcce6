import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def evcs(home):
    """Runs the installed command, in a folder of its own, on one home for all tests of a worker."""

    def run(*arguments, **variables):
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith(("MLFLOW", "PREFECT"))
        }
        return subprocess.run(
            [Path(sys.executable).with_name("evcs"), *map(str, arguments)],
            env=inherited | {"EVCS_HOME": str(home)} | variables,
            cwd=home,
            capture_output=True,
            text=True,
            timeout=600,
        )

    return run


@pytest.fixture
def in_process(tmp_path, monkeypatch, capsys):
    """Runs a command that starts no server; gives its status, output and errors."""
    from evcs_flows.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EVCS_HOME", str(tmp_path / "home"))

    def run(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run
