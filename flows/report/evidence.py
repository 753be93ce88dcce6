"""How near the limits are, how the plan fares on fresh days, its ports, and its outages."""

from collections.abc import Callable

import numpy as np

from ..style import BLUE, PURPLE, VERMILION
from .blocks import Axis, Chart, Section, Series, Table
from .profiles import by_season, hour_axis
from .run import Run
from .wording import LIMITS, counted, limit_value, metric_title, missed_target, number, percent, place_of

_RESOLUTIONS = {"hourly": "Hourly means", "five_minute": "Five-minute steps"}


def limits(run: Run) -> Section:
    by_chance = run.validated and run.config["uncertainty"]["name"] != "mean"
    rows = [
        [
            LIMITS.get(name, name),
            limit["place"] if limit["value"] is not None else "",
            *(limit_value(name, limit[key]).removesuffix(" of the rating") for key in ("value", "bound")),
            percent(limit["chance"]) if by_chance else "broken" if limit["chance"] else "holds",
        ]
        for name, limit in run.summary["limits"].items()
    ]
    note = ""
    if by_chance:
        risk = percent(run.config["limits"]["risk"])
        note = (
            f"In the worst hour, the chance of a value worse than the one shown is {risk}, the accepted risk."
        )
    if run.outcome.eased:
        note += " Where the feeder breaks a limit with nothing built, the allowed value is the eased one."
    if run.config["limits"].get("resolution") == "five_minute":
        note += " An hour's value is that of its worst five minutes."
    header = ["Limit", "Nearest at", "Value", "Allowed", "Chance of a breach" if by_chance else "State"]
    return Section("Limits", tables=[Table("How near each limit is", header, rows, 2, note.strip())])


def validation(run: Run) -> Section:
    validated, title = run.validated, "Test on fresh days"
    if not validated:
        return Section(title)
    real = f", made of {counted(validated.real_days, 'real day')}" * bool(validated.real_days)
    text = [f"The plan was scored again on {validated.days:,} days that the search had not seen{real}."]
    if validated.unsolved_days:
        text.append(f"On {validated.unsolved_days:,} of them the power flow had no solution.")
    shares = [
        f"{percent(chance)} of days at {name.lower()}"
        for name, chance in zip(_RESOLUTIONS.values(), validated.day_chance[:, -1], strict=True)
    ]
    broken, limit = bool(validated.day_chance.any()), "eased limit" if run.outcome.eased else "limit"
    text.append(
        f"Some {limit} broke on {', and on '.join(shares)}."
        if broken
        else f"No {limit} broke on any of them."
    )
    rows = [
        [
            metric_title(name, str(validated.metric_unit[at])),
            number(run.summary["metrics"].get(name)),
            f"{number(validated.mean[at])} ± {number(validated.ci95[at], 2)}",
            number(run.summary["metrics"].get(f"{name}_sd"), 3),
            number(validated.sd[at], 3),
            f"{number(validated.p5[at])} to {number(validated.p95[at])}",
        ]
        for at, name in enumerate(validated.metric.tolist())
    ]
    header = ["", "Planned", "On fresh days", "Spread, planned", "Spread, found", "Nine times in ten"]
    note = "± is the mean's 95 % confidence interval, and a spread is a standard deviation."
    if {"max_voltage_deviation_pu", "vsi_min"} & set(validated.metric.tolist()):
        note += (
            " A worst-hour figure is planned for the worst hour of the year, but found for each day's own."
        )
    table = Table("Planned and found", header, rows, note=note)
    return Section(title, [" ".join(text)], [_breaches(run)] if broken else [], [table])


