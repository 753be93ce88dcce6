from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from studies import impedance_matrix_flow, random_feeder, solved, study_of

from evcs_core.planner import build_model
from evcs_core.search.regrouping import Regrouping
from evcs_core.search.screening import by_sensitivities
from evcs_core.siting.plans import Plans


@pytest.mark.parametrize("seed", range(5))
def test_moving_all_units_at_once_gives_a_plan_that_no_single_move_betters_by_another_solver(seed):
    feeder = random_feeder(seed, buses=16, load_kw=120, base_kva=100_000)  # stiff, so the loss is quadratic
    study = replace(
        study_of("study=dg_siting dg.count=5 dg.kw=150"), network=SimpleNamespace(load=lambda: feeder)
    )
    landscape = study.landscape(build_model(study), "upper", Plans.nothing())

    def loss_kw(rows):
        p_kw = np.tile(feeder.p_kw, (len(rows), 1))
        p_kw[np.arange(len(rows))[:, None], landscape.plans(rows).bus] -= 150
        return impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)[1]

    row, rng = np.arange(5.0), np.random.default_rng(seed)
    costs = landscape.unlimited_costs(row[None])[0]
    near = Regrouping(landscape, row, costs, by_sensitivities(landscape, row, costs))
    rows = near.best_rows(np.ones((9, 1)), np.array([5] * 8 + [1]), rng)
    assert (np.diff(rows, axis=1) > 0).all() and np.isin(rows[-1], row).sum() >= 4
    best = rows[loss_kw(rows).argmin()]
    unit, target = landscape.space.moves(best)
    free = ~np.isin(target, row)  # a place that a unit has left is offered only in the next round
    neighbours = landscape.space.moved(best, unit[free], target[free])
    assert loss_kw(best[None])[0] <= loss_kw(neighbours).min() < 0.8 * costs[0]


@pytest.mark.parametrize(
    "overrides",
    [
        "study=stations_and_pv network=case118zh stations.count=8 dg.count=12 layers=joint uncertainty=mean",
        "study=dg_siting network=case69 dg.count=16 dg.max_kw=600",
    ],
)
def test_auto_beats_a_black_box_on_many_units_with_limits_or_free_sizes(overrides):
    ours, theirs = (
        [*solved(f"{overrides} {search}")[1].values()][-1]
        for search in ("optimizer.max_work=2e8", "optimizer=ga budget=3000")
    )
    assert ours.violation.max() == 0 and (ours.value.min(axis=0) < theirs.value.min(axis=0)).all()


def test_the_predicted_change_in_land_and_weightage_is_exact_for_stations_and_nil_for_pv():
    study = study_of("layers=joint uncertainty=mean")
    landscape = study.landscape(build_model(study), "joint", Plans.nothing())
    row = landscape.decode(np.full((1, 6), 0.4))[0]
    moves = by_sensitivities(landscape, row, landscape.unlimited_costs(row[None])[0])
    solved_costs = landscape.unlimited_costs(landscape.space.moved(row, moves.unit, moves.target))
    assert (
        moves.costs[:, 2:] == pytest.approx(solved_costs[:, 2:]) and np.ptp(solved_costs[:, 2:], axis=0).all()
    )
