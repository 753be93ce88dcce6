"""`evcs` and `evcs evaluate`: plan or score, and show the result."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..services.home import evcs_home
from ..services.prefect_server import PrefectServer
from ..services.unsent import is_unsent
from ..terminal import Progress, short_path, tell
from .result_text import result_text

if TYPE_CHECKING:
    from ..config.settings import Settings
    from ..run.results import Result

INFEASIBLE = 3


def run(overrides: Sequence[str], config_dirs: Sequence[str], *, evaluate: bool) -> int:
    # The server's process does its slow imports while we do ours.
    with PrefectServer(evcs_home()) as server:
        from ..config.composition import compose_config
        from ..config.settings import make_settings
        from ..run.execution import execute, require_plan

        settings = make_settings(compose_config(overrides, config_dirs))
        if evaluate:
            require_plan(settings)
        result, folder = execute(settings, server, Progress(), {"overrides": shlex.join(overrides)})
        return show(settings, result, folder)


def whereabouts(folder: Path, run_id: str) -> str:
    unsent = " (not uploaded yet)" * is_unsent(evcs_home(), run_id)
    return f"results: {short_path(folder)}\nMLflow run: {run_id}{unsent}"


def show(settings: "Settings", result: "Result", folder: Path) -> int:
    from ..run.execution import acceptable

    summary, outcome = result.summary, result.outcome
    print(result_text(summary, outcome.units, searched=bool(result.fronts)))
    print(f"\n{whereabouts(folder, summary['run_id'])}", flush=True)

    for warning in summary["warnings"]:
        tell("warning", warning)
    if outcome.feasible:
        return 0
    if acceptable(settings, result):
        tell("warning", f"Limits are not enforced, and this plan breaks them. {outcome.limits.binding()}")
        return 0
    opening = "the plan breaks the limits."
    if result.fronts:
        opening = "no plan was found that meets the limits; the least violating one is written."
    remedy = "Reduce the demand or the sizes, ease the limit, or set limits.enforce=false."
    tell("error", f"{opening}\n{outcome.limits.binding()}\n{remedy}")
    return INFEASIBLE