def _breaches(run: Run) -> Chart:
    assert run.validated
    chances, risk = 100 * run.validated.hour_chance[:, -1], 100 * run.config["limits"]["risk"]
    x, series = by_season(np.arange(0.5, chances.shape[1], dtype=np.float64)), []
    for name, chance, colour in zip(
        _RESOLUTIONS.values(), map(by_season, chances), (BLUE, PURPLE), strict=True
    ):
        hover = [f"{name}: {percent(each / 100)}" for each in chance]
        series.append(
            Series("line", name, x, chance, colour, dash="solid" if colour == BLUE else "dash", hover=hover)
        )
    series.append(Series("line", "Accepted risk", [0, chances.shape[1]], [risk, risk], VERMILION, dash="dot"))
    axes = hour_axis(chances.shape[1]), Axis("Chance (%)", from_zero=True)
    return Chart("breaches", "The chance that a limit breaks", series, *axes)


def ports(run: Run) -> Section:
    stations = [unit for unit in run.summary["plan"] if unit["ports"]]
    if not stations:
        return Section("Ports")
    settings, waiting = run.config["ports"], run.summary.get("waiting")
    rules = {
        "occupancy": f"for the most vehicles connected at once, on {percent(settings['quantile'])} of days",
        "peak_arrivals": "for the arrivals of its busiest hour",
        "daily_vehicles": f"to serve its vehicles, at {number(settings['vehicles_per_port'])} a port and day",
        "waiting": "to meet the target for waiting",
    }
    text = []
    if run.searches and run.outcome.hour_weight.size > 1 and settings["rule"] in rules:
        text.append(f"Each station has enough ports {rules[settings['rule']]}.")
    if not waiting:
        rows = [[place_of(unit), number(unit["ports"]), number(unit["kw"])] for unit in stations]
        return Section("Ports", text, tables=[Table("By station", ["Station", "Ports", "kW"], rows)])
    minutes = number(waiting["minutes"])
    text.append(
        f"The target is that {percent(waiting['service_level'])} of drivers wait at most {minutes} minutes "
        f"in the busiest hour, from {waiting['busy_hour']:02}:00."
    )
    text.append(missed_target(run))
    columns: dict[str, tuple[str, Callable[[float], str]]] = {
        "ports": ("Ports", number),
        "ports_for_target": ("Ports for target", number),
        "arrivals": ("Arrivals an hour", lambda value: number(value, 3)),
        "late_by_erlang": ("Late by Erlang", _late),
        "late_in_busy_hour": ("Late, busy hour", _late),
        "late_in_worst_hour": ("Late, worst hour", _late),
    }
    rows = [
        [place_of(station), *(show(station[key]) for key, (_, show) in columns.items())]
        for station in waiting["stations"]
    ]
    note = (
        f"Late drivers wait over {minutes} minutes. Erlang C is for the busiest hour; the last two columns are "
        f"from queues simulated for {waiting['days']:,} days."
    )
    header = ["Station", *(title for title, _ in columns.values())]
    return Section("Ports", [" ".join(text)], tables=[Table("Waiting, by station", header, rows, note=note)])


def _late(share: float) -> str:
    return f"{100 * share:.1f}\u00a0%"


def outages(run: Run) -> Section:
    if not (reliability := run.summary.get("reliability")):
        return Section("Outages")
    stations, years = reliability["stations"], number(run.config["costs"]["horizon_years"])
    hours, cost = max(s["outage_hours"] for s in stations), sum(s["charging_cost_loss"] for s in stations)
    text = (
        f"The worst station is expected to have no supply for {number(hours, 3)} hours a year. The charging that "
        f"outages prevent (the charging cost loss, CCL) is worth {number(cost)} over {years} years."
    )
    notes = ["Every side branch is taken to be fused, so these are lower bounds."] * reliability[
        "lower_bound"
    ]
    notes += ["Line lengths are estimated from impedance."] * (reliability["lengths"] != "given")
    figures = ("line_km", "outage_hours", "uncharged_kwh", "charging_cost_loss")
    rows = [[place_of(station), *(number(station[name], 3) for name in figures)] for station in stations]
    header = [
        "Station",
        "Line (km)",
        "No supply (h a year)",
        f"Not charged in {years} years (kWh)",
        "Its cost",
    ]
    return Section("Outages", [text], tables=[Table("By station", header, rows, note=" ".join(notes))])
