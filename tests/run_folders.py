"""Run folders made by the real stages, without Prefect's server or MLflow."""

from unittest.mock import patch

from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings
from evcs_flows.run import planning
from evcs_flows.run.ingest import read_inputs
from evcs_flows.run.results import write_results
from evcs_flows.run.stages import Job
from evcs_flows.terminal import Progress


def run_into(folder, overrides):
    settings = make_settings(compose_config(overrides.split()))
    folder.mkdir(parents=True)
    job = Job(
        settings, read_inputs(settings, None), folder, None, "0123456789abcdef" * 2, Progress(live=False)
    )
    bare = {name: task.fn for name, task in vars(planning).items() if hasattr(task, "with_options")}
    with patch.multiple(planning, **bare):
        return write_results(job, planning.plan(job))
