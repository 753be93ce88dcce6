"""The decision in plain words, with the plan and what it changes."""

from collections.abc import Iterator
from typing import Any

from evcs_core.limits.settings import Limits
from evcs_core.results import claims
from evcs_core.results.verdict import verdict as verdict_of

from .blocks import Section, Table
from .run import Run
from .wording import (
    KINDS,
    METRICS,
    amount,
    counted,
    kind_of,
    listed,
    metric_name,
    metric_title,
    missed_target,
    number,
    percent,
    place_of,
)


def headline(run: Run) -> str:
    what = listed([counted(len(units), KINDS[kind]) for kind, units in _by_kind(run).items()])
    if not what:
        return "Nothing is built"
    if not run.searches:
        return f"The given plan: {what}"
    if run.outcome.feasible or (run.outcome.solved and not run.config["limits"]["enforce"]):
        return f"Build {what}"
    return f"No workable plan was found for {what}"


def verdict(run: Run) -> tuple[bool, str]:
    """Whether all is well with the limits, and the verdict in words."""
    if not run.feeder.exists:
        return True, "This study has no feeder, so no electrical limit was tested."
    judged = run.outcome, run.validated, _limits(run)
    word, untested = verdict_of(*judged), "; ".join(claims.untested_limits(run.feeder, _limits(run)))
    text = f"Verdict: {word}. {claims.verdict_reason(*judged)}" + f" Not tested: {untested}." * bool(untested)
    return word == "within_limits", text


def _limits(run: Run) -> Limits:
    return Limits(**run.config["limits"])


def decision(run: Run) -> Section:
    text = [
        *_what_goes_where(run),
        " ".join(filter(None, _effects(run))),
        missed_target(run),
        _confidence(run),
    ]
    return Section("The decision", text, tables=[_before_and_after(run), _plan(run)])


def _contradicted(run: Run) -> bool:
    return bool(run.summary.get("validation", {}).get("contradicts_risk"))


def _by_kind(run: Run) -> dict[str, list[dict[str, Any]]]:
    groups = {kind: [unit for unit in run.summary["plan"] if kind_of(unit) == kind] for kind in KINDS}
    return {kind: units for kind, units in groups.items() if units}


def _what_goes_where(run: Run) -> Iterator[str]:
    for kind, units in _by_kind(run).items():
        several = len(units) > 1
        where = listed([place_of(unit) for unit in units])
        if several and not any(unit["site"] or unit["bus"] is None for unit in units):
            where = "buses " + listed([str(unit["bus"]) for unit in units])
        key, unit_name = ("kvar", "kvar") if kind == "capacitor" else ("kw", "kW")
        size = amount(sum(unit[key] for unit in units), unit_name)
        if ports := sum(unit["ports"] or 0 for unit in units):
            size = f"{counted(ports, 'port')} and {size}"
        verb = "s go" if several else " goes"
        yield f"The {KINDS[kind]}{verb} at {where}, with {size}{' in all' * several}."


def _effects(run: Run) -> Iterator[str]:
    after, before = run.summary["metrics"], run.summary["baseline"]
    if "total_cost" in after:
        years = number(run.config["costs"]["horizon_years"])
        yield f"The total cost over {years} years is {number(after['total_cost'])}."
    if "energy_loss_kwh" in after and (was := before.get("energy_loss_kwh")):
        now = after["energy_loss_kwh"]
        change = f", {percent(abs(now / was - 1))} {'more' if now > was else 'less'} than with nothing built"
        yield f"The feeder loses {amount(now, 'kWh/day')}{change * bool(run.summary['plan'])}."
    if "mean_distance_km" in after:
        yield f"The nearest station is {amount(after['mean_distance_km'], 'km', 3)} away, on average."
    if "loss_kw_if_nearest" in after:
        planned, followed = (amount(after[key], "kW") for key in ("loss_kw", "loss_kw_if_nearest"))
        yield "The plan does not share the load by distance."
        yield f"If drivers went to the nearest station, the loss would be {followed}, not {planned}."
    for key, what in (
        ("max_penetration", "a fleet of up to {} of its nominal size"),
        ("max_demand_factor", "up to {} of the stations' rating"),
    ):
        if after.get(key) and run.outcome.feasible and not _contradicted(run):
            yield f"There is headroom for {what.format(percent(after[key], 3))}."
            yield claims.headroom_basis(run.outcome, run.feeder, _limits(run))


def _confidence(run: Run) -> str:
    if not run.searches:
        return ""
    goals = dict.fromkeys(name for search in run.searches for name in search.front.objective.tolist())
    names = listed([metric_name(name).lower() for name in goals])
    what = f"the best compromise between {names}" if len(goals) > 1 else f"the best on {names}"
    if any(search.front.violation.min() > 0 for search in run.searches):
        what = "the one that breaks the limits least"
    how = claims.optimality_reason([search.front for search in run.searches])
    if (
        (finalists := run.config.get("finalists"))
        and run.validated
        and run.config["uncertainty"]["name"] != "mean"
    ):
        how += f" It was on the mean day; up to {finalists} finalists of each search were scored under uncertainty."
    return f"Of {counted(run.summary['evaluations'], 'plan')} scored, this is {what}. {how}"


def _before_and_after(run: Run) -> Table:
    after, before, units = run.summary["metrics"], run.summary["baseline"], run.outcome.units
    rows = []
    for key in dict.fromkeys([*METRICS, *units]):
        if key != "limit_risk" and (key in after or key in before):
            was, now = before.get(key), after.get(key)
            change = percent(round(now / was - 1, 5), 2, "+") if was and now is not None else ""
            cells = number(was), number(now), change, number(after.get(f"{key}_sd"), 2)
            rows.append([metric_title(key, units.get(key, "")), *cells])
    notes = []
    if any(units.get(key, "").startswith("currency") for key in after):
        years = number(run.config["costs"]["horizon_years"])
        notes.append(f"Costs are in the currency of the inputs, over {years} years unless marked as yearly.")
    if run.feeder.exists:
        notes.append("The nominal voltage is 1\u00a0p.u.")
    if any(row[-1] for row in rows):
        notes.append("Values are means; the spread is the standard deviation between days.")
    if "verdict" in run.summary and any(f"{key}_sd" in after for key in units if "currency" in units[key]):
        notes.append(
            "A cost's spread is that of a sum of independent days, with no doubt about prices or growth."
        )
    header = ["", "Nothing built", "With the plan", "Change", "Spread"]
    return Table("Before and after", header, rows, note=" ".join(notes))


def _plan(run: Run) -> Table:
    rows = [
        [
            KINDS[kind_of(unit)].capitalize(),
            unit["site"] or "",
            "" if unit["bus"] is None else str(unit["bus"]),
            number(unit["kw"] or None),
            number(unit["kvar"] or None),
            number(unit["ports"]),
            percent(unit.get("share"), 3),
        ]
        for unit in run.summary["plan"]
    ]
    return Table("The plan", ["Unit", "Site", "Bus", "kW", "kvar", "Ports", "Share of demand"], rows, 3)
