"""Other people's packages, as an installer would leave them in a folder."""

import json
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[1]

FAULTY = """
from dataclasses import dataclass
import sys
import numpy as np
import evcs_core

@dataclass
class Crashing:
    def minimize(self, problem, rng):
        np.ones(2) @ np.ones(3)

@dataclass
class Quitting:
    def minimize(self, problem, rng):
        sys.exit(0)

@dataclass
class Diligent:
    def minimize(self, problem, rng):
        problem.evaluate(problem.lower)

@dataclass
class Priceless:
    unit, sense = "1", "min"

    def __call__(self, assessment):
        return {}["price"]

@evcs_core.hookimpl
def evcs_optimizers():
    return {"crashing": Crashing, "quitting": Quitting, "diligent": Diligent}

@evcs_core.hookimpl
def evcs_objectives():
    return {"priceless": Priceless}
"""


def lay_out(folder, module, source, version="2.0"):
    (folder / f"{module}.py").write_text(source)
    _describe(folder, module, version)


def lay_out_editable(folder, project, module):
    """The source stays in `project`. Both folders must be on the path."""
    info = _describe(folder, module, "2.0")
    (folder / f"{module}.pth").write_text(str(project))
    (info / "RECORD").write_text(f"{module}.pth,,\n")
    (info / "direct_url.json").write_text(
        json.dumps({"url": project.as_uri(), "dir_info": {"editable": True}})
    )


def _describe(folder, module, version):
    info = folder / f"{module}-{version}.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: {version}\n")
    (info / "entry_points.txt").write_text(f"[evcs]\nmain = {module}\n")
    return info


def commit_all(folder):
    """Gives the commit's id."""
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in ("init -q", "add --all", "commit -q --no-gpg-sign -m all"):
        subprocess.run([*git, *words.split()], check=True)
    return subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()


def tutorial():
    """The files that "Write a plugin in five minutes" has the reader save, and its commands."""
    text = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL))
    return files, re.search(r"```sh\n(.*?)```", text, re.DOTALL)[1].splitlines()
