import sys

import numpy as np
import pytest
from plugin_packages import FAULTY, lay_out

from evcs_core import InputError, Problem
from evcs_core.registry import registry

OFFER = "import evcs_core\n{}\n@evcs_core.hookimpl\ndef evcs_{}():\n    return {}\n"
OPTIMIZER = "class Mine:\n    def minimize(self, problem, rng): ..."
OBJECTIVE = "class Mine:\n    unit, sense = 'kW', 'least'\n    def __call__(self, assessment): ..."


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A registry of its own, with one more package."""

    def install(source):
        lay_out(tmp_path, "stranger", source)
        monkeypatch.syspath_prepend(tmp_path)
        return registry.__wrapped__()

    yield install
    sys.modules.pop("stranger", None)


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("import not_installed", "No module named 'not_installed'"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(1)", "SystemExit"),
        ("def evcs_optimizers(): ...", "no function marked @evcs_core.hookimpl"),
        (OFFER.format("", "optimisers", "{}"), "Did you mean 'evcs_optimizers'?"),
        (OFFER.format("", "optimizers", "1 / 0"), "ZeroDivisionError"),
        (OFFER.format(OPTIMIZER, "optimizers", "{'mine': Mine()}"), "must be a class with a method minimize"),
        (OFFER.format(OPTIMIZER, "optimizers", "{7: Mine}"), "needs a name of letters"),
        (OFFER.format(OBJECTIVE, "objectives", "{'mine': Mine}"), "sense ('min' or 'max')"),
        (
            OFFER.format("class Mine:\n    def read(self): ...", "readers", "{'mine': Mine}"),
            "attribute reads",
        ),
    ],
)
def test_a_broken_plugin_is_reported_by_name_and_the_others_stay(installed, source, fault):
    found = installed(source)
    (failure,) = found.failures
    assert "of stranger 2.0 is broken" in failure and fault in failure
    assert found.get("optimizer", "de").package == "evcs-planner"
    with pytest.raises(InputError, match=r"stranger 2\.0 is broken"):
        found.get("optimizer", "mine")


def test_two_plugins_with_one_name_are_an_error_that_names_both_packages(installed):
    found = installed(OFFER.format(OPTIMIZER, "optimizers", "{'de': Mine}"))
    with pytest.raises(InputError, match="'de' is registered twice") as refusal:
        found.get("optimizer", "de")
    assert "stranger 2.0" in str(refusal.value) and "evcs-planner" in str(refusal.value)
    assert found.get("optimizer", "hho").name == "hho"


@pytest.mark.parametrize(
    ("optimizer", "culprit", "code"),
    [
        ("crashing", "optimizer 'crashing' of stranger 2.0: it raised ValueError", "np.ones(2) @"),
        ("diligent", "objective 'priceless' of stranger 2.0: it raised KeyError: 'price'", '{}["price"]'),
    ],
)
def test_an_exception_is_laid_at_the_innermost_plugin_and_its_line(installed, optimizer, culprit, code):
    found = installed(FAULTY)
    problem = Problem.from_function(found.get("objective", "priceless").cls(), [0], [1], 10)
    with pytest.raises((ValueError, KeyError)) as raised:
        problem.solve(found.get("optimizer", optimizer).cls(), np.random.default_rng(0))
    line = FAULTY[: FAULTY.index(code)].count("\n") + 1
    message = str(found.blame(raised.value))
    assert message.startswith(culprit) and f"stranger.py, line {line}." in message


def test_no_plugin_is_blamed_for_an_error_outside_it(installed):
    found, problem = installed(FAULTY), Problem.from_function(lambda x: 1 / 0, [0], [1], 10)
    with pytest.raises(ZeroDivisionError) as raised:
        problem.solve(found.get("optimizer", "de").cls(), np.random.default_rng(0))
    assert found.blame(raised.value) is None
