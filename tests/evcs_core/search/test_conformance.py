import random
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pytest

from evcs_core import check_optimizer


def draw(problem, rng, rows=40):
    return rng.uniform(problem.lower, problem.upper, (rows, problem.lower.size))


@dataclass
class RandomSearch:
    batch: object = draw

    def minimize(self, problem, rng):
        while problem.remaining > 0:
            problem.evaluate(self.batch(problem, rng))


@dataclass
class Script:
    minimize: object


@dataclass
class Remembers:
    calls: list = field(default_factory=list)

    def minimize(self, problem, rng):
        self.calls.append(None)
        problem.evaluate(draw(problem, rng, len(self.calls)))


def endless(problem, rng):
    while True:
        with suppress(Exception):
            problem.evaluate(draw(problem, rng))


def raises_the_budget(problem, rng):
    problem.budget *= 2
    RandomSearch().minimize(problem, rng)


def scores_for_free(problem, rng):
    problem.landscape.score(draw(problem, rng))
    problem.evaluate(draw(problem, rng))


def divides_by_the_spread(problem, rng):
    cost = problem.evaluate(x := draw(problem, rng, 2))
    if problem.remaining:
        with np.errstate(invalid="ignore"):
            problem.evaluate(x * (np.ptp(cost) / np.ptp(cost)))


def needs_a_whole_generation(problem, rng):
    for _ in range(problem.remaining // 40):
        problem.evaluate(draw(problem, rng))


FAULTS = {
    "after its budget was spent": Script(endless),
    "went round its budget. Score": Script(raises_the_budget),
    "went round its budget": Script(scores_for_free),
    "loops without spending": RandomSearch(lambda problem, rng: draw(problem, rng, 0)),
    "variable 0, whose bounds are 2 and 3": RandomSearch(lambda problem, rng: rng.random((5, 4))),
    "constant objective with a budget of 211: it submitted NaN": Script(divides_by_the_spread),
    "budget of 7: it submitted nothing": Script(needs_a_whole_generation),
    "one seed gave two searches": RandomSearch(lambda problem, rng: draw(problem, np.random.default_rng())),
    "keep no state between calls": Remembers(),
    "two seeds gave one search": RandomSearch(lambda problem, rng: draw(problem, np.random.default_rng(1))),
    "global random state of NumPy": RandomSearch(lambda problem, rng: draw(problem, np.random)),
    "global random state": RandomSearch(lambda problem, rng: draw(problem, rng, random.randint(1, 9))),
    r"raised InputError: .*shape \(5, 9\)": RandomSearch(lambda problem, rng: np.zeros((5, 9))),
    "has no method minimize": object,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_optimizer_fails_with_its_fault_named(message):
    with pytest.raises(AssertionError, match=message):
        check_optimizer(FAULTS[message])


def test_random_search_passes_as_a_class_and_as_an_instance():
    assert check_optimizer(RandomSearch) is check_optimizer(RandomSearch()) is None


def test_a_deterministic_search_that_returns_early_passes_if_it_is_declared_so():
    centre = Script(lambda problem, rng: problem.evaluate((problem.lower + problem.upper) / 2))
    check_optimizer(centre, deterministic=True)
    with pytest.raises(AssertionError, match="deterministic=True"):
        check_optimizer(centre)
