"""The true two-level optimum of pal2023's case 7, beside the sequential answer: whole commands."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import run_cost, spread
from pages import markdown

REPEATS = 3


def row(home, layers):
    words = f"study=pal2023 case=7 uncertainty=mean layers={layers}"
    seconds = [run_cost(home, f"{words} output_dir={layers}{number}").seconds for number in range(REPEATS)]
    summary = json.loads(Path(home, f"{layers}0", "summary.json").read_text())
    buses = [
        ", ".join(str(unit["bus"]) for unit in summary["plan"] if unit["kind"] == kind)
        for kind in ("station", "dg")
    ]
    return [f"`{layers}`", f"{summary['evaluations']:,}, {summary['optimality']}", *buses, spread(seconds, 1)]


if __name__ == "__main__":
    with TemporaryDirectory() as home:
        run_cost(home, "study=dg_siting dg.count=1")
        rows = [row(home, layers) for layers in ("sequential", "nested")]
    print(markdown(["Layers", "Plans scored", "Stations", "PV", "Seconds"], rows))
