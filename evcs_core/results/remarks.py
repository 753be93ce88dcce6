"""What a planner must be told about a plan, because its metrics alone would mislead."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import listing
from ..hooks import Objective
from ..limits.risk import limit_report
from ..limits.settings import TOLERANCE
from ..model import Model
from ..objectives.assessment import Assessment
from ..objectives.money import terms_of
from ..siting.plans import DG, STATION, Plans
from ..uncertainty.days import BACKGROUND, PV

_SHARES_DIFFER = 0.02  # of the whole demand, at some station


def of_dropped_units(plan: Plans, objectives: Mapping[str, Objective]) -> list[str]:
    """`plan` still has its units of no size."""
    dropped = plan.kind[plan.sizeless[0]].tolist()
    if not dropped:
        return []
    what = " and ".join(
        f"{count} {'DG' if kind == DG else kind}{'s' * (count > 1)}"
        for kind, count in Counter(dropped).items()
    )
    warning = f"The plan leaves out {what} of no size. All figures are for the units that remain."
    if STATION in dropped:
        warning += (
            " The search's own figures, in front.csv, count such a station as if drivers could use it: set "
            "stations.min_kw."
        )
    terms = {term for name, each in objectives.items() for term in terms_of(name, each)}
    if DG in dropped and "dg_cost" in terms and "energy_cost" not in terms:
        warning += (
            " A generator costs money here, while the energy that it makes has no value: add energy_cost to the "
            "objectives, or to objectives.total_cost.terms."
        )
    return [warning]


def of_point_estimates(model: Model, objectives: Mapping[str, Objective]) -> list[str]:
    worst = [name for name in objectives if getattr(objectives[name], "of_worst_bus", False)]
    if not (worst and (model.scenarios.point_weight < 0).any()):
        return []
    return [
        f"The 2m+1 point estimates suit sums over buses, so {listing(worst)} is only roughly right in the "
        "search. Use uncertainty=monte_carlo."
    ]


def of_demand(model: Model, plan: Plans) -> list[str]:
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
                f"{short.sum()} of the stations have fewer ports than their share needs (ports.rule). The power "
                "flow still has them serve all of it, as if no driver had to wait."
            )
        if idle := int((plan.share[0, station] == 0).sum()):
            warnings.append(f"{idle} of the stations serve no vehicle. Try a lower stations.count.")
    return warnings


def at_rating(model: Model, plan: Plans) -> tuple[dict[str, float], list[str]]:
    """A charge is short, so hourly means hide dips: solve the peak hour with every port busy and no sun."""
    mean = model.scenarios.hourly_mean
    point = mean[[mean[:, BACKGROUND].argmax()]]
    point[:, PV] = 0
    vm_pu = model.flow(plan, point, at_rating=True).vm_pu[0]
    excess = model.allowance.excess("v_min", vm_pu)
    at, opening = int(excess.argmax()), "With every station at its rating"
    if np.isnan(vm_pu).any():
        return {}, [f"{opening}, the power flow has no solution."]
    metrics = {"v_min_at_rating_pu": float(vm_pu.min())}
    if excess[at] <= TOLERANCE or not model.scenarios.has_fleet:
        return metrics, []
    why = "Limits are tested on hourly means, which hide such dips."
    if model.limits.resolution == "five_minute":
        why = "Limits are tested on the vehicles that come, which seldom fill every port at once."
    return metrics, [
        f"{opening}, bus {model.feeder.bus_ids[at]} falls to {vm_pu[at]:.4f} p.u., below the "
        f"{model.allowance.bound['v_min'][at]:.4f} allowed there. {why}"
    ]


def if_drivers_go_to_the_nearest(model: Model, plan: Plans) -> tuple[dict[str, float], list[str]]:
    """Coverage and distance send drivers to the nearest station, while the power flow follows the plan's shares."""
    if not model.access:
        return {}, []
    station, nearest = plan.kind == STATION, Assessment(model, plan).served
    gap = nearest.share[0] - plan.share[0, station]
    if not np.isfinite(nearest.covered[0]) or np.abs(gap).max() < _SHARES_DIFFER:
        return {}, []
    at = int(gap.argmax())
    name, bus = model.sites.name[plan.site[0, at]], model.feeder.bus_ids[plan.bus[0, at]]
    warning = (
        "Coverage and distance count on drivers going to the nearest station, but the load is not shared that way: "
        f"the station at {f'bus {bus}' if model.feeder.exists else name} is nearest to "
        f"{100 * nearest.share[0, at]:.1f} % of the demand and serves {100 * plan.share[0, at]:.1f} %."
    )
    remedy = "Set stations.shares=nearest to plan for that."
    if not model.feeder.exists:
        return {}, [f"{warning} {remedy}"]

    followed = _with_shares(model, plan, nearest.share[0])
    was, now = (
        float(each.mean(each.loss_kw)[0]) for each in (Assessment(model, plan), Assessment(model, followed))
    )
    if not np.isfinite(now):
        return {}, [f"{warning} If they went to the nearest, the power flow would have no solution. {remedy}"]
    breaks = ", and a limit would break" * (not limit_report(model, followed).feasible)
    effect = f"If they went to the nearest, the loss would be {now:,.1f} kW, not {was:,.1f}{breaks}."
    return {"loss_kw_if_nearest": now}, [f"{warning} {effect} {remedy}"]


def _with_shares(model: Model, plan: Plans, shares: Floats) -> Plans:
    """With no fleet a station draws its rating, so the stations' total is dealt out anew."""
    station = plan.kind == STATION
    share, kw, kvar = plan.share.copy(), plan.kw.copy(), plan.kvar.copy()
    share[0, station] = shares
    if not model.scenarios.has_fleet:
        kw[0, station], kvar[0, station] = (shares * size[0, station].sum() for size in (plan.kw, plan.kvar))
    return replace(plan, share=share, kw=kw, kvar=kvar)
