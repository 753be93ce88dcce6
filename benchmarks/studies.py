"""Studies from overrides, for the benchmarks."""

from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings


def study_of(overrides):
    return make_settings(compose_config(overrides.split())).study
