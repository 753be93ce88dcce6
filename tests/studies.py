"""Studies from overrides, solved in memory, and an independent power flow to check them with."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np

from evcs_core import make_feeder
from evcs_core.planner import build_model, evaluate, load_inputs, solve
from evcs_core.results.validation import validate
from evcs_core.siting.plans import Plans
from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings


def study_of(overrides=""):
    return make_settings(compose_config(overrides.split())).study


@cache
def inputs_of(overrides=""):
    return load_inputs(study_of(overrides))


def uncertain_of(overrides=""):
    return study_of(overrides).uncertain(inputs_of(overrides).records, None)


@cache
def model_of(overrides=""):
    return build_model(study_of(overrides), inputs_of(overrides))


@cache
def solved(overrides=""):
    """The outcome of the chosen plan, and each layer's front."""
    return solve(study_of(overrides), model_of(overrides))


def solved_on(feeder, overrides):
    """As `solved`, on a feeder that no config names."""
    study = replace(study_of(overrides), network=SimpleNamespace(load=lambda: feeder))
    return solve(study, build_model(study))


def evaluated(overrides, folder, plan_csv):
    """The outcome of a plan that is given as the text of a plan.csv."""
    (folder / "plan.csv").write_text(plan_csv)
    return evaluate(study_of(overrides), folder / "plan.csv")


def validated(overrides, plan=None):
    study, model = study_of(overrides), model_of(overrides)
    sampling, plan = study.uncertainty.sampling_for(study.search.seed), plan or solved(overrides)[0].plan
    return validate(model, plan, study.objectives, uncertain_of(overrides), sampling, study.validation)


def buses(overrides, kind):
    plan = solved(overrides)[0].plan
    return model_of(overrides).feeder.bus_ids[plan.bus[0, plan.kind == kind]].tolist()


def stations_at(model, *plans, kw=None):
    bus = np.array([model.feeder.positions(plan) for plan in plans])
    site = np.searchsorted(model.sites.bus, bus)
    if kw is not None:
        return Plans.of("station", "", bus, site=site, kw=kw)
    ports = model.scenarios.ports_for(model.scenarios.share)
    return Plans.of("station", "", bus, site=site, kw=ports * model.scenarios.charger_kw, ports=ports)


def random_feeder(seed, buses=9, load_kw=300.0, **given):
    rng = np.random.default_rng(seed)
    p_kw = np.r_[0, rng.uniform(0.2, 1, buses - 1)] * load_kw
    columns = {
        "name": "random",
        "base_kva": 1000,
        "base_kv": 11,
        "bus_ids": np.arange(buses) + 1,
        "p_kw": p_kw,
        "q_kvar": p_kw * rng.uniform(0.2, 0.7, buses),
        "sources": {1: 1.0},
        "from_bus": [rng.integers(max(0, bus - 3), bus) + 1 for bus in range(1, buses)],
        "to_bus": np.arange(2, buses + 1),
        "r_pu": rng.uniform(0.003, 0.012, buses - 1),
        "x_pu": rng.uniform(0.003, 0.012, buses - 1),
    }
    return make_feeder(**(columns | given))


def impedance_matrix_flow(feeder, p_kw, q_kvar, iterations=40):
    """Voltages and loss of a plain feeder with one source at 1 p.u., by iterating on the bus impedance matrix."""
    size = feeder.bus_ids.size
    admittance = np.zeros((size, size), complex)
    for one, other, y in zip(
        feeder.from_bus, feeder.to_bus, 1 / (feeder.r_pu + 1j * feeder.x_pu), strict=True
    ):
        admittance[np.ix_([one, other], [one, other])] += y * np.array([[1, -1], [-1, 1]])
    load = ~feeder.is_source
    impedance = np.linalg.inv(admittance[np.ix_(load, load)])
    power = (np.atleast_2d(p_kw) + 1j * np.atleast_2d(q_kvar)) / feeder.base_kva
    v = np.ones(power.shape, complex)
    for _ in range(iterations):
        v[:, load] = 1 - np.conj(power[:, load] / v[:, load]) @ impedance
    return np.abs(v), (v * np.conj(v @ admittance)).real.sum(axis=1) * feeder.base_kva
