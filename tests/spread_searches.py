"""Searches on a given runner, and their comparison bit for bit."""

from dataclasses import asdict, is_dataclass

import numpy as np

from evcs_core.planner import build_model
from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans


def searched(study, runner, progress=None):
    """The first layer's front on a new model, and the work that it counted."""
    model, layer = build_model(study), next(iter(study.searches))
    landscape = study.landscape(model, layer, Plans.nothing())
    return search_layer(landscape, study.search, layer, progress, runner), model.work.done


def assert_identical(one, other):
    def plain(value):
        return (
            list(map(plain, value))
            if isinstance(value, tuple)
            else asdict(value)
            if is_dataclass(value)
            else value
        )

    np.testing.assert_equal(plain(one), plain(other))
