"""The code that makes a result: this product's version and commit, its dependencies and its plugins."""

import base64
import hashlib
import os
import platform
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import Distribution, PackageNotFoundError, distribution, version
from pathlib import Path

import evcs_core
from evcs_core.registry import OWN_PACKAGE, registry

from ..store import checksums
from ..store.plugin_code import code_of, copied_files, is_copied, origin_of, plugin_packages

_SOURCE_FOLDERS = ("evcs_core", "plugins", "flows", "conf")


@dataclass(frozen=True)
class PluginCode:
    """The state of another package that offers plugins. `commit` and `modified` are as in `Software`."""

    version: str
    sha256: str
    commit: str | None
    modified: bool | None

    @property
    def label(self) -> str:
        state = {True: "modified", False: "not modified", None: "not known whether modified"}[self.modified]
        commit = f"commit {self.commit[:12]}" if self.commit else "no commit"
        return f"{self.version}, SHA-256 {self.sha256[:12]}, {commit}, {state}"


@dataclass(frozen=True)
class Software:
    version: str
    commit: str | None
    """None for a package that was installed neither from a checkout nor from a git address."""
    modified: bool | None
    """Whether the source differs from the commit or from the installed package; None if that is unknown."""
    code_sha256: str
    python: str
    platform: str
    dependencies: dict[str, str]
    plugins: dict[str, str]
    """The version of each package that offers plugins."""
    plugin_code: dict[str, PluginCode] = field(default_factory=dict)

    @property
    def label(self) -> str:
        commit = f", commit {self.commit[:12]}" if self.commit else ""
        return f"{OWN_PACKAGE} {self.version}{commit}{' (modified)' * bool(self.modified)}"


@cache
def this_software() -> Software:
    ours, root = distribution(OWN_PACKAGE), Path(evcs_core.__file__).resolve().parents[1]
    # A virtual environment may lie within the user's own repository, whose commit is not ours.
    in_checkout = all((root / name).exists() for name in (".git", *_SOURCE_FOLDERS))
    commit, modified = checkout_state(root) if in_checkout else _installed_state(ours)
    return Software(
        version=ours.version,
        commit=commit,
        modified=modified,
        code_sha256=checksums.of_code(),
        python=platform.python_version(),
        platform=f"{platform.system()} {platform.machine()}",
        dependencies=_dependencies(ours),
        plugins={plugin.package: plugin.version for plugin in registry().plugins},
        plugin_code=installed_plugins(),
    )


@cache
def installed_plugins() -> dict[str, PluginCode]:
    versions = {plugin.package: plugin.version for plugin in registry().plugins}
    return {
        name: PluginCode(versions[name], checksums.of_plugin(name), *_plugin_state(name))
        for name in plugin_packages()
    }


def _plugin_state(package: str) -> tuple[str | None, bool | None]:
    code = code_of(package)
    if code.installed and is_copied(code.installed):
        return _installed_state(code.installed)
    roots = [root.resolve() for root in code.roots.values()]
    top = roots and _git(roots[0] if roots[0].is_dir() else roots[0].parent, "rev-parse", "--show-toplevel")
    if not top:
        return None, None
    repository = Path(os.fsdecode(top.strip())).resolve()
    within = [str(root) for root in roots if root.is_relative_to(repository)]
    # The package may merely lie in a repository, which knows nothing of it.
    return (
        checkout_state(repository, within) if _git(repository, "ls-files", "--", within[0]) else (None, None)
    )


def checkout_state(root: Path, sources: Sequence[str] = _SOURCE_FOLDERS) -> tuple[str | None, bool | None]:
    """The commit, and whether a source file differs from it."""
    paths = *sources, ":(exclude,glob)**/__pycache__/**"
    if not (
        status := _git(root, "status", "--porcelain=v2", "--branch", "--untracked-files=all", "--", *paths)
    ):
        return None, None
    commit = re.search(rb"^# branch\.oid ([0-9a-f]+)$", status, re.MULTILINE)
    return commit[1].decode() if commit else None, any(line[:1] != b"#" for line in status.splitlines())


def _git(folder: Path, *words: str) -> bytes:
    """Nothing, if there is no git or no repository."""
    command = ["git", "--no-optional-locks", *words]
    try:
        return subprocess.run(command, cwd=folder, capture_output=True, timeout=30, check=True).stdout
    except (OSError, subprocess.SubprocessError):
        return b""


def _installed_state(package: Distribution) -> tuple[str | None, bool | None]:
    """From what the installer noted: the origin, and each file's hash (PEP 376)."""
    commit, intact = origin_of(package).get("vcs_info", {}).get("commit_id"), []
    for file in copied_files(package) if is_copied(package) else ():
        if file.hash:
            content = file.read_binary() if Path(file.locate()).is_file() else b""
            digest = base64.urlsafe_b64encode(hashlib.new(file.hash.mode, content).digest())
            intact.append(digest.decode().rstrip("=") == file.hash.value)
    return commit, not all(intact) if intact else None


def _dependencies(ours: Distribution) -> dict[str, str]:
    """Those that we name, extras too if they are installed; and the compiler behind Numba."""
    lines = [line for line in ours.requires or () if not re.search(r"extra == .dev.", line)]
    found = {}
    for name in sorted({re.split(r"[^\w.-]", line)[0] for line in lines} | {"llvmlite"}, key=str.lower):
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            continue
    return found
