"""Everything that is reported about one plan, beside the same with nothing built."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, variable
from ..grid.sweep import STABILITY
from ..hooks import Objective
from ..limits.risk import LimitReport, judging, limit_report
from ..model import Model
from ..objectives import reported
from ..objectives.assessment import Assessment
from ..objectives.money import terms_of
from ..objectives.scoring import objective_values
from ..siting.plans import STATION, Plans
from ..uncertainty.days import BACKGROUND, PV
from ..uncertainty.scenarios import by_hour
from . import remarks
from .spreads import objective_spreads, stability_spread, voltage_spreads

_UNITS = {
    "loss_kw_if_nearest": "kW",
    "v_min_pu": "p.u.",
    "vsi_min": "1",
    "v_min_at_rating_pu": "p.u.",
    "limit_risk": "1",
}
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
    eased: bool | None = None
    """Whether `limits` are those eased by `limits.worsening`, since the plan does not keep the study's own."""
    dips_every_day: bool = False
    """Of a study in which nothing is random: whether a limit breaks at five-minute steps."""

    @property
    def feasible(self) -> bool:
        return self.solved and self.limits.feasible


def assess(
    model: Model, plan: Plans, objectives: Mapping[str, Objective], own_vehicles: Model | None = None
) -> Outcome:
    """Report one plan, less its units of no size, on the study's objectives and on the standard ones.

    Spreads and limits come from the model `own_vehicles`, where the search's draws do not suit the plan's shares.
    """
    warnings = [*model.allowance.already_broken, *remarks.of_dropped_units(plan, objectives)]
    plan = plan.with_size()
    own_vehicles = judging(own_vehicles or model, plan)
    model = replace(model, eased=own_vehicles.eased)
    own, station = set(objectives), plan.kind == STATION
    objectives = reported(objectives, model)
    if not station.any():
        objectives = {name: each for name, each in objectives.items() if name in own or name in _ELECTRICAL}
    metrics, vm_pu, loss_kw = _measure(model, own_vehicles, plan, objectives)
    baseline, baseline_vm_pu, baseline_loss_kw = _measure(model, own_vehicles, Plans.nothing(), objectives)
    limits = limit_report(own_vehicles, plan)
    metrics["limit_risk"] = limits.risk
    warnings += remarks.of_point_estimates(model, objectives)
    if station.any():
        for figures, said in (
            remarks.at_rating(model, plan),
            remarks.if_drivers_go_to_the_nearest(model, plan),
        ):
            metrics, warnings = metrics | figures, warnings + said
        warnings += remarks.of_demand(model, plan)
    solved = bool(np.isfinite(loss_kw).all())
    absent = () if model.feeder.exists else _UNITS
    metrics = {name: value for name, value in metrics.items() if np.isfinite(value) and name not in absent}
    mean = model.scenarios.hourly_mean
    return Outcome(
        plan=plan,
        limits=limits,
        eased=model.eased and bool(model.allowance.already_broken),
        dips_every_day=_dips_every_day(model, plan),
        solved=solved,
        metrics=metrics,
        baseline={
            name: value for name, value in baseline.items() if _applies(name, metrics, solved, objectives)
        },
        units={name: objective.unit for name, objective in objectives.items()} | _UNITS,
        warnings=tuple(warnings),
        share=plan.share[0, station],
        hour_weight=model.scenarios.hour_weight,
        vm_pu=vm_pu,
        vm_sd_pu=np.array([voltage_spreads(own_vehicles, plan, hour) for hour in range(len(mean))]),
        baseline_vm_pu=baseline_vm_pu,
        hourly_loss_kw=loss_kw,
        baseline_hourly_loss_kw=baseline_loss_kw,
        station_kw=model.unit_loads(plan, mean)[0][:, station],
        pv_kw=mean[:, PV] * plan.kw[0, plan.technology == "pv"].sum(),
        background_kw=mean[:, BACKGROUND] * model.feeder.p_kw.sum(),
    )


def _applies(
    name: str, metrics: Mapping[str, float], solved: bool, objectives: Mapping[str, Objective]
) -> bool:
    """Of the baseline. With no station, there is no distance to one, and so no cost of the way."""
    terms = terms_of(name, objectives.get(name.removesuffix("_sd")))
    if any(term.startswith(("mean_distance", "travel_")) for term in terms):
        return False
    return name.removesuffix("_sd") in metrics or (not solved and name.startswith((*_ELECTRICAL, *_UNITS)))


def _dips_every_day(model: Model, plan: Plans) -> bool:
    fine = model.scenarios.five_minute
    if not fine.size or model.limits.resolution == "five_minute":
        return False
    return not limit_report(
        replace(model, limits=replace(model.limits, resolution="five_minute")), plan
    ).feasible


def _measure(
    model: Model, own_vehicles: Model, plan: Plans, objectives: Mapping[str, Objective]
) -> tuple[dict[str, float], Floats, Floats]:
    """Metrics, and by hour the expected voltages and loss."""
    assessment, scenarios = Assessment(model, plan), model.scenarios
    means = dict(zip(objectives, objective_values(assessment, objectives)[0], strict=True))
    spreads = objective_spreads(own_vehicles, plan, objectives)

    first = np.searchsorted(scenarios.point_hour, np.arange(1, scenarios.hour_weight.size))
    hours = zip(np.split(scenarios.points, first), np.split(scenarios.point_weight, first), strict=True)
    vm_pu, stability = np.array([_voltages(model, plan, *hour) for hour in hours]), _stability(model, plan)
    hour, bus = divmod(int(vm_pu.argmin()), vm_pu.shape[1])
    means["v_min_pu"], spreads["v_min_pu"] = vm_pu.min(), voltage_spreads(own_vehicles, plan, hour)[bus]
    means["vsi_min"] = stability.min()
    spreads["vsi_min"] = stability_spread(own_vehicles, plan, int(stability.argmin()))

    metrics = {}
    for name, mean in means.items():
        metrics[name] = float(mean)
        if np.isfinite(mean) and spreads[name] > 0:
            metrics[f"{name}_sd"] = float(spreads[name])
    return metrics, vm_pu, assessment.hourly(assessment.loss_kw)[0]


def _stability(model: Model, plan: Plans) -> Floats:
    """By hour. Points with a negative weight suit sums, but not the least over buses: then the draws serve."""
    scenarios = model.scenarios
    points, hour, weight = scenarios.points, scenarios.point_hour, scenarios.point_weight
    if (weight < 0).any():
        hours, draws, channels = scenarios.stress.shape
        points, hour = scenarios.stress.reshape(-1, channels), np.arange(hours).repeat(draws)
        weight = np.full(hour.size, 1 / draws)
    index = model.figures(plan, points, 0, len(points), branches=True)[STABILITY, 0]
    index = np.where(np.isfinite(index), index, np.nan)  # with no feeder, no bus has one
    first = index[np.flatnonzero(np.diff(hour, prepend=-1))]
    return np.asarray(first + by_hour(index - first[hour], hour, weight))


def _voltages(model: Model, plan: Plans, points: Floats, weight: Floats) -> Floats:
    """Each bus's mean, in blocks, since a large sample's voltages would not fit in memory."""
    first = model.flow(plan, points[:1], branches=False).vm_pu[0]
    mean = np.zeros(first.size)
    for block in model.point_blocks(len(points)):
        vm_pu = model.flow(plan, points[block], branches=False).vm_pu
        mean = mean + ((vm_pu - first) * weight[block, None]).sum(axis=0)
    return np.asarray(first + mean)
