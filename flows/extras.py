"""The optional parts of the installation."""

from importlib.util import find_spec

from evcs_core.errors import InputError

_MODULES = {"dask": "prefect_dask", "slurm": "submitit", "tune": "optuna"}


def require_extra(extra: str, asked_by: str) -> None:
    if find_spec(_MODULES[extra]) is None:
        raise missing_extra(extra, asked_by)


def missing_extra(extra: str, asked_by: str) -> InputError:
    remedy = f"Install it: pip install 'evcs-planner[{extra}]'"
    return InputError(f"this needs the extra '{extra}', which is not installed.", asked_by, remedy)
