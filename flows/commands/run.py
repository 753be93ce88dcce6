"""`evcs` and `evcs evaluate`: plan or score, and show the result."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..services.home import evcs_home
from ..services.prefect_server import PrefectServer
from ..terminal import Progress, printable, short_path, table, tell

if TYPE_CHECKING:
    from ..config.settings import Settings
    from ..results import Result

INFEASIBLE = 3
_MOST_UNITS = 24


def run(overrides: Sequence[str], config_dirs: Sequence[str], *, evaluate: bool) -> int:
    # The server's process does its slow imports while we do ours.
    with PrefectServer(evcs_home()) as server:
        from ..config.composition import compose_config
        from ..config.settings import make_settings
        from ..execution import execute, require_plan

        settings = make_settings(compose_config(overrides, config_dirs))
        if evaluate:
            require_plan(settings)
        result, folder = execute(settings, server, Progress())
        return show(settings, result, folder)


def show(settings: "Settings", result: "Result", folder: Path) -> int:
    from ..execution import acceptable

    summary, outcome = result.summary, result.outcome
    case = "" if summary["case"] is None else f", case {summary['case']}"
    how = (
        f"{summary['evaluations']:,} plans scored, {summary['optimality']}" if result.fronts else "given plan"
    )
    limits = "limits hold" if outcome.feasible else "limits broken"
    print(f"{summary['study']}{case}: {how}; {limits}\n")
    print(_plan_table(summary["plan"]), _metric_table(summary, outcome.units), sep="\n\n")
    if "validation" in summary:
        print("\n" + _validation_lines(summary["validation"]))
    for one, row in summary.get("correlations", {}).items():
        print(
            f"correlation of {one} with " + ", ".join(f"{other} {value:.2f}" for other, value in row.items())
        )
    print(f"\nresults: {short_path(folder)}\nMLflow run: {summary['run_id']}", flush=True)

    for warning in summary["warnings"]:
        tell("warning", warning)
    if outcome.feasible:
        return 0
    if acceptable(settings, result):
        tell("warning", f"Limits are not enforced, and this plan breaks them. {outcome.limits.binding()}")
        return 0
    opening = "the plan breaks the limits."
    if result.fronts:
        opening = "no plan was found that meets the limits; the least violating one is written."
    remedy = "Reduce the demand or the sizes, ease the limit, or set limits.enforce=false."
    tell("error", f"{opening}\n{outcome.limits.binding()}\n{remedy}")
    return INFEASIBLE


def _validation_lines(validation: dict[str, Any]) -> str:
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
    for key, title in (("hourly", "on hourly means"), ("five_minute", "at five-minute steps")):
        *each, overall = validation[key].items()
        name, worst = max(each, key=lambda pair: pair[1]["share_of_days"])
        breaches = (
            f"a limit breaks on {overall[1]['share_of_days']:.1%} of days, {overall[1]['worst_hour_chance']:.1%} "
            f"in the worst hour ({name}, {worst['place']})"
        )
        lines.append(f"  {title} " + (breaches.replace("%", " %") if worst["place"] else "no limit breaks"))
    return printable("\n".join(lines))


def _plan_table(units: list[dict[str, Any]]) -> str:
    named = ["site"] if any(unit["site"] for unit in units) else []
    rows = [
        [unit.get("technology", unit["kind"]).replace("pv", "PV").replace("dispatchable", "DG")]
        + [unit[name] for name in [*named, "bus"]]
        + [f"{unit['kw']:,.2f}", f"{unit['kvar']:,.2f}", unit["ports"]]
        for unit in units[:_MOST_UNITS]
    ]
    more = f"\n… and {len(units) - _MOST_UNITS} more in plan.csv" if len(units) > _MOST_UNITS else ""
    return table(["unit", *named, "bus", "kW", "kvar", "ports"], rows, 1 + len(named)) + more


def _metric_table(summary: dict[str, Any], units: dict[str, str]) -> str:
    def number(name: str, value: float | None) -> str | None:
        return None if value is None else f"{value:,.{4 if units[name] in ('p.u.', '1') else 2}f}"

    before, after = summary["baseline"], summary["metrics"]
    rows = [
        [
            name,
            *(number(name, value) for value in (before.get(name), after.get(name), after.get(f"{name}_sd"))),
        ]
        for name in units
        if name in before or name in after
    ]
    columns = 4 if any(row[3] for row in rows) else 3
    return table(["metric", "before", "after", "SD"][:columns], [row[:columns] for row in rows])
