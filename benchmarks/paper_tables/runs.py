"""What the papers' tables share: printed values, plans as text, repeated searches and figures."""

from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure
from pages import DOCS
from studies import study_of

from evcs_core.planner import build_model, load_inputs, search_layers
from evcs_core.results.breakdown import break_down
from evcs_core.results.outcome import assess
from evcs_core.search.layer import Search
from evcs_flows.style import STYLE


def printed(name):
    """A table of a paper, as it is printed there."""
    return pd.read_csv(Path(__file__).parent / "printed" / f"{name}.csv")


def buses(model, plan):
    """Such as "10 23 28; PV 16 17 18"."""
    kinds = (model.feeder.bus_ids[plan.bus[0, plan.kind == kind]] for kind in ("station", "dg"))
    return "; PV ".join(" ".join(map(str, ids)) for ids in kinds if ids.size)


def with_sd(metrics, name, digits=1):
    return " ± ".join(f"{metrics[key]:,.{digits}f}" for key in (name, f"{name}_sd") if key in metrics)


def broken_down(overrides, plan_file):
    """The outcome of a given plan, and its tables by station and by point of demand."""
    study = study_of(overrides)
    inputs = load_inputs(study, plan_file)
    model = build_model(study, inputs)
    outcome = assess(model, inputs.given.settled(model, study.stations), study.objectives)
    split = break_down(model, outcome, study.objectives, inputs.records.get("roads"))
    tables = split.station_columns, split.point_columns
    return outcome, *(pd.DataFrame({name: each.values for name, each in table.items()}) for table in tables)


class _OneWeighting(Search):
    """Spends the whole budget on the study's own weights, as papers do that compare optimizers."""

    def weights(self, objectives):
        return self.selection.preferred(objectives)[None]


def repeated(overrides, runs):
    """For each seed of the optimizer, the objectives of the plan that it ends on. The random days stay the same."""
    study, rows = study_of(overrides), []
    model = build_model(study)
    for seed in range(runs):
        search = _OneWeighting(**vars(study.search) | {"seed": seed})
        (front,) = search_layers(replace(study, search=search), model)[1].values()
        rows.append(front.value[search.selection.select(front)])
    return pd.DataFrame(rows, columns=front.objective)


@contextmanager
def figure(name, inches):
    """Saves docs/images/NAME.png."""
    with rc_context(STYLE | {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}):
        yield (drawing := Figure(figsize=inches, layout="constrained"))
        drawing.savefig(DOCS / "images" / f"{name}.png", dpi=100, metadata={"Software": None})
