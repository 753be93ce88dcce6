import os
import subprocess
import sys
from pathlib import Path

import pytest
from forked_commands import launcher, prefect_server, start_forkserver, wait_until


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def evcs(home):
    """Runs the command in a fork that has done the imports, on one home and one Prefect server for a worker."""
    start_forkserver(home)
    with launcher(home, EVCS_HOME=home) as launch:
        server = launch(home, function=prefect_server)
        address = wait_until(lambda: server.out.strip())

        def run(*arguments, **variables):
            command = launch(*arguments, PREFECT_API_URL=address, **variables)
            return subprocess.CompletedProcess(arguments, command.status, command.out, command.err)

        yield run


@pytest.fixture(scope="session")
def installed(home):
    """Runs the installed command from a cold start, with its own server."""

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
