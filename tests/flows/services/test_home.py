import os
import subprocess
import sys

import pytest

from evcs_flows.services.addresses import without_credentials
from evcs_flows.services.home import evcs_home, library_settings
from evcs_flows.services.new_store import drafted


def test_home_is_outputs_unless_set_and_is_not_created(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert evcs_home() == tmp_path / "outputs"
    os.environ["EVCS_HOME"] = "elsewhere"
    assert evcs_home() == tmp_path / "elsewhere"
    assert not list(tmp_path.iterdir())


def test_usage_data_is_off_unless_the_user_opts_in(tmp_path):
    settings = library_settings(tmp_path)
    assert (settings["DO_NOT_TRACK"], settings["MLFLOW_DISABLE_TELEMETRY"]) == ("1", "true")
    assert settings["PREFECT_SERVER_ANALYTICS_ENABLED"] == "false"

    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "false"
    settings = library_settings(tmp_path)
    assert settings["MLFLOW_DISABLE_TELEMETRY"] == "false"
    assert "DO_NOT_TRACK" not in settings


def test_the_users_prefect_profiles_apply_only_to_their_own_server(tmp_path):
    os.environ["HOME"] = str(tmp_path)
    (tmp_path / ".prefect").mkdir()
    (tmp_path / ".prefect" / "profiles.toml").touch()
    assert library_settings(tmp_path)["PREFECT_HOME"] == str(tmp_path / "prefect")
    os.environ["PREFECT_API_URL"] = "http://127.0.0.1:4200/api"
    assert "PREFECT_HOME" not in library_settings(tmp_path)


@pytest.mark.parametrize(("given", "expected"), [("a.example", "a.example,127.0.0.1,localhost"), ("*", "*")])
def test_loopback_joins_the_users_hosts_without_proxy(tmp_path, given, expected):
    os.environ["NO_PROXY"] = given
    assert library_settings(tmp_path)["no_proxy"] == expected


def test_what_the_command_line_needs_first_loads_no_heavy_library():
    script = (
        "import sys, evcs_flows.services.home, evcs_flows.services.prefect_server;"
        "print(*{'prefect', 'mlflow', 'evcs_core', 'numpy', 'sqlalchemy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://ann:p@ss/w#rd@host:5000/api?token=secret", "https://host:5000/api"),
        ("postgresql+psycopg://ann:secret@host/db", "postgresql+psycopg://host/db"),
        ("ann:secret@host", "host"),
    ],
)
def test_addresses_are_shown_without_credentials(address, shown):
    assert without_credentials(address) == shown


def test_an_interrupted_store_is_begun_again(tmp_path):
    store = tmp_path / "store.db"
    with pytest.raises(KeyboardInterrupt), drafted(store) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert not store.exists()
    with drafted(store) as draft:
        assert not draft.exists()
        draft.write_text("whole")
    assert store.read_text() == "whole"
