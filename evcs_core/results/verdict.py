"""What may be claimed of a plan: how it stands with the limits, which were not tested, and whether it is the best."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..grid.feeder import Feeder
from ..limits.allowance import TITLES, shown
from ..limits.settings import TOLERANCE, Limits
from ..search.front import Front
from .outcome import Outcome
from .validation import RESOLUTIONS, Validated

Verdict = Literal["broken", "no_worse", "dips", "within_limits"]


def verdict(outcome: Outcome, validated: Validated | None, limits: Limits) -> Verdict:
    """The first of these that applies.

    `broken`: the plan is not feasible.
    `no_worse`: a limit is broken, but was with nothing built, and the plan stays within `limits.worsening`.
    `dips`: at five-minute steps, some hour's chance of a breach is significantly above `limits.risk`.
    """
    if not outcome.feasible:
        return "broken"
    if _only_as_eased(outcome, limits):
        return "no_worse"
    return "within_limits" if dip_chance(outcome, validated, limits) is None else "dips"


def dip_chance(outcome: Outcome, validated: Validated | None, limits: Limits) -> float | None:
    """The chance of a breach at five-minute steps in the worst hour, if it is significantly above the risk."""
    if validated:
        too_often = validated.exceeds_risk or validated.dips(limits.risk)
        return float(validated.hour_chance[:, -1].max()) if too_often else None
    return 1.0 if outcome.dips_every_day else None


def _only_as_eased(outcome: Outcome, limits: Limits) -> bool:
    if outcome.eased is not None:
        return outcome.eased
    # A stored outcome that does not say is judged by its expected voltages, and by each rating where it is nearest.
    report = outcome.limits
    overloaded = (report.value[~np.char.startswith(report.limit, "v_")] > 1 + TOLERANCE).any()
    beyond = outcome.vm_pu.min() < limits.v_min - TOLERANCE or outcome.vm_pu.max() > limits.v_max + TOLERANCE
    return bool(overloaded or beyond)


def untested_limits(feeder: Feeder, limits: Limits) -> list[str]:
    """Each with the reason and the remedy, as a phrase that follows "Not tested:"."""
    if not feeder.exists:
        return ["every electrical limit, since the study has no feeder"]
    untested = []
    if unrated := _unrated(feeder, limits):
        untested.append(f"thermal ratings, since {unrated} (set limits.rating_kva or limits.rating_a)")
    if not limits.short_circuit_ka:
        untested.append("the short-circuit level (set limits.short_circuit_ka)")
    return untested


def _unrated(feeder: Feeder, limits: Limits) -> str:
    count, branches = int(((feeder.rating_kva <= 0) & (feeder.rating_a <= 0)).sum()), feeder.r_pu.size
    if not count or limits.rating_kva or limits.rating_a:
        return ""
    if count == branches:
        return "no branch has one"
    return f"{count:,} of {branches:,} branches {'has' if count == 1 else 'have'} none"


def verdict_reason(outcome: Outcome, validated: Validated | None, limits: Limits) -> str:
    """The verdict in whole sentences, with the figures behind it. It is for a study that has a feeder."""
    report, found = outcome.limits, verdict(outcome, validated, limits)
    if not outcome.solved or np.isnan(report.value[report.nearest]):
        return "The feeder cannot carry this plan: its power flow has no solution."
    at = report.nearest
    name = str(report.limit[at])
    step = " at five-minute steps" * (limits.resolution == "five_minute")
    nearest = (
        f"the {TITLES[name]}: {shown(name, report.value[at])} against {shown(name, report.bound[at])}, "
        f"at {report.place[at]}"
    )
    if found == "broken":
        aside = "" if limits.enforce else ", which this study does not enforce"
        return f"The plan breaks the feeder's limits{step}{aside}. The worst is {nearest}."
    if found == "within_limits":
        return f"The tested limits hold{step}. The nearest is {nearest}.{_close_call(validated, limits)}"
    dips = _dips(outcome, validated, limits)
    if found == "dips":
        return dips
    lowest = f" The lowest voltage is {outcome.vm_pu.min():.4f} p.u., against limits.v_min={limits.v_min:g}."
    return (
        f"The feeder is outside its limits with this plan, as it is with nothing built."
        f"{lowest * bool(outcome.vm_pu.min() < limits.v_min - TOLERANCE)} Where a limit was broken already, the plan "
        f"worsens it by at most {limits.worsening:g} (limits.worsening). With that allowance, the nearest is "
        f"{nearest}. {dips}"
    ).strip()


def _close_call(validated: Validated | None, limits: Limits) -> str:
    chance = validated.hour_chance[:, -1].max() if validated else 0.0
    if chance <= limits.risk:
        return ""
    return (
        f" It is close: on fresh days at five-minute steps, the worst hour's chance of a breach is "
        f"{100 * chance:.1f} %, which is above the accepted {100 * limits.risk:g} % but within sampling error."
    )


def _dips(outcome: Outcome, validated: Validated | None, limits: Limits) -> str:
    chance, accepted = dip_chance(outcome, validated, limits), f"against {100 * limits.risk:g} % accepted"
    if chance is None:
        return ""
    if validated and validated.exceeds_risk:
        chance = validated.hour_chance[RESOLUTIONS.index(limits.resolution), -1].max()
        return (
            "The limits held in the search, but not on fresh days: in the worst hour the chance that one breaks is "
            f"{100 * chance:.1f} %, {accepted}."
        )
    return (
        "Hourly means keep the limits, but at five-minute steps the chance that one breaks is "
        f"{100 * chance:.1f} % in the worst hour, {accepted}. To plan for that, set limits.resolution=five_minute."
    )


def headroom_basis(outcome: Outcome, feeder: Feeder, limits: Limits) -> str:
    """What a figure for the growth of demand rests on, and so what it does not promise."""
    said = []
    if _only_as_eased(outcome, limits):
        said.append("That uses up limits.worsening, on a feeder that is outside its limits already.")
    if limits.resolution == "hourly" and outcome.hour_weight.size > 1:
        said.append("It is for hourly means, which hide dips.")
    if unrated := _unrated(feeder, limits):
        said.append(f"Thermal ratings are not tested, since {unrated}, and may allow far less.")
    return " ".join(said)


def optimality_reason(fronts: Sequence[Front]) -> str:
    """What the searches showed of the plan's being the best."""
    if not fronts:
        return ""
    if not all(front.exhaustive for front in fronts):
        return "The search was not exhaustive, so a better plan may exist."
    sizes = {front.free_sizes for front in fronts}
    text = "Every admissible choice of sites was scored"
    if sizes != {False}:
        text += f", with {'sizes' if True in sizes else 'any free sizes'} solved to a tolerance"
    if len(fronts) > 1:
        return f"{text}, one layer after the other. Searching the layers together may find a better plan."
    return f"{text}."
