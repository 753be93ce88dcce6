"""Closes the Prefect runs of a process that was killed, which would else be "running" for ever."""

import os
import re
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from .addresses import without_credentials
from .leases import abandoned


def crash_abandoned_flows(home: Path) -> None:
    """With the server up. A run that it does not know may be another server's, and its note is kept."""
    for lease, note in abandoned(home, "prefect"):
        import httpx
        from prefect.exceptions import PrefectException

        with suppress(PrefectException, httpx.HTTPError):
            if _crash(UUID(note["flow_run_id"])) or note["server"] == server_address():
                lease.settle()


def server_address() -> str:
    """Without the port, which for our own server changes with each command."""
    return re.sub(r":\d+", "", without_credentials(os.environ.get("PREFECT_API_URL", "")))


def _crash(flow_run_id: UUID) -> bool:
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId, FlowRunFilterParentFlowRunId
    from prefect.states import Crashed

    message = "The process was killed. A later command closed this run."
    below = FlowRunFilter(parent_flow_run_id=FlowRunFilterParentFlowRunId(any_=[flow_run_id]))
    with get_client(sync_client=True) as client:
        flows = client.read_flow_runs(flow_run_filter=FlowRunFilter(id=FlowRunFilterId(any_=[flow_run_id])))
        if not flows:
            return False
        flows += client.read_flow_runs(flow_run_filter=below)
        within = FlowRunFilter(id=FlowRunFilterId(any_=[flow.id for flow in flows]))
        for task in client.read_task_runs(flow_run_filter=within):
            if not (task.state and task.state.is_final()):
                client.set_task_run_state(task.id, Crashed(message=message), force=True)
        for flow in flows:
            if not (flow.state and flow.state.is_final()):
                client.set_flow_run_state(flow.id, Crashed(message=message), force=True)
    return True
