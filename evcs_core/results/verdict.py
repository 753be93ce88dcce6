"""One word for how a plan stands with the limits."""

from typing import Literal

import numpy as np

from ..limits.settings import TOLERANCE, Limits
from .outcome import Outcome
from .validation import Validated

Verdict = Literal["broken", "no_worse", "dips", "within_limits"]


def verdict(outcome: Outcome, validated: Validated | None, limits: Limits) -> Verdict:
    """The first of these that applies.

    `broken`: the plan is not feasible.
    `no_worse`: a limit is broken, but was with nothing built, and the plan stays within `limits.worsening`.
    `dips`: at five-minute steps, some hour's chance of a breach is significantly above `limits.risk`.
    """
    if not outcome.feasible:
        return "broken"
    if only_as_eased(outcome, limits):
        return "no_worse"
    return "within_limits" if dip_chance(outcome, validated, limits) is None else "dips"


def dip_chance(outcome: Outcome, validated: Validated | None, limits: Limits) -> float | None:
    """The chance of a breach at five-minute steps in the worst hour, if it is significantly above the risk."""
    if validated:
        too_often = validated.exceeds_risk or validated.dips(limits.risk)
        return float(validated.hour_chance[:, -1].max()) if too_often else None
    return 1.0 if outcome.dips_every_day else None


def only_as_eased(outcome: Outcome, limits: Limits) -> bool:
    if outcome.eased is not None:
        return outcome.eased
    # A stored outcome that does not say is judged by its expected voltages, and by each rating where it is nearest.
    report = outcome.limits
    overloaded = (report.value[~np.char.startswith(report.limit, "v_")] > 1 + TOLERANCE).any()
    beyond = outcome.vm_pu.min() < limits.v_min - TOLERANCE or outcome.vm_pu.max() > limits.v_max + TOLERANCE
    return bool(overloaded or beyond)
