import subprocess
import sys

import moocore
import numpy as np
import pytest
from studies import study_of

from evcs_core import InputError, Problem, check_optimizer
from evcs_plugins.optimizers.pymoo_bridge import Nsga2, Pymoo


def solved(optimizer, function, variables, budget, objectives=1):
    problem = Problem.from_function(function, np.zeros(variables), 1, budget, objectives)
    problem.solve(optimizer, np.random.default_rng(0))
    return problem


def bowl(x):
    return ((x - 0.8) ** 2).sum(axis=1)


def zdt1(x):
    g = 1 + 9 * x[:, 1:].mean(axis=1)
    return np.column_stack([x[:, 0], g * (1 - np.sqrt(x[:, 0] / g))])


@pytest.mark.parametrize("algorithm", ["GA", "DE", "PSO", "CMAES", "NSGA3", "RVEA", "ParallelMOEAD"])
def test_it_conforms_and_prints_and_writes_nothing(algorithm, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_optimizer(Pymoo(algorithm))
    assert capfd.readouterr() == ("", "") and not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "optimizer",
    [Nsga2(population=30), Pymoo("nsga-3", {"pop_size": 30}), Pymoo("sms-emoa", {"pop_size": 30})],
)
def test_the_front_of_zdt1_is_approached(optimizer):
    costs = solved(optimizer, zdt1, 4, 1500, 2).record.costs
    assert moocore.hypervolume(costs, ref=[1, 1]) > 0.9 * 2 / 3  # the true front's is ∫ √x dx


def test_the_algorithm_decides_whether_weights_are_swept():
    names = ["GA", "nelder_mead", "NSGA2", "MOEA/D", "pymoo.algorithms.moo.rvea.RVEA"]
    assert [Pymoo(name).multi_objective for name in names] == [False, False, True, True, True]


@pytest.mark.parametrize("optimizer", [Nsga2(population=20), Pymoo("ParallelMOEAD")])
def test_violations_steer_it_even_where_costs_lead_away(optimizer):
    problem = Problem.from_function(zdt1, np.zeros(4), 1, 1000, 2)
    scorer = lambda rows: (zdt1(rows), np.maximum(0.85 - rows[:, 1:], 0).sum(axis=1))  # noqa: E731
    problem.record = type(problem.record)(4, 2, scorer)
    problem.solve(optimizer, np.random.default_rng(0))
    assert (problem.record.violation == 0).mean() > 0.2  # 0.15³ by chance


def test_a_search_that_pymoo_ends_for_want_of_new_offspring_starts_afresh():
    problem = solved(Nsga2(population=10, crossover=0, mutation=0), bowl, 3, 25)
    assert len(problem.record) == 25


def test_a_search_that_converges_starts_afresh():
    problem = solved(Pymoo("CMAES", {"tolfun": 1e-2}), bowl, 2, 400)
    assert problem.remaining == 0 and problem.record.costs.min() < 1e-2


def test_an_error_of_the_objective_is_not_blamed_on_pymoo():
    with pytest.raises(ZeroDivisionError):
        solved(Pymoo("GA"), lambda x: 1 / 0, 2, 10)


def test_options_and_operators_come_from_the_config():
    options = "optimizer.options={pop_size:7,n_offsprings:3,crossover:{name:SBX,eta:5}}"
    optimizer, batches = study_of(f"optimizer=pymoo optimizer.algorithm=ga {options}").search.optimizer, []
    solved(optimizer, lambda x: batches.append(len(x)) or bowl(x), 3, 16)
    assert batches == [7, 3, 3, 3]


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("NSGA", {}, "Did you mean 'NSGA[23]'"),
        ("subprocess.Popen", {}, "pymoo has no algorithm"),
        ("FitnessSurvival", {}, "pymoo has no algorithm"),
        ("PINSGA2", {}, "asks a person"),
        ("BGA", {}, "searches bits"),
        ("RNSGA2", {}, "Add optimizer.options.ref_points="),
        ("GA", {"popsize": 9}, "Did you mean 'pop_size'"),
        ("GA", {"seed": 9}, "options.seed: GA has no such option"),
        ("GA", {"mutation": {"name": "os.system"}}, "pymoo has no operator"),
        ("GA", {"mutation": {"name": "PM", "etta": 3}}, "Did you mean 'eta'"),
        ("GA", {"n_offsprings": "many", "pop_size": 4}, "pymoo's GA failed"),
        ("GA", {"pop_size": 0}, "a whole number from 2"),
    ],
)
def test_a_wrong_name_or_option_is_refused(algorithm, options, message):
    with pytest.raises(InputError, match=message):
        solved(Pymoo(algorithm, options), bowl, 2, 10)


def test_pymoo_is_not_imported_with_the_plugins():
    code = "import sys, evcs_plugins.optimizers as o; o.Nsga2(); sys.exit('pymoo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
