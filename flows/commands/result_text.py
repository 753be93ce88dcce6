"""A result as the terminal shows it."""

from typing import Any

from ..terminal import printable, table
from .verdict_text import headroom_lines, opening

_MOST_UNITS = 24


def result_text(summary: dict[str, Any], units: dict[str, str], *, searched: bool) -> str:
    checks = [*_validation_lines(summary), *headroom_lines(summary), *_reliability_lines(summary)]
    checks += _waiting_lines(summary)
    for one, row in summary.get("correlations", {}).items():
        checks.append(
            f"correlation of {one} with " + ", ".join(f"{other} {r:.2f}" for other, r in row.items())
        )
    assumed = [f"  {line}" for line in summary["assumptions"]]
    parts = (
        opening(summary, searched=searched),
        _plan_table(summary["plan"]),
        _metric_table(summary, units),
        "\n".join(checks),
        "\n".join(["assumptions:", *assumed]) * bool(assumed),
    )
    return printable("\n\n".join(filter(None, parts)))


def _plan_table(units: list[dict[str, Any]]) -> str:
    columns = {
        "site": "{}",
        "bus": "{}",
        "kw": "{:,.2f}",
        "kvar": "{:,.2f}",
        "ports": "{}",
        "share": "{:.3f}",
    }
    shown = [name for name in columns if any(unit.get(name) is not None for unit in units)]
    rows = [
        [unit.get("technology", unit["kind"]).replace("pv", "PV").replace("dispatchable", "DG")]
        + [None if unit.get(name) is None else columns[name].format(unit[name]) for name in shown]
        for unit in units[:_MOST_UNITS]
    ]
    more = f"\n… and {len(units) - _MOST_UNITS} more in plan.csv" if len(units) > _MOST_UNITS else ""
    header = ["unit", *(name.replace("kw", "kW") for name in shown)]
    return table(header, rows, 1 + ("site" in shown)) + more if units else ""


def _metric_table(summary: dict[str, Any], units: dict[str, str]) -> str:
    def number(name: str, value: float | None) -> str | None:
        return None if value is None else f"{value:,.{4 if units[name] in ('p.u.', '1') else 2}f}"

    before, after = summary["baseline"], summary["metrics"]
    rows = [
        [
            name + " (a year)" * units[name].endswith("/year"),
            *(number(name, value) for value in (before.get(name), after.get(name), after.get(f"{name}_sd"))),
        ]
        for name in units
        if name in before or name in after
    ]
    columns = 4 if any(row[3] for row in rows) else 3
    eased = "\nlimit_risk is that of breaking a limit as eased by limits.worsening" * bool(
        summary["limits_eased"]
    )
    return table(["metric", "before", "after", "SD"][:columns], [row[:columns] for row in rows]) + eased


def _validation_lines(summary: dict[str, Any]) -> list[str]:
    if not (validation := summary.get("validation")):
        return []
    real = validation["distinct_real_days"]
    lines = [
        f"on {validation['days']:,} fresh days"
        + (f", from {real:,} distinct held-out days:" if real else ":")
    ]
    if loss := validation["metrics"].get("energy_loss_kwh"):
        lines.append(
            "  energy loss {mean:,.1f} ± {ci95:,.1f} kWh; 90 % of days lie in {p5:,.1f} to {p95:,.1f}".format(
                **loss
            )
        )
    limit, season = (
        "eased limit" if summary["limits_eased"] else "limit",
        " and season" * (validation["seasons"] > 1),
    )
    for key, title in (("hourly", "on hourly means"), ("five_minute", "at five-minute steps")):
        *each, overall = validation[key].items()
        name, worst = max(each, key=lambda pair: pair[1]["share_of_days"])
        breaches = (
            f"some {limit} breaks on {overall[1]['share_of_days']:.1%} of days, {overall[1]['worst_hour_chance']:.1%} "
            f"in the worst hour{season} ({name}, {worst['place']})"
        )
        lines.append(
            f"  {title} " + (breaches.replace("%", " %") if worst["place"] else f"no {limit} breaks")
        )
    return lines


def _reliability_lines(summary: dict[str, Any]) -> list[str]:
    if not (reliability := summary.get("reliability")):
        return []
    hours = max(station["outage_hours"] for station in reliability["stations"])
    labels = ["a lower bound"] * reliability["lower_bound"]
    labels += ["line lengths estimated from impedance"] * (reliability["lengths"] != "given")
    return [
        f"the worst station has no supply for {hours:.1f} h a year" + f" ({'; '.join(labels)})" * bool(labels)
    ]


def _waiting_lines(summary: dict[str, Any]) -> list[str]:
    if not (waiting := summary.get("waiting")):
        return []
    late = 100 * max(station["late_in_worst_hour"] for station in waiting["stations"])
    return [
        f"in the worst station and hour, {late:.1f} % of drivers wait over {waiting['minutes']:g} minutes (simulated)"
    ]
