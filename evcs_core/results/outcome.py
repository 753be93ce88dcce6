"""Everything that is reported about one plan, beside the same with nothing built."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, variable
from ..errors import listing
from ..grid.sweep import STABILITY
from ..hooks import Objective
from ..limits.risk import LimitReport, limit_report
from ..limits.settings import TOLERANCE
from ..model import Model, blocks
from ..objectives import reported
from ..objectives.assessment import Assessment
from ..objectives.scoring import objective_values
from ..siting.plans import STATION, Plans
from ..uncertainty.days import BACKGROUND, PV
from ..uncertainty.scenarios import by_hour

_UNITS = {"v_min_pu": "p.u.", "vsi_min": "1", "v_min_at_rating_pu": "p.u.", "limit_risk": "1"}
_ELECTRICAL = ("loss_kw", "energy_loss_kwh", "voltage_deviation_pu")


@dataclass(frozen=True, eq=False)
class Outcome:
    """A metric that does not apply, or whose power flow has no solution, is absent."""

    plan: Plans
    limits: LimitReport
    solved: bool
    metrics: dict[str, float]
    baseline: dict[str, float]
    units: dict[str, str]
    warnings: tuple[str, ...]
    share: Floats = variable("station", "1", "the station's share of the demand")
    hour_weight: Floats = variable("hour", "1", "share of the year that the hour stands for")
    vm_pu: Floats = variable("hour bus", "p.u.", "expected voltage")
    vm_sd_pu: Floats = variable("hour bus", "p.u.", "standard deviation of the voltage")
    baseline_vm_pu: Floats = variable("hour bus", "p.u.", "expected voltage with nothing built")
    hourly_loss_kw: Floats = variable("hour", "kW", "expected loss")
    baseline_hourly_loss_kw: Floats = variable("hour", "kW", "expected loss with nothing built")
    station_kw: Floats = variable("hour station", "kW", "expected net load of the station")
    pv_kw: Floats = variable("hour", "kW", "expected output of all PV units")
    background_kw: Floats = variable("hour", "kW", "expected background load")

    @property
    def feasible(self) -> bool:
        return self.solved and self.limits.feasible


def assess(model: Model, plan: Plans, objectives: Mapping[str, Objective]) -> Outcome:
    """Report one plan on the study's objectives and on the standard ones."""
    own, station = set(objectives), plan.kind == STATION
    objectives = reported(objectives, model)
    if not station.any():
        objectives = {name: each for name, each in objectives.items() if name in own or name in _ELECTRICAL}
    metrics, vm_pu, vm_sd_pu, loss_kw = _measure(model, plan, objectives)
    baseline, baseline_vm_pu, _, baseline_loss_kw = _measure(model, Plans.nothing(), objectives)
    limits = limit_report(model, plan)
    metrics["limit_risk"] = limits.risk
    warnings = list(model.allowance.already_broken)
    worst = [name for name in objectives if getattr(objectives[name], "of_worst_bus", False)]
    if worst and (model.scenarios.point_weight < 0).any():
        warnings.append(
            f"The 2m+1 point estimates suit sums over buses, so {listing(worst)} is only roughly right in the "
            "search. Use uncertainty=monte_carlo."
        )
    if station.any():
        metrics["v_min_at_rating_pu"], warning = _at_rating(model, plan)
        warnings += warning + _of_demand(model, plan)
    solved = bool(np.isfinite(loss_kw).all())
    absent = () if model.feeder.exists else _UNITS
    metrics = {name: value for name, value in metrics.items() if np.isfinite(value) and name not in absent}
    mean = model.scenarios.hourly_mean
    return Outcome(
        plan=plan,
        limits=limits,
        solved=solved,
        metrics=metrics,
        baseline={name: value for name, value in baseline.items() if _applies(name, metrics, solved)},
        units={name: objective.unit for name, objective in objectives.items()} | _UNITS,
        warnings=tuple(warnings),
        share=plan.share[0, station],
        hour_weight=model.scenarios.hour_weight,
        vm_pu=vm_pu,
        vm_sd_pu=vm_sd_pu,
        baseline_vm_pu=baseline_vm_pu,
        hourly_loss_kw=loss_kw,
        baseline_hourly_loss_kw=baseline_loss_kw,
        station_kw=model.unit_loads(plan, mean)[0][:, station],
        pv_kw=mean[:, PV] * plan.kw[0, plan.technology == "pv"].sum(),
        background_kw=mean[:, BACKGROUND] * model.feeder.p_kw.sum(),
    )


def _applies(name: str, metrics: Mapping[str, float], solved: bool) -> bool:
    """Of the baseline. With no station, there is no distance to one, and so no cost of the way."""
    if name.startswith(("mean_distance", "travel_", "total_cost")):
        return False
    return name.removesuffix("_sd") in metrics or (not solved and name.startswith((*_ELECTRICAL, *_UNITS)))


