"""The code that makes a result: this product's version and commit, its dependencies and its plugins."""

import base64
import hashlib
import json
import platform
import re
import subprocess
from dataclasses import dataclass
from functools import cache
from importlib.metadata import Distribution, PackageNotFoundError, distribution, version
from pathlib import Path

import evcs_core
from evcs_core.registry import registry

from ..store import checksums

_PACKAGE = "evcs-planner"
_SOURCE_FOLDERS = ("evcs_core", "plugins", "flows", "conf")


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

    @property
    def label(self) -> str:
        commit = f", commit {self.commit[:12]}" if self.commit else ""
        return f"{_PACKAGE} {self.version}{commit}{' (modified)' * bool(self.modified)}"


@cache
def this_software() -> Software:
    ours, root = distribution(_PACKAGE), Path(evcs_core.__file__).resolve().parents[1]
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
    )


def checkout_state(root: Path) -> tuple[str | None, bool | None]:
    """The commit, and whether a source file differs from it."""
    command = ["git", "--no-optional-locks", "status", "--porcelain=v2", "--branch", "--", *_SOURCE_FOLDERS]
    try:
        status = subprocess.run(command, cwd=root, capture_output=True, timeout=30, check=True).stdout
    except (OSError, subprocess.SubprocessError):
        return None, None
    commit = re.search(rb"^# branch\.oid ([0-9a-f]+)$", status, re.MULTILINE)
    return commit[1].decode() if commit else None, any(line[:1] != b"#" for line in status.splitlines())


def _installed_state(ours: Distribution) -> tuple[str | None, bool | None]:
    """From what the installer noted: the origin (PEP 610) and each file's hash (PEP 376)."""
    commit = json.loads(ours.read_text("direct_url.json") or "{}").get("vcs_info", {}).get("commit_id")
    intact = []
    for file in ours.files or ():
        if file.hash and file.parts[0].startswith("evcs_") and not file.parts[0].endswith("-info"):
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
