"""What every command does first, done once in the process that the tests fork their commands from."""

import gc
from contextlib import suppress
from importlib import import_module

MODULES = """
    pytest psutil evcs_flows.cli evcs_flows.commands.run evcs_flows.commands.sweep evcs_flows.run.planning
    evcs_flows.services.tracking mlflow.store.tracking.sqlalchemy_store prefect.flow_engine prefect.task_engine
    dask.array dask.distributed matplotlib.figure netCDF4 plotly.offline pvlib scipy.stats
"""


def warm_up():
    for name in MODULES.split():
        with suppress(ImportError):
            import_module(name)
    from sqlalchemy.orm import configure_mappers

    from evcs_core.planner import build_model, solve
    from evcs_flows.config.composition import compose_config
    from evcs_flows.config.settings import make_settings

    configure_mappers()
    study = make_settings(
        compose_config(["uncertainty.days=10", "uncertainty.stress_days=10", "dg.count=1"])
    ).study
    solve(study, build_model(study))


gc.disable()
warm_up()
gc.freeze()
gc.enable()
