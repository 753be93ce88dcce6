"""The module that the entry point names: its hooks say what the package offers."""

import evcs_core

from .cross_entropy import CrossEntropy
from .loss_bill import LossBill
from .village import Village


@evcs_core.hookimpl
def evcs_optimizers() -> dict[str, type]:
    return {"cross_entropy": CrossEntropy}


@evcs_core.hookimpl
def evcs_networks() -> dict[str, type]:
    return {"village": Village}


@evcs_core.hookimpl
def evcs_objectives() -> dict[str, type]:
    return {"loss_bill": LossBill}
