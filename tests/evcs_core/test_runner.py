"""A search gives the same numbers, and counts the same work, wherever and in whatever order its pieces run."""

from dataclasses import dataclass, replace

import cloudpickle
import numpy as np
import pytest
from spread_searches import assert_identical, searched
from studies import model_of, stations_at, study_of, uncertain_of

from evcs_core.results.validation import validate
from evcs_core.runner import IN_PROCESS, Runner
from evcs_core.search import landscape, proof

TWO_OBJECTIVES = "case=4 uncertainty=mean budget=1000 weight_step=0.25"


class Elsewhere(Runner):
    """As unlike this process as a cluster can be: the last piece first, each on a fresh copy."""

    def __init__(self):
        self.pieces, self.sent = [], {}

    def spreads(self, pieces, work_each):
        return pieces > 1

    def map(self, function, shared, pieces, work_each):
        if not self.spreads(len(pieces), work_each):
            return super().map(function, shared, pieces, work_each)
        self.pieces.append(len(pieces))
        _, packed = self.sent.setdefault(id(shared), (shared, cloudpickle.dumps(shared)))
        copies = [cloudpickle.loads(cloudpickle.dumps((function, piece))) for piece in reversed(pieces)]
        results = [function(cloudpickle.loads(packed), piece) for function, piece in copies]
        return (result for result in reversed(results))


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(landscape, "PIECE_WORK", 50_000)
    monkeypatch.setattr(proof, "_WORK_AT_ONCE", 200_000)


@pytest.mark.parametrize(
    "overrides",
    [
        pytest.param("case=4 uncertainty=mean", id="proof"),
        pytest.param("study=dg_siting dg.count=2 limits.enforce=true", id="proof of sizes"),
        pytest.param(
            "case=1 uncertainty=mean optimizer.prove=false optimizer.max_work=4e6", id="ended by work"
        ),
        pytest.param(
            "case=1 uncertainty=mean layers.upper.objectives=[plri]",
            id="objectives relative to the baseline",
        ),
        pytest.param(
            "layers=nested uncertainty=mean optimizer=de budget=3 dg.count=1 selection.bounds=front "
            "layers.upper.objectives=[energy_loss_kwh] layers.lower.objectives=[energy_loss_kwh]",
            id="nested",
        ),
    ],
)
def test_blocks_of_plans_give_the_same_front_and_count_the_same_work(small_pieces, overrides):
    study, runner = study_of(overrides), Elsewhere()
    assert_identical(searched(study, runner), searched(study, IN_PROCESS))
    assert runner.pieces


@pytest.mark.parametrize("optimizer", ["de", "sa"])
def test_weight_vectors_give_the_same_front_evaluations_and_convergence(optimizer):
    study, runner = study_of(f"{TWO_OBJECTIVES} optimizer={optimizer}"), Elsewhere()
    assert_identical(searched(study, runner)[0], searched(study, IN_PROCESS)[0])
    assert runner.pieces == [5]


@dataclass
class Thrifty:
    def minimize(self, problem, rng):
        problem.evaluate(rng.random((problem.remaining // 2, problem.lower.size)))


def test_budget_that_a_weight_vector_leaves_still_goes_to_those_after_it():
    study = study_of(TWO_OBJECTIVES)
    study = replace(study, search=replace(study.search, optimizer=Thrifty()))
    front, _ = searched(study, Elsewhere())
    assert front.submitted == 100 + 112 + 131 + 164 + 246  # half of 1000/5, 900/4, 788/3, 657/2 and 493
    assert_identical(front, searched(study, IN_PROCESS)[0])


def test_blocks_of_validation_days_give_the_same_statistics(monkeypatch):
    monkeypatch.setattr("evcs_core.results.validation._VALUES_AT_ONCE", 1_000_000)
    overrides, runner = "case=2 fleet.penetration=0.3 limits.v_min=0.902", Elsewhere()
    study, model = study_of(overrides), model_of(overrides)
    given = model, stations_at(model, [2, 18, 28]), study.objectives, uncertain_of(overrides)
    sampling = study.uncertainty.sampling_for(0)
    here = validate(*given, sampling, study.validation)
    assert_identical(validate(*given, sampling, study.validation, runner), here)
    assert runner.pieces == [4] and np.any(here.place != "")
