"""`evcs ui`: MLflow's and Prefect's interfaces over the stores in `EVCS_HOME`, on loopback."""

import os
from collections.abc import Sequence
from contextlib import suppress

from ..services.flow_runs import crash_abandoned_flows
from ..services.home import configure_environment, evcs_home, make_writable_folder, prefect_folder
from ..services.interfaces import address_of, listen, mlflow_app, prefect_app, serve
from ..store.run_folder import clear_abandoned_drafts
from ..terminal import short_path, tell
from .words import numbers

_USUAL_PORTS = {"mlflow_port": 5000, "prefect_port": 4200}
# Else the interface opens on its pages for language models.
_EXPERIMENTS = "/#/experiments?workflowType=machine_learning"


def ui(words: Sequence[str]) -> int:
    ports, home = numbers(words, [*_USUAL_PORTS], "ui"), evcs_home()
    mlflow, prefect = (listen(key, ports.get(key), usual) for key, usual in _USUAL_PORTS.items())
    for variable in ("MLFLOW_TRACKING_URI", "PREFECT_API_URL"):
        if os.environ.pop(variable, None):
            tell(
                "note",
                f"This shows the local stores. Runs sent to {variable} are in that server's interface.",
            )

    def ready() -> None:
        crash_abandoned_flows(home)
        print(f"MLflow:  {address_of(mlflow)}{_EXPERIMENTS}\nPrefect: {address_of(prefect)}")
        print(f"Showing {short_path(home)}. Ctrl-C stops both.", flush=True)

    with mlflow, prefect, suppress(KeyboardInterrupt):
        make_writable_folder(prefect_folder(home))
        configure_environment(home)
        clear_abandoned_drafts(home)
        apps = [(prefect_app(home, address_of(prefect)), prefect)]
        from ..services.tracking import Tracker

        Tracker(home)  # Creates the store if need be, and closes the runs that were killed.
        serve([*apps, (mlflow_app(home), mlflow)], ready)
    return 0
