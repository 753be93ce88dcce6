import os
import socket
from unittest import mock

import pytest


@pytest.fixture(autouse=True)
def plain_environment():
    """None of the developer's own servers, and no setting left over for later tests."""
    with mock.patch.dict(os.environ):
        for name in list(os.environ):
            if name.upper().startswith(("EVCS_", "MLFLOW_", "PREFECT_", "DO_NOT_TRACK", "NO_PROXY")):
                del os.environ[name]
        yield


@pytest.fixture
def dead_port():
    """A loopback port that is ours, and refuses connections."""
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield unused.getsockname()[1]
