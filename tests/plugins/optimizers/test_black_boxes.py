"""What holds for every built-in optimizer that sees only costs."""

from dataclasses import dataclass, fields, replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from studies import impedance_matrix_flow, model_of, study_of

from evcs_core import InputError, Problem, check_optimizer
from evcs_core.planner import search_layers
from evcs_plugins.optimizers import evcs_optimizers

OPTIMIZERS = evcs_optimizers()
NAMES = [name for name in OPTIMIZERS if name not in ("auto", "exhaustive", "pymoo")]
each = pytest.mark.parametrize("name", NAMES)
cached_study = cache(study_of)

CASE_7 = "study=pal2023 case=7 uncertainty=mean"
CASE_2 = "study=pal2023 case=2 uncertainty=mean"
ONE_DG = "study=dg_siting dg.count=1 dg.kw=1000"


def searched(overrides, optimizer, budget):
    """The chosen buses, and the first layer's front."""
    study, model = cached_study(overrides), model_of(overrides)
    study = replace(study, search=replace(study.search, optimizer=optimizer, budget=budget))
    plan, fronts = search_layers(study, model)
    return model.feeder.bus_ids[plan.bus[0]].tolist(), fronts["upper"]


def on_sphere(optimizer, budget, centre=(-60, 35, 70, -20, 45), lower=-100, upper=100, seed=0):
    problem = Problem.from_function(
        lambda x: ((x - centre) ** 2).sum(axis=1), lower + np.zeros(len(centre)), upper, budget
    )
    problem.solve(optimizer, np.random.default_rng(seed))
    return problem


@dataclass
class Submits:
    """A plugin that submits one batch and returns."""

    batch: object

    def minimize(self, problem, rng):
        problem.evaluate(self.batch(rng, problem.lower.size))


@each
def test_it_conforms(name):
    check_optimizer(OPTIMIZERS[name])


@each
def test_it_beats_random_search_tenfold_in_median_on_a_shifted_sphere(name):
    # The median of random search: the ball that n uniform points miss half of the time.
    volume = np.log(2) / 3000 * 200**5
    by_chance = (volume / (8 * np.pi**2 / 15)) ** (2 / 5)
    problems = [on_sphere(OPTIMIZERS[name](), 3000, seed=seed) for seed in range(3)]
    assert np.median([problem.record.costs.min() for problem in problems]) < by_chance / 10
    assert all(problem.remaining == 0 for problem in problems)


def test_no_two_search_alike():
    last = [on_sphere(OPTIMIZERS[name](), 300).record.rows[-1] for name in NAMES]
    assert not any(np.allclose(one, other) for one, other in combinations(last, 2))


@each
def test_it_finds_the_proven_plan_of_pal2023_case_7(name):
    assert searched(CASE_7, OPTIMIZERS[name](), 5000)[0] == [10, 23, 28, 16, 17, 18]


@each
def test_with_fewer_plans_than_members_it_finds_the_best(name):
    feeder = model_of(ONE_DG).feeder
    loss_kw = impedance_matrix_flow(feeder, feeder.p_kw - 1000 * np.eye(33), feeder.q_kvar)[1]
    buses, front = searched(ONE_DG, OPTIMIZERS[name](**{"chains" if name == "sa" else "population": 60}), 400)
    assert buses == [feeder.bus_ids[loss_kw.argmin()]]
    assert front.evaluations <= 32 and front.submitted == 400


@each
def test_one_candidate_is_chosen(name):
    buses, front = searched(f"{ONE_DG} dg.buses=[18]", OPTIMIZERS[name](), 250)
    assert (buses, front.evaluations) == ([18], 1)


@each
def test_with_nothing_feasible_a_violating_plan_is_returned(name):
    buses, front = searched(f"{CASE_2} limits.v_min=0.95 limits.worsening=0", OPTIMIZERS[name](), 250)
    assert len(set(buses)) == 3 and (front.violation > 0).all()


@each
@pytest.mark.parametrize("budget", [1, 2, 11])
def test_a_budget_below_one_generation_is_spent_exactly(name, budget):
    buses, front = searched(CASE_7, OPTIMIZERS[name](), budget)
    assert len(buses) == 6 and front.submitted == budget


@each
def test_a_variable_with_equal_bounds_stays_put(name):
    problem = on_sphere(OPTIMIZERS[name](), 250, (1, 1), np.array([0, 5]), (2, 5))
    assert (problem.record.rows[:, 1] == 5).all() and problem.record.submitted == 250


@each
def test_the_least_population_that_is_accepted_spends_its_budget(name):
    for size in range(5):
        small = {"sa": {"chains": size}, "hgso": {"population": size, "gases": 1}}
        try:
            optimizer = OPTIMIZERS[name](**small.get(name, {"population": size}))
        except InputError:
            continue
        assert size > 0 and on_sphere(optimizer, 60).record.submitted == 60
        return
    pytest.fail("no small population is accepted")


@each
def test_every_option_is_checked_and_changes_the_search(name):
    default = OPTIMIZERS[name]()
    rows = on_sphere(default, 1200).record.rows
    for option in (spec.name for spec in fields(default)):
        with pytest.raises(InputError, match=f"optimizer.{option}: -1 is not allowed"):
            replace(default, **{option: -1})
        value = getattr(default, option) or {"mutation": 1.0, "limit": 1}[option]
        changed = replace(default, **{option: value + 1 if isinstance(value, int) else value / 2})
        assert not np.array_equal(on_sphere(changed, 1200).record.rows, rows), option


def test_a_plugin_that_returns_early_gives_the_best_of_what_it_scored():
    buses, front = searched(CASE_2, Submits(lambda rng, n: rng.random((3, n))), 1000)
    assert len(set(buses)) == 3 and front.submitted == 3


def test_rows_beyond_the_bounds_are_clipped_and_rows_with_nan_are_skipped():
    wild = Submits(lambda rng, n: [[-np.inf, -5, -1e300], [np.nan, 0.5, 0.5]])
    buses, front = searched(CASE_2, wild, 1000)
    assert (buses, front.evaluations) == ([2, 10, 17], 1)  # the first bus of each zone


def test_a_plugin_that_passes_only_nan_is_named():
    with pytest.raises(InputError, match="Submits scored no plan"):
        searched(CASE_2, Submits(lambda rng, n: np.full((3, n), np.nan)), 1000)
