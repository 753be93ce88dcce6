"""The contents of `summary.json`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evcs_core.reliability.charging_loss import Reliability
from evcs_core.results.agreement import disagreements
from evcs_core.results.assumptions import assumptions
from evcs_core.results.claims import headroom_basis, optimality_reason, untested_limits, verdict_reason
from evcs_core.results.description import resulting_correlations
from evcs_core.results.explanation import Explanation
from evcs_core.results.outcome import Outcome
from evcs_core.results.validation import Validated
from evcs_core.results.verdict import verdict
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import plan_rows

from .stages import Job

FORMAT = 1
_OF_A_STAGE = ("name", "cached", "seconds", "sha256", "key")


def summarise(
    job: Job,
    outcome: Outcome,
    fronts: Mapping[str, Front],
    validated: Validated | None,
    reliability: Reliability | None,
    explanation: Explanation,
) -> dict[str, Any]:
    limits, feeder, sites = outcome.limits, job.inputs.feeder, job.inputs.sites
    exhaustive = bool(fronts) and all(front.exhaustive for front in fronts.values())
    study, warnings = job.settings.study, [*job.inputs.notes, *outcome.warnings]
    extras: dict[str, Any] = {}
    if validated:
        extras["validation"] = _validation(validated, outcome.feasible)
        if extras["validation"]["contradicts_risk"]:
            warnings.append(validated.contradiction(study.limits.risk, study.limits.resolution))
        warnings += disagreements(outcome, validated, study.objectives)
    if explanation.growth:
        extras["headroom_basis"] = headroom_basis(outcome, feeder, study.limits)
    if study.uncertainty.correlated:
        fleet = study.uncertain(job.inputs.records, job.inputs.given).fleet
        extras["correlations"] = resulting_correlations(fleet, study.search.seed)
    unequal = study.fleet is not None and (study.stations.pooled or np.unique(outcome.share).size > 1)
    units = plan_rows(outcome.plan, feeder, sites, with_shares=unequal)
    if reliability:
        extras["reliability"] = _reliability(reliability, units)
    if explanation.waiting:
        extras["waiting"] = _waiting(explanation.waiting, units)
    extras["why"] = _why(job, explanation, outcome)
    return {
        "format": FORMAT,
        "study": job.settings.study.name,
        "case": job.settings.options.case,
        "run_id": job.run_id,
        "feasible": outcome.feasible,
        "verdict": verdict(outcome, validated, study.limits),
        "verdict_reason": verdict_reason(outcome, validated, study.limits) if feeder.exists else "",
        "limits_eased": bool(outcome.eased),
        "untested": untested_limits(feeder, study.limits),
        "optimality": "exhaustive" if exhaustive else "heuristic",
        "optimality_reason": optimality_reason([*fronts.values()]),
        "evaluations": sum(front.evaluations for front in fronts.values()) or 1,
        "plan": units,
        "metrics": outcome.metrics | explanation.growth,
        "baseline": outcome.baseline,
        "limits": {
            str(name): {
                "chance": float(limits.chance[at]),
                "place": str(limits.place[at]),
                "value": finite(limits.value[at]),
                "bound": float(limits.bound[at]),
            }
            for at, name in enumerate(limits.limit if feeder.exists else ())
        },
        **extras,
        "assumptions": assumptions(
            study, feeder, sites, job.inputs.records.get("roads"), outcome, reliability, searched=bool(fronts)
        ),
        "warnings": warnings,
        "stages": [{key: getattr(stage, key) for key in _OF_A_STAGE} for stage in job.stages.values()],
    }


def _why(job: Job, explanation: Explanation, outcome: Outcome) -> dict[str, Any]:
    feeder, sites, found, limits = (
        job.inputs.feeder,
        job.inputs.sites,
        explanation.alternatives,
        outcome.limits,
    )
    fleet = job.settings.study.fleet

    def labelled(move: dict[str, Any]) -> dict[str, Any]:
        bus = feeder.bus_ids[move["bus"]].item() if feeder.exists else None
        return move | {
            "bus": bus,
            "site": (sites.name[move["site"]].item() or None) if move["site"] >= 0 else None,
        }

    nearest = limits.nearest
    return {
        "nearest_limit": {"limit": str(limits.limit[nearest]), "margin": finite(limits.margin[nearest])}
        if feeder.exists
        else None,
        "on_mean_day": found.on_mean_day,
        "next_best": [labelled(move) for move in found.moves],
        "other_demand": [
            level
            | {"penetration": fleet and fleet.penetration * level["growth"]}
            | {"better": level["better"] and labelled(level["better"])}
            for level in found.levels
        ],
    }


def _waiting(waiting: dict[str, Any], units: list[dict[str, Any]]) -> dict[str, Any]:
    by_station = {name: values for name, values in waiting.items() if isinstance(values, list)}
    stations = [
        {"bus": unit["bus"], "site": unit["site"]} | {name: values[at] for name, values in by_station.items()}
        for at, unit in enumerate(units[: len(waiting["ports"])])
    ]
    return {name: value for name, value in waiting.items() if name not in by_station} | {"stations": stations}


def _reliability(reliability: Reliability, units: list[dict[str, Any]]) -> dict[str, Any]:
    figures = ("line_km", "unavailability", "outage_hours", "uncharged_kwh", "charging_cost_loss")
    return {
        "lower_bound": reliability.lower_bound,
        "lengths": "estimated from impedance" if reliability.estimated.any() else "given",
        "stations": [
            {"bus": unit["bus"], "site": unit["site"]}
            | {name: float(getattr(reliability, name)[at]) for name in figures}
            for at, unit in enumerate(units[: reliability.line_km.size])
        ],
    }


def _validation(validated: Validated, feasible: bool) -> dict[str, Any]:
    statistics = ("mean", "sd", "ci95", "p5", "p95")
    return {
        "days": validated.days,
        "seasons": validated.hour_chance.shape[-1] // 24,
        "distinct_real_days": validated.real_days or None,
        "unsolved_days": validated.unsolved_days,
        "contradicts_risk": feasible and validated.exceeds_risk,
        "metrics": {
            str(name): {statistic: float(getattr(validated, statistic)[at]) for statistic in statistics}
            for at, name in enumerate(validated.metric)
        },
        **{
            str(resolution): {
                str(limit): {
                    "share_of_days": float(validated.day_chance[row, at]),
                    "worst_hour_chance": float(validated.hour_chance[row, at].max()),
                    "place": str(validated.place[row, at]) or None,
                }
                for at, limit in enumerate(validated.limit)
            }
            for row, resolution in enumerate(validated.resolution)
        },
    }


def finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
