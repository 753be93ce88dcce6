"""The contents of `summary.json`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from evcs_core.description import resulting_correlations
from evcs_core.limits.headroom import Headroom
from evcs_core.outcome import Outcome
from evcs_core.reliability.charging_loss import Reliability
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import plan_rows
from evcs_core.study import Study
from evcs_core.validation import Validated

from .stages import Job

FORMAT = 1


def summarise(
    job: Job,
    outcome: Outcome,
    fronts: Mapping[str, Front],
    validated: Validated | None,
    reliability: Reliability | None,
    headroom: Headroom | None,
) -> dict[str, Any]:
    limits = outcome.limits
    proven = bool(fronts) and all(front.exhaustive for front in fronts.values())
    study, warnings = job.settings.study, [*job.inputs.notes, *outcome.warnings]
    extras: dict[str, Any] = {}
    if validated:
        extras["validation"] = _validation(validated, outcome.feasible)
        warnings += [validated.contradiction(study.limits.risk)] * extras["validation"]["contradicts_risk"]
    if study.uncertainty.correlated:
        fleet = study.uncertain(job.inputs.records, job.inputs.given).fleet
        extras["correlations"] = resulting_correlations(fleet, study.search.seed)
    unequal = study.fleet is not None and (study.stations.pooled or np.unique(outcome.share).size > 1)
    units = plan_rows(outcome.plan, job.inputs.feeder, job.inputs.sites, with_shares=unequal)
    if reliability:
        extras["reliability"] = _reliability(reliability, units)
    return {
        "format": FORMAT,
        "study": job.settings.study.name,
        "case": job.settings.options.case,
        "run_id": job.run_id,
        "feasible": outcome.feasible,
        "optimality": "exhaustive" if proven else "heuristic",
        "evaluations": sum(front.evaluations for front in fronts.values()) or 1,
        "plan": units,
        "metrics": outcome.metrics | (_growth(headroom, study) if headroom else {}),
        "baseline": outcome.baseline,
        "limits": {
            str(name): {
                "chance": float(limits.chance[at]),
                "place": str(limits.place[at]),
                "value": finite(limits.value[at]),
                "bound": float(limits.bound[at]),
            }
            for at, name in enumerate(limits.limit if job.inputs.feeder.exists else ())
        },
        **extras,
        "warnings": warnings,
        "stages": [asdict(record) for record in job.records.values()],
    }


def _growth(headroom: Headroom, study: Study) -> dict[str, float]:
    """With a fleet as its penetration, and without as a factor on the stations' ratings."""
    name, unit = ("max_penetration", study.fleet.penetration) if study.fleet else ("max_demand_factor", 1.0)
    found = {name: headroom.growth, f"{name}_without_dg": headroom.growth_without_dg}
    return {
        key: float(f"{unit * growth:.3g}") for key, growth in found.items() if growth is not None and unit
    }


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
