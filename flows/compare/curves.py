"""Each objective against a number that a sweep varies, such as the count of stations."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import yaml
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evcs_core.tables import write_table

from ..style import COLOURS, STYLE
from ..sweep.records import read_records, spelled, varying
from .figures import DASHES, plain

_NUMBER = re.compile(r"-?[0-9.]+(e-?[0-9]+)?")


def write_curves(sweeps: Sequence[Path], folder: Path) -> None:
    """Of the chosen plans, as the median over seeds. Nothing is written if no number varies."""
    import pandas as pd

    records = {job: record for sweep in sweeps for job, record in read_records(sweep).items()}
    keys = [key for key in varying([record.overrides for record in records.values()]) if key != "seed"]
    values = {key: {record.overrides.get(key, "") for record in records.values()} for key in keys}
    numbers = [key for key in keys if key != "case" and all(map(_NUMBER.fullmatch, values[key]))]
    if not numbers:
        return
    along, rows = max(numbers, key=lambda key: len(values[key])), []
    for job, record in records.items():
        try:
            metrics = json.loads((job / "summary.json").read_text(encoding="utf-8"))["metrics"]
            objectives = yaml.safe_load((job / "config.yaml").read_text(encoding="utf-8"))["objectives"]
        except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
            continue  # the comparison names the jobs that have no result
        line = spelled(record.overrides, [key for key in keys if key != along])
        rows.append(
            {"group": line, along: float(record.overrides[along])} | {n: metrics.get(n) for n in objectives}
        )
    if not rows:
        return
    medians = pd.DataFrame(rows).set_index(["group", along]).astype(float).groupby(["group", along]).median()
    write_table(
        folder / "curves.csv", medians.reset_index().to_dict("records"), ["group", along, *medians.columns]
    )

    with rc_context(STYLE):
        across = min(3, medians.shape[1])
        down = -(-medians.shape[1] // across)
        figure = Figure(figsize=(4 * across, 3.3 * down), layout="constrained")
        for number, name in enumerate(medians.columns, start=1):
            axes = figure.add_subplot(down, across, number, xlabel=along, ylabel=name)
            for at, (line, curve) in enumerate(medians[name].groupby("group")):
                style = {"color": COLOURS[at % len(COLOURS)], "ls": DASHES[at % len(DASHES)]}
                axes.plot(curve.droplevel("group"), marker="o", label=line, **style)  # type: ignore[arg-type]
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            plain(axes, "both")
        if len(keys) > 1:
            figure.legend(
                *axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
            )
        for suffix in ("png", "pdf"):
            figure.savefig(folder / f"curves.{suffix}", dpi=150)
