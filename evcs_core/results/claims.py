"""What may be claimed of a plan, in sentences: of its limits, of those not tested, and of its being the best."""

from collections.abc import Sequence

import numpy as np

from ..grid.feeder import Feeder
from ..limits.allowance import TITLES, shown
from ..limits.settings import TOLERANCE, Limits
from ..search.front import Front
from .outcome import Outcome
from .validation import RESOLUTIONS, Validated
from .verdict import dip_chance, only_as_eased, verdict


def verdict_reason(outcome: Outcome, validated: Validated | None, limits: Limits) -> str:
    """The verdict with the figures behind it. It is for a study that has a feeder."""
    report, found = outcome.limits, verdict(outcome, validated, limits)
    if not outcome.solved or np.isnan(report.value[report.nearest]):
        return "The feeder cannot carry this plan: its power flow has no solution."
    step, nearest = " at five-minute steps" * (limits.resolution == "five_minute"), _nearest(outcome, limits)
    allowance = (
        f"Where a limit was broken already, a plan may worsen it by {limits.worsening:g} (limits.worsening)."
    )
    if found == "broken":
        aside = "" if limits.enforce else ", which this study does not enforce"
        before = f" The feeder is outside its limits with nothing built, too. {allowance}" * bool(
            outcome.eased
        )
        return f"The plan breaks the feeder's limits{step}{aside}.{before} The worst is {nearest}."
    if found == "within_limits":
        return f"The tested limits hold{step}. The nearest is {nearest}.{_close_call(validated, limits)}"
    if found == "dips":
        return _dips(outcome, validated, limits, "the limits")
    lowest = f" The lowest voltage is {outcome.vm_pu.min():.4f} p.u., against limits.v_min={limits.v_min:g}."
    return (
        "The feeder is outside its limits with this plan, as it is with nothing built."
        f"{lowest * bool(outcome.vm_pu.min() < limits.v_min - TOLERANCE)} {allowance} Of the limits so eased, the "
        f"nearest is {nearest}. {_dips(outcome, validated, limits, 'the eased limits')}"
    ).strip()


def _nearest(outcome: Outcome, limits: Limits) -> str:
    report, at = outcome.limits, outcome.limits.nearest
    name = str(report.limit[at])
    by_chance = name != "short_circuit" and "v_min_pu_sd" in outcome.metrics
    return (
        f"the {TITLES[name]}, at {report.place[at]}: {shown(name, report.value[at])}"
        f"{f' or worse on {100 * limits.risk:g} % of days in the worst hour' * by_chance}, with "
        f"{shown(name, report.bound[at])} allowed"
    )


def _close_call(validated: Validated | None, limits: Limits) -> str:
    chance = validated.hour_chance[:, -1].max() if validated else 0.0
    if chance <= limits.risk:
        return ""
    return (
        " It is close: on fresh days at five-minute steps, the worst hour's chance of a breach is "
        f"{100 * chance:.1f} %, which is above the accepted {100 * limits.risk:g} % but within sampling error."
    )


def _dips(outcome: Outcome, validated: Validated | None, limits: Limits, which: str) -> str:
    chance, accepted = dip_chance(outcome, validated, limits), f"against {100 * limits.risk:g} % accepted"
    if chance is None:
        return ""
    if validated and validated.exceeds_risk:
        chance = validated.hour_chance[RESOLUTIONS.index(limits.resolution), -1].max()
        return (
            f"The search kept {which}, but not on fresh days: in the worst hour the chance that one breaks is "
            f"{100 * chance:.1f} %, {accepted}."
        )
    return (
        f"Hourly means keep {which}, but at five-minute steps the chance that one breaks is "
        f"{100 * chance:.1f} % in the worst hour, {accepted}. To plan for that, set limits.resolution=five_minute."
    )


def untested_limits(feeder: Feeder, limits: Limits) -> list[str]:
    """Each with the reason and the remedy, as a phrase that follows "Not tested:"."""
    if not feeder.exists:
        return ["every electrical limit, since the study has no feeder"]
    untested = []
    if unrated := _unrated(feeder, limits):
        untested.append(f"thermal ratings{unrated} (set limits.rating_kva or limits.rating_a)")
    if not limits.short_circuit_ka:
        untested.append("the short-circuit level (set limits.short_circuit_ka)")
    return untested


def _unrated(feeder: Feeder, limits: Limits) -> str:
    count, branches = int(((feeder.rating_kva <= 0) & (feeder.rating_a <= 0)).sum()), feeder.r_pu.size
    if not count or limits.rating_kva or limits.rating_a:
        return ""
    if count == branches:
        return ", since no branch has one"
    return f" where {count:,} of {branches:,} branches {'has' if count == 1 else 'have'} none"


def headroom_basis(outcome: Outcome, feeder: Feeder, limits: Limits) -> str:
    """What a figure for the growth of demand rests on, and so what it does not promise."""
    said = ["That is what the feeder allows, if the stations grow to match."]
    if only_as_eased(outcome, limits):
        said.append("It uses up limits.worsening, on a feeder that is outside its limits already.")
    if limits.resolution == "hourly" and outcome.hour_weight.size > 1:
        said.append("It is for hourly means, which hide dips.")
    if unrated := _unrated(feeder, limits):
        said.append(f"Thermal ratings are not tested{unrated}, and may allow far less.")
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
