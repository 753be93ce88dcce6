"""Twelve thousand buses, where a bus-by-bus matrix would take 1.15 GB."""

import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from studies import study_of

from evcs_core import make_feeder, power_flow
from evcs_core.planner import build_model, solve
from evcs_core.results.explanation import explain

BUSES = 12_000


@pytest.mark.parametrize("reach", [1, 30], ids=["line", "tree"])
def test_a_feeder_of_12000_buses_is_planned_in_a_small_part_of_a_dense_matrixs_memory(reach):
    number = np.arange(1, BUSES)
    above = np.maximum(number - np.random.default_rng(0).integers(1, reach + 1, number.size), 0)
    feeder = make_feeder(
        name="long", base_kva=1000, base_kv=11, bus_ids=np.arange(BUSES), p_kw=np.full(BUSES, 0.25), q_kvar=0.0,
        sources={0: 1.0}, from_bus=above, to_bus=number, r_pu=1e-6 * reach, x_pu=1e-6 * reach,
    )  # fmt: skip
    words = "study=stations_and_pv fleet=block fleet.station_kw=30 dg.technology=dispatchable optimizer.max_work=1e8"
    study = replace(study_of(words), network=SimpleNamespace(load=lambda: feeder))
    power_flow(feeder)
    tracemalloc.start()
    try:
        outcome, fronts = solve(study, model := build_model(study))
        moves = explain(study, model, outcome.plan, fronts, study.fleet).alternatives.moves
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert outcome.feasible and outcome.metrics["loss_kw"] < 0.8 * outcome.baseline["loss_kw"]
    assert len(moves) == 18 and peak < 8 * BUSES**2 / 8
