import os

import pytest

from evcs_flows.services.redaction import redacted


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("runner.address=tls://ann:p@ss/w@host:8786 seed=1", "runner.address=tls://***@host:8786 seed=1"),
        ("https://host/a?x=1&access_token=abc&sig=def", "https://host/a?x=1&access_token=***&sig=***"),
        ("optimizer.api_key='a b' budget=5", "optimizer.api_key=*** budget=5"),
        ("file:///home/ann@work/grid.m", "file:///home/ann@work/grid.m"),
        ("optimizer.tokens=5", "optimizer.tokens=5"),
    ],
)
def test_credentials_leave_a_text_and_the_rest_stays(text, shown):
    assert redacted(text) == shown


def test_a_config_loses_secret_keys_and_the_environments_secrets_but_keeps_its_paths(tmp_path):
    os.environ.update(DB_PASSWORD="substation", STORE="postgresql://ann:long%40enough@host/db")
    (tmp_path / "substation.csv").touch()
    config = {
        "a": {"password": "x", "n": 3},
        "b": ["substation", "long@enough"],
        "path": f"{tmp_path}/substation.csv",
    }
    assert redacted(config) == config | {"a": {"password": "***", "n": 3}, "b": ["***", "***"]}
