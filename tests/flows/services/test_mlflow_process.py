import os

import psutil
import pytest
from mlflow import MlflowClient
from mlflow.entities import Param
from mlflow.exceptions import MlflowException

from evcs_flows.services.home import library_settings
from evcs_flows.services.mlflow_process import ClientElsewhere


def test_the_child_writes_to_the_store_until_its_line_closes_and_then_the_parent_does(tmp_path, monkeypatch):
    os.environ.update(library_settings(tmp_path))
    monkeypatch.chdir(tmp_path)
    client = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db")
    elsewhere = ClientElsewhere(client)
    run_id = elsewhere.create_run("0").info.run_id
    assert elsewhere.ready.wait(300)
    with monkeypatch.context() as patch:
        patch.setattr(client, "log_batch", None)
        elsewhere.log_batch(run_id, params=[Param("by", "child")], synchronous=True)
    with pytest.raises(MlflowException, match="not found"):
        elsewhere.get_run("0" * 32)
    assert psutil.Process(elsewhere.child.pid).net_connections() == []

    elsewhere.child.stdin.close()
    assert elsewhere.child.wait(300) == 0
    elsewhere.set_terminated(run_id)
    stored = client.get_run(run_id)
    assert (stored.data.params, stored.info.status) == ({"by": "child"}, "FINISHED")
