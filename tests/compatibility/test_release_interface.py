"""Programs, commands and study files that were written for release a89fb55 keep working."""

import json
from dataclasses import fields
from importlib.resources import files
from pathlib import Path

import pytest
from compatibility.public_names import broken_promises, described

import evcs_core
from evcs_core import hooks
from evcs_core.registry import registry
from evcs_flows.cli import main
from evcs_flows.config.composition import compose_config, hydra_session
from evcs_flows.config.settings import make_settings
from evcs_flows.sweep.grid import compose_grid

CONF = Path(str(files("evcs_conf")))
TEXT = Path(__file__).with_name("a89fb55.json").read_text(encoding="utf-8")
RELEASE = json.loads(TEXT.replace('"conf/', f'"{CONF.as_posix()}/'))


def dotted(config, prefix=""):
    for key, value in config.items():
        if isinstance(value, dict) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def lost(before, now):
    kept = dict(dotted(now))
    return {key: value for key, value in dotted(before) if key not in kept or kept[key] != value}


@pytest.mark.parametrize("name", RELEASE["names"])
def test_a_public_name_is_called_and_read_as_before(name):
    assert name in evcs_core.__all__
    assert broken_promises(RELEASE["names"][name], described(getattr(evcs_core, name))) == []


@pytest.mark.parametrize("name", RELEASE["hooks"])
def test_a_hook_asks_of_a_plugin_what_it_did(name):
    assert described(getattr(hooks, name)) == RELEASE["hooks"][name]
    assert hooks.ENTRY_POINT_GROUP == evcs_core.hookimpl.project_name == "evcs"


def test_an_objective_sees_the_plans_as_before():
    (plans,) = (spec.type for spec in fields(evcs_core.Assessment) if spec.name == "plans")
    assert set(RELEASE["plans"]) <= set(described(plans)["attributes"])


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: 0, None),
        (lambda b, a=1, *, d=3: 0, "a has moved"),
        (lambda a, b=2, *, d=3: 0, "b has another default"),
        (lambda a, *, b=1, d=3: 0, "b is passed in another way"),
        (lambda a, b=1: 0, "d has gone"),
        (lambda a, b=1, *, d=3, e: 0, "e is new"),
    ],
)
def test_the_check_lets_additions_through_and_nothing_else(changed, fault):
    faults = broken_promises(described(lambda a, b=1, *, d=3: 0), described(changed))
    assert fault in " ".join(faults) if fault else not faults


def test_every_built_in_plugin_keeps_its_name_and_options():
    for label, options in RELEASE["plugins"].items():
        cls = registry().get(*label.split()).cls
        assert not options or set(options) <= {spec.name for spec in fields(cls)}, label


@pytest.mark.parametrize("word", [*RELEASE["commands"], *RELEASE["flags"]])
def test_a_command_or_flag_is_known(word, capsys):
    """An unknown one gives status 2, also beside --version."""
    try:
        status = main([word, *["."] * (word in ("-cd", "--config-dir")), "--version"])
    except SystemExit as ended:
        status = ended.code
    assert status == 0, capsys.readouterr().err


def test_every_config_key_takes_its_value():
    assert lost(RELEASE["config"], make_settings(RELEASE["config"]).config) == {}


def test_every_choice_of_a_group_is_there_and_takes_its_options():
    by_group = {}
    for choice, options in RELEASE["choices"].items():
        group = choice.partition("=")[0]
        config = make_settings(RELEASE["config"] | {group: options}).config
        assert lost(options, config[group]) == {}, choice
        by_group.setdefault(group, []).append(choice)
    # Each composition tries one choice of every group.
    for at in range(max(map(len, by_group.values()))):
        chosen = [choices[at % len(choices)] for choices in by_group.values()]
        config = compose_config(["study=battapothula2019", *chosen])
        for choice in chosen:
            named = {k: v for k, v in RELEASE["choices"][choice].items() if k in ("name", "model")}
            assert lost(named, config[choice.partition("=")[0]]) == {}, choice


@pytest.mark.parametrize(("study", "cases"), RELEASE["studies"].items())
def test_a_study_keeps_its_cases(study, cases):
    for chosen in [[f"case={case}"] for case in cases] or [[]]:
        assert make_settings(compose_config([f"study={study}", *chosen])).options.study == study


def test_the_tuner_keeps_its_options():
    options = [
        f"hydra.sweeper.{key}={json.dumps(value)}"
        for key, value in dotted(RELEASE["sweeper"])
        if key != "_target_"
    ]
    with hydra_session():
        grid = compose_grid(["hydra/sweeper=optuna", "optimizer=de,pso", *options])
    assert grid.tuning.n_trials == RELEASE["sweeper"]["n_trials"]


def test_the_bundled_tables_that_records_and_studies_name_are_there():
    assert [name for name in RELEASE["bundled"] if not (CONF / name).is_file()] == []