def _of_demand(model: Model, plan: Plans) -> list[str]:
    warnings, station = [], plan.kind == STATION
    if model.access and (stranded := Assessment(model, plan).served.stranded[0]) > 0:
        warnings.append(
            f"{100 * stranded:.3g} % of the demand has no road to any station. It is not covered, counts with "
            "the longest distance, and is spread over the stations."
        )
    if model.scenarios.has_fleet:
        short = plan.ports[0, station] < model.scenarios.ports_for(plan.share[0, station])
        if short.any():
            warnings.append(
                f"{short.sum()} of the stations have fewer ports than their share needs (ports.rule)."
            )
    return warnings


def _measure(
    model: Model, plan: Plans, objectives: Mapping[str, Objective]
) -> tuple[dict[str, float], Floats, Floats, Floats]:
    """Metrics, and by hour the voltages' mean and standard deviation and the mean loss."""
    assessment, scenarios = Assessment(model, plan), model.scenarios
    means = objective_values(assessment, objectives)[0]
    days = np.arange(len(scenarios.days))
    by_day = np.vstack(
        [
            objective_values(Assessment(model, plan[0 * days[block]], days[block]), objectives)
            for block in blocks(days.size, scenarios.steps)
        ]
    )
    spreads = _spread(by_day.T, np.zeros(days.size, np.int64), scenarios.day_weight)[1][:, 0]
    figures = dict(zip(objectives, zip(means, spreads, strict=True), strict=True))

    first = np.searchsorted(scenarios.point_hour, np.arange(1, scenarios.hour_weight.size))
    hours = zip(np.split(scenarios.points, first), np.split(scenarios.point_weight, first), strict=True)
    vm_pu, vm_sd_pu = np.array([_voltages(model, plan, *hour) for hour in hours]).swapaxes(0, 1)
    stability = _stability(model, plan)
    for name, (mean, sd) in {"v_min_pu": (vm_pu, vm_sd_pu), "vsi_min": stability}.items():
        figures[name] = mean.min(), sd.flat[mean.argmin()]

    metrics = {}
    for name, (mean, sd) in figures.items():
        metrics[name] = float(mean)
        if sd > 0:
            metrics[f"{name}_sd"] = float(sd)
    return metrics, vm_pu, vm_sd_pu, assessment.hourly(assessment.loss_kw)[0]


def _stability(model: Model, plan: Plans) -> tuple[Floats, Floats]:
    """By hour. Points with a negative weight suit sums, but not the least over buses: then the draws serve."""
    scenarios = model.scenarios
    points, hour, weight = scenarios.points, scenarios.point_hour, scenarios.point_weight
    if (weight < 0).any():
        hours, draws, channels = scenarios.stress.shape
        points, hour = scenarios.stress.reshape(-1, channels), np.arange(hours).repeat(draws)
        weight = np.full(hour.size, 1 / draws)
    return _spread(model.figures(plan, points, 0, len(points), branches=True)[STABILITY, 0], hour, weight)


def _voltages(model: Model, plan: Plans, points: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Each bus's mean and standard deviation, in blocks, since a large sample's voltages would not fit in memory."""
    first = model.flow(plan, points[:1], branches=False).vm_pu[0]
    mean, square = np.zeros((2, first.size))
    for block in model.point_blocks(len(points)):
        vm_pu = model.flow(plan, points[block], branches=False).vm_pu
        weighted = (vm_pu - first) * weight[block, None]
        mean, square = mean + weighted.sum(axis=0), square + (weighted * (vm_pu - first)).sum(axis=0)
    return first + mean, np.sqrt(np.maximum(square - mean**2, 0))


def _spread(values: Floats, group: Ints, weight: Floats) -> tuple[Floats, Floats]:
    """Weighted mean and standard deviation of (..., points) by group; exactly 0 where nothing varies."""
    first = values[..., np.flatnonzero(np.diff(group, prepend=-1))]
    offset = np.where(np.isfinite(values), values, np.nan) - first[..., group]
    mean = by_hour(offset, group, weight)
    return first + mean, np.sqrt(np.maximum(by_hour(offset**2, group, weight) - mean**2, 0))


def _at_rating(model: Model, plan: Plans) -> tuple[float, list[str]]:
    """A charge is short, so hourly means hide dips: solve the peak hour with every port busy and no sun."""
    mean = model.scenarios.hourly_mean
    point = mean[[mean[:, BACKGROUND].argmax()]]
    point[:, PV] = 0
    vm_pu = model.flow(plan, point, at_rating=True).vm_pu[0]
    excess = model.allowance.excess("v_min", vm_pu)
    at, opening = int(excess.argmax()), "With every station at its rating"
    if np.isnan(vm_pu).any():
        return np.nan, [f"{opening}, the power flow has no solution."]
    if excess[at] <= TOLERANCE or not model.scenarios.has_fleet:
        return float(vm_pu.min()), []
    return float(vm_pu.min()), [
        f"{opening}, bus {model.feeder.bus_ids[at]} falls to {vm_pu[at]:.4f} p.u., below its limit of "
        f"{model.allowance.bound['v_min'][at]:.4f}. Limits are tested on hourly means, which hide such dips."
    ]
