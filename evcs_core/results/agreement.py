"""Whether the estimates that a plan was chosen on agree with what fresh days give."""

from collections.abc import Mapping

from ..hooks import Objective
from .outcome import Outcome
from .validation import Validated

# A difference counts if it is beyond twice the validation's 95 % interval, which leaves room for the estimate's
# own sampling error, and is large enough to matter:
_OF_THE_MEAN = 0.01
_OF_A_DAYS_SPREAD = 0.25
_OF_THE_SD = 0.10


def disagreements(outcome: Outcome, validated: Validated, objectives: Mapping[str, Objective]) -> list[str]:
    """A warning that names every mean and standard deviation that the validation does not bear out."""
    found = []
    for at, name in enumerate(validated.metric.tolist()):
        objective, mean, sd = objectives.get(name), validated.mean[at], validated.sd[at]
        # The plan's figure is for the worst hour of the year, and the validation's for each day's own.
        if name not in outcome.metrics or getattr(objective, "of_worst_bus", False):
            continue
        matters = _OF_THE_MEAN * abs(mean)
        if not hasattr(objective, "time_base"):
            matters = min(matters, _OF_A_DAYS_SPREAD * sd)
        if abs(outcome.metrics[name] - mean) > max(2 * validated.ci95[at], matters, 1e-9 * abs(mean)):
            found.append(
                f"{name} is estimated at {_shown(outcome.metrics[name])} but found at {_shown(mean)}"
            )
        estimate = outcome.metrics.get(f"{name}_sd")
        if estimate and abs(estimate - sd) > max(2 * validated.sd_ci95[at], _OF_THE_SD * sd):
            found.append(f"the SD of {name} is estimated at {_shown(estimate)} but found at {_shown(sd)}")
    if not found:
        return []
    return [
        f"The estimates and the validation on {validated.days:,} fresh days disagree: {'; '.join(found)}. Go by the "
        "validation's figures, or plan with uncertainty=monte_carlo and more uncertainty.days."
    ]


def _shown(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.5g}"
