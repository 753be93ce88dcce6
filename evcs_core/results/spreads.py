"""Standard deviations of a plan's figures, from whole days that could really happen."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats, Ints
from ..grid.sweep import STABILITY
from ..hooks import Objective
from ..model import Model, blocks
from ..objectives.assessment import Assessment
from ..objectives.scoring import objective_values
from ..siting.plans import Plans


def spread(values: Floats, weight: Floats, season: Ints, days: int = 1) -> float:
    """The standard deviation of a figure, given its value on each of some days. Days with no solution are left out.

    A figure that sums several `days` is given as if every day were that one. Its spread is that of a sum of
    independent days: √days times smaller, and with no part from the seasons, which come round every year.
    """
    solved = np.isfinite(values)
    if not solved.any():
        return np.nan
    values, weight = values[solved], weight[solved] / weight[solved].sum()
    _, first, group = np.unique(season[solved] * (days > 1), return_index=True, return_inverse=True)
    offset = values - values[first][group]  # exactly 0 where nothing varies
    offset -= (np.bincount(group, weight * offset) / np.bincount(group, weight))[group]
    return float(np.sqrt(max((weight * offset**2).sum(), 0) / days))


def values_by_day(model: Model, plan: Plans, objectives: Mapping[str, Objective]) -> Floats:
    """(days, objectives), on the whole days of the model's scenarios."""
    days = np.arange(len(model.scenarios.days))
    parts = (days[block] for block in blocks(days.size, model.scenarios.steps))
    return np.vstack(
        [objective_values(Assessment(model, plan[0 * part], part), objectives) for part in parts]
    )


def objective_spreads(model: Model, plan: Plans, objectives: Mapping[str, Objective]) -> dict[str, float]:
    weight, season = model.scenarios.day_weight, model.scenarios.day_season
    by_day = values_by_day(model, plan, objectives).T
    return {
        name: spread(values, weight, season, model.costs.days_paid_for(objective) or 1)
        for (name, objective), values in zip(objectives.items(), by_day, strict=True)
    }


def voltage_spreads(model: Model, plan: Plans, hour: int) -> Floats:
    """By bus. It is summed in blocks, since a large sample's voltages would not fit in memory."""
    points = model.scenarios.draws_of(hour)
    count, sums, first = 0, np.zeros((2, model.feeder.bus_ids.size)), None
    for block in model.point_blocks(len(points)):
        flow = model.flow(plan, points[block], branches=False)
        if flow.converged.any():
            vm_pu = flow.vm_pu[flow.converged]
            first = vm_pu[0] if first is None else first
            offset = vm_pu - first
            count, sums = count + len(offset), sums + np.array([offset.sum(0), (offset * offset).sum(0)])
    mean, square = sums / (count or np.nan)
    return np.asarray(np.sqrt(np.maximum(square - mean**2, 0)))


def stability_spread(model: Model, plan: Plans, hour: int) -> float:
    """Of the weakest bus's stability index."""
    points = model.scenarios.draws_of(hour)
    index = model.figures(plan, points, 0, len(points), branches=True)[STABILITY, 0]
    return spread(index, np.ones(index.size), np.zeros(index.size, np.int64))
