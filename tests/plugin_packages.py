"""Other people's packages, as an installer would leave them in a folder."""

import re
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
    info = folder / f"{module}-{version}.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: {version}\n")
    (info / "entry_points.txt").write_text(f"[evcs]\nmain = {module}\n")


def tutorial():
    """The files that "Write a plugin in five minutes" has the reader save, and its commands."""
    text = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL))
    return files, re.search(r"```sh\n(.*?)```", text, re.DOTALL)[1].splitlines()
