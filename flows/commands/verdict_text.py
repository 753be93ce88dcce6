"""The first lines of a result in the terminal, and its headroom: what was shown, and what was not."""

from typing import Any

_VERDICTS = {
    "broken": "limits broken",
    "no_worse": "limits broken, as with nothing built",
    "dips": "limits broken in short dips",
    "within_limits": "the tested limits hold",
}


def opening(summary: dict[str, Any], *, searched: bool) -> str:
    case = "" if summary["case"] is None else f", case {summary['case']}"
    how = "given plan" if summary["plan"] else "nothing built"
    if searched:
        how = f"{summary['evaluations']:,} plans scored, {summary['optimality']}"
    words = _VERDICTS[summary["verdict"]] if summary["limits"] else "no limit was tested"
    if summary["verdict"] == "dips" and _contradicted(summary):
        words = "limits broken on fresh days"
    lines = [
        f"{summary['study']}{case}: {how}; {words} (verdict: {summary['verdict']})",
        summary["verdict_reason"],
        f"Not tested: {'; '.join(summary['untested'])}." * bool(summary["untested"]),
        summary["optimality_reason"],
    ]
    return "\n".join(filter(None, lines))


def headroom_lines(summary: dict[str, Any]) -> list[str]:
    metrics = summary["metrics"]
    if not summary["feasible"] or _contradicted(summary):
        return []
    for name, text in (("max_penetration", "a penetration of"), ("max_demand_factor", "a station load of")):
        if name in metrics:
            without = metrics.get(f"{name}_without_dg")
            aside = "" if without is None else f" ({100 * without:,.0f} % without the generators)"
            line = f"headroom up to {text} {100 * metrics[name]:,.0f} %{aside}. {summary['headroom_basis']}"
            return [line]
    return []


def _contradicted(summary: dict[str, Any]) -> bool:
    return bool(summary.get("validation", {}).get("contradicts_risk"))
