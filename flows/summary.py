"""The contents of `summary.json`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from evcs_core.description import resulting_correlations
from evcs_core.outcome import Outcome
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import plan_rows
from evcs_core.validation import Validated

from .stages import Job

FORMAT = 1


def summarise(
    job: Job, outcome: Outcome, fronts: Mapping[str, Front], validated: Validated | None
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
    return {
        "format": FORMAT,
        "study": job.settings.study.name,
        "case": job.settings.options.case,
        "run_id": job.run_id,
        "feasible": outcome.feasible,
        "optimality": "exhaustive" if proven else "heuristic",
        "evaluations": sum(front.evaluations for front in fronts.values()) or 1,
        "plan": plan_rows(outcome.plan, outcome.share, job.inputs.feeder, job.inputs.sites),
        "metrics": outcome.metrics,
        "baseline": outcome.baseline,
        "limits": {
            str(name): {
                "chance": float(limits.chance[at]),
                "place": str(limits.place[at]),
                "value": finite(limits.value[at]),
                "bound": float(limits.bound[at]),
            }
            for at, name in enumerate(limits.limit)
        },
        **extras,
        "warnings": warnings,
        "stages": [asdict(record) for record in job.records.values()],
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
