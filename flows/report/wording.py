"""Plain names for metrics, limits and units of a plan, and numbers as a reader wants them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from .run import Run

METRICS = {
    "total_cost": "Total cost",
    "investment_cost": "Cost of stations and land",
    "land_cost": "Cost of land",
    "electrification_cost": "Cost of connecting lines",
    "dg_cost": "Cost of generators",
    "loss_cost": "Cost of lost energy",
    "energy_cost": "Cost of energy bought",
    "travel_energy_cost": "Drivers' energy cost",
    "travel_time_cost": "Drivers' time cost",
    "charging_cost_loss": "Charging lost to outages",
    "coverage_pct": "Demand within reach",
    "mean_distance_km": "Mean way to a station",
    "weightage": "Importance of the sites",
    "energy_loss_kwh": "Energy lost",
    "added_loss_kwh": "Loss that the stations add",
    "loss_kw": "Mean power lost",
    "loss_kw_if_nearest": "Mean power lost if drivers go to the nearest",
    "plri": "Loss index",
    "v_min_pu": "Lowest voltage",
    "v_min_at_rating_pu": "Lowest voltage at full use",
    "max_voltage_deviation_pu": "Greatest voltage deviation",
    "voltage_deviation_pu": "Summed voltage deviation",
    "vdi": "Voltage deviation index",
    "vsi_min": "Voltage stability index",
}
LIMITS = {
    "v_min": "Lowest voltage",
    "v_max": "Highest voltage",
    "thermal": "Thermal rating",
    "current": "Current rating",
    "short_circuit": "Short-circuit current",
}
KINDS = {
    "station": "charging station",
    "pv": "solar plant",
    "dispatchable": "generator",
    "capacitor": "capacitor",
}
_UNITS = {"1": "", "currency": "", "currency/year": "a year", "kWh/day": "kWh a day"}
_MOST_LISTED = 8


def metric_name(key: str) -> str:
    """A plugin's objective goes by its own name."""
    return METRICS.get(key) or key.replace("_", " ").capitalize()


def metric_title(key: str, unit: str) -> str:
    unit = _UNITS.get(unit, unit)
    return metric_name(key) + f" ({unit})" * bool(unit)


def number(value: float | None, digits: int = 4, sign: str = "") -> str:
    """To so many significant digits, but whole before the point. No number gives no text."""
    if value is None or not math.isfinite(value):
        return ""
    if abs(value) < 5e-7:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")))))
    decimals = min(decimals, 6)
    text = f"{value:{sign},.{decimals}f}".replace("-", "−")
    return (
        text.rstrip("0").rstrip(".") if decimals and abs(round(value, decimals) / value - 1) < 1e-12 else text
    )


def amount(value: float, unit: str, digits: int = 4) -> str:
    return f"{number(value, digits)} {_UNITS.get(unit, unit)}".rstrip()


def percent(share: float | None, digits: int = 2, sign: str = "") -> str:
    text = "" if share is None else number(100 * share, digits, sign)
    return text and f"{text}\u00a0%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 2], f"{len(words) - _MOST_LISTED + 2} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def kind_of(unit: Mapping[str, Any]) -> str:
    """A key of `KINDS`, for a unit of the summary's plan."""
    return str(unit.get("technology") or unit["kind"])


def place_of(unit: Mapping[str, Any]) -> str:
    bus, site = "" if unit["bus"] is None else f"bus\u00a0{unit['bus']}", unit["site"] or ""
    site = f"site\u00a0{site}" if site.isdecimal() else site
    return f"{site} ({bus})" if site and bus else site or bus or "an unnamed site"


def unit_text(unit: Mapping[str, Any]) -> str:
    size = amount(unit["kvar"], "kvar") if unit["kind"] == "capacitor" else amount(unit["kw"], "kW")
    ports = f", {counted(unit['ports'], 'port')}" if unit["ports"] else ""
    return f"{KINDS[kind_of(unit)].capitalize()} at {place_of(unit)}: {size}{ports}"


def limit_value(limit: str, value: float | None) -> str:
    if value is None:
        return "no solution"
    return f"{value:.4f}\u00a0p.u." if limit.startswith("v_") else f"{percent(value, 3)} of the rating"


def missed_target(run: Run) -> str:
    """A sentence, if drivers wait longer than the study aims at."""
    if not (waiting := run.summary.get("waiting")):
        return ""
    count = sum(
        station["late_in_busy_hour"] > 1 - waiting["service_level"] for station in waiting["stations"]
    )
    late = percent(max(station["late_in_busy_hour"] for station in waiting["stations"]))
    return (
        f"Queues miss the target at {counted(count, 'station')}: in the busiest hour, up to {late} of drivers "
        f"wait over {number(waiting['minutes'])} minutes."
    ) * bool(count)


def run_title(run: Run) -> str:
    summary = run.summary
    return str(summary["study"]) + ("" if summary["case"] is None else f", case {summary['case']}")
