import pytest
import yaml

from evcs_core import InputError
from evcs_flows.config.composition import compose_config, hydra_session
from evcs_flows.config.settings import make_settings
from evcs_flows.sweep.grid import compose_grid

STUDY = "network:\n  path: grid\n  base_kv: 11\nload: {path: [a.csv, ../b.csv]}\nsolar: rajshahi\ndg: {count: 2}\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    (folder := tmp_path / "Süd (1) ${x}").mkdir()
    (folder / "study.yaml").write_text(STUDY, encoding="utf-16")
    return folder


def config(*overrides, config_dirs=()):
    return make_settings(compose_config(overrides, config_dirs)).config


def test_paths_are_relative_to_the_file_and_those_of_the_command_line_to_the_working_folder(folder):
    found = config(f"study=../{folder.name}/study.yaml", "sites.path=sites.csv")
    assert (found["study"], found["network"]["path"]) == (folder.name, str(folder / "grid"))
    assert found["load"]["path"] == [str(folder / "a.csv"), str(folder.parent / "b.csv")]
    assert found["sites"]["path"] == str(folder.parent / "elsewhere" / "sites.csv")
    assert found["solar"]["model"] == "fitted"


def test_a_choice_on_the_command_line_replaces_the_files_section(folder):
    found = config(f"study={folder}", "network=case69", "load=flat")
    assert (found["network"], found["load"]["model"]) == ({"name": "case69"}, "flat")


def test_a_file_may_extend_a_bundled_study_of_its_own_name(folder):
    (folder / "pal2023.yaml").write_text("defaults: [pal2023]\ncase: 2\nnetwork: {path: grid.m}\n")
    found = config(f"study={folder}/pal2023.yaml")
    assert (found["stations"]["count"], found["dg"]["count"]) == (3, 0)
    assert found["network"]["path"] == str(folder / "grid.m")


def test_a_runs_config_gives_that_config_again_but_for_its_folder(folder):
    recorded = config("case=4", "optimizer=de", "output_dir=taken")
    (folder / "config.yaml").write_text(yaml.safe_dump(recorded))
    assert config(f"study={folder}/config.yaml") == recorded | {"output_dir": None}
    assert config(f"study={folder}/config.yaml", "optimizer=hho")["optimizer"]["name"] == "hho"


def test_paths_in_a_config_dir_are_relative_to_their_file(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "mine.yaml").write_text(
        "# @package _global_\nstudy: mine\nsites: {path: sites.csv}\n"
    )
    found = config("study=mine", config_dirs=[str(tmp_path)])
    assert found["sites"]["path"] == str(tmp_path / "study" / "sites.csv")


def test_a_sweep_takes_files_beside_bundled_studies(folder):
    (folder.parent / "elsewhere" / "mine.yaml").write_text("dg: {count: 5}")
    counts = []

    def refuse(settings):
        counts.append(settings.study.dg.count)
        raise InputError("seen.")

    with hydra_session(), pytest.raises(InputError, match="seen"):
        compose_grid(["study=mine.yaml,dg_siting"]).first_viable(refuse)
    assert counts == [5, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dg:\n\tcount: 2", "study.yaml, line 2: this is no study in YAML"),
        ("dg: 1\ndg: 2", "duplicate key"),
        ("- 1", "this is no study"),
        ("", "this is no study"),
        ("42", "this is no study"),
        ("dg: !!python/object/apply:os.getcwd []", "this is no study in YAML"),
        ("solar: rajshai", "Did you mean 'rajshahi'"),
        ("dg: {cuont: 1}", "Did you mean 'dg.count'"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(folder, text, message):
    (folder / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        config(f"study={folder}")
