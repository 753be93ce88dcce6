"""What counts as a plugin's code, for the cache and for a run's record."""

import json
import subprocess
import sys
from importlib import invalidate_caches

import pytest
from plugin_packages import commit_all, lay_out, lay_out_editable

from evcs_core import registry
from evcs_flows.lineage import software
from evcs_flows.store import checksums, plugin_code

HOOK = """
import evcs_core
class Mine:
    def minimize(self, problem, rng):
        {}
@evcs_core.hookimpl
def evcs_optimizers():
    return {{"mine": Mine}}
"""
CACHED = (
    registry.registry,
    plugin_code.code_of,
    plugin_code._providers,
    checksums.of_code,
    checksums.of_plugin,
    software.installed_plugins,
)


def forget():
    invalidate_caches()
    sys.modules.pop("mine", None)
    for function in CACHED:
        function.cache_clear()


def state():
    """The cache's key and the plugin's record, as a new process would find them."""
    forget()
    return checksums.of_code(), software.installed_plugins()["mine"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Installs an editable plugin whose optimizer runs one line, with these files beside its module."""

    def install(line, files):
        for name, text in {"mine.py": HOOK.format(line), **files}.items():
            (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "project" / name).write_text(text)
        lay_out_editable(tmp_path / "site", tmp_path / "project", "mine")
        return tmp_path / "project"

    for name in ("site", "project"):
        (tmp_path / name).mkdir()
        monkeypatch.syspath_prepend(tmp_path / name)
    yield install
    forget()


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("import second", {"second.py": ""}),
        ("from second import x", {"second.py": "def f():\n    import third", "third.py": ""}),
        ("import second.deep", {"second/__init__.py": "", "second/deep.py": ""}),
        ("from no_init import deep", {"no_init/deep.py": ""}),
        ("import second", {"second/__init__.py": "", "second/loads.txt": ""}),
        ("importlib.import_module('second')", {"second.py": ""}),
        ("importlib.import_module(f'models.{self.model}')", {"models/village.py": ""}),
        ("sys.path.append(folder); import hidden", {"lib/hidden.py": ""}),
        ("Path(__file__).with_name('prices.csv').read_text()", {"prices.csv": ""}),
    ],
)
def test_an_edit_to_anything_that_a_plugin_may_load_changes_the_key(project, line, files):
    edited = project(line, files) / [*files][-1]
    key, code = state()
    assert state() == (key, code)
    edited.write_text("load_kw = 2")
    assert state()[0] != key and state()[1].sha256 != code.sha256


def test_the_key_ignores_unrelated_scripts_results_and_bytecode(project):
    folder = project("import second", {"second/__init__.py": "", "analysis.py": ""})
    before = state()
    for name in ("analysis.py", "race/plan.csv", "second/__pycache__/x.pyc", "second/run/lineage.json"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("changed = 1")
    assert state() == before


def test_a_library_counts_by_its_version(project):
    project("import yaml, numpy, json, not_installed", {})
    state()
    code = plugin_code.code_of("mine")
    assert set(code.libraries) == {"PyYAML", "numpy"} and [*code.files] == ["mine.py"]


def test_a_checkout_gives_its_commit_and_is_modified_only_by_the_plugins_own_code(project):
    folder = project("import second", {"second/__init__.py": "", "notes.txt": ""})
    assert (state()[1].commit, state()[1].modified) == (None, None)
    subprocess.run(["git", "init", "-q"], cwd=folder, check=True)
    assert state()[1].modified is None
    commit = commit_all(folder)
    (folder / "notes.txt").write_text("edited")
    (folder / "second/__pycache__").mkdir()
    (folder / "second/__pycache__/x.pyc").touch()
    assert (state()[1].version, state()[1].commit, state()[1].modified) == ("2.0", commit, False)
    (folder / "second/new.py").touch()
    assert (state()[1].commit, state()[1].modified) == (commit, True)


def test_a_copied_package_is_held_against_its_installers_notes(project, tmp_path):
    site = tmp_path / "site"
    lay_out(site, "mine", HOOK.format("pass"))
    (site / "never_imported.py").touch()
    empty_sha256 = "47DEQpj8HBSa-_TImW-5JCeuQeRkm5NMpJWZG3hSuFU"
    (site / "mine-2.0.dist-info/RECORD").write_text(f"mine.py,,\nnever_imported.py,sha256={empty_sha256},0\n")
    (site / "mine-2.0.dist-info/direct_url.json").write_text(
        json.dumps({"vcs_info": {"commit_id": "abc123"}})
    )
    key, code = state()
    assert (code.commit, code.modified) == ("abc123", False)
    (site / "never_imported.py").write_text("x = 1")
    assert state()[0] != key and state()[1].modified
