"""Why here? The next-best sites, and whether the choice holds as the demand changes."""

from typing import Any

from .blocks import Section, Table
from .run import Run
from .wording import KINDS, kind_of, metric_title, number, percent, place_of


def why_here(run: Run) -> Section:
    why = run.summary.get("why", {})
    moves, levels = why.get("next_best", []), why.get("other_demand", [])
    text = [
        "Each row moves one unit to one of its next-best sites and leaves all else as planned. "
        "It shows how each objective would change." * bool(moves),
        "The changes and the limits are those of the mean day." * bool(moves and why["on_mean_day"]),
        "The limits here are those that are eased where the feeder breaks them with nothing built."
        * bool((moves or levels) and run.outcome.eased),
    ]
    tables = [_moves(run, kind, moves) for kind in KINDS if moves]
    return Section("Why here?", text, tables=[*tables, _levels(run, levels)])


def _moves(run: Run, kind: str, moves: list[dict[str, Any]]) -> Table:
    plan, units = run.summary["plan"], run.outcome.units
    moves = [move for move in moves if kind_of(plan[move["unit"]]) == kind]
    names = list(dict.fromkeys(name for move in moves for name in move["change"]))
    names = [name for name in names if any(move["change"].get(name) for move in moves)] or names
    all_hold = all(move["feasible"] for move in moves)
    rows = [
        [
            place_of(plan[move["unit"]]),
            place_of(move),
            "" if all_hold else "hold" if move["feasible"] else "break",
            *(number(move["change"].get(name), 3, "+") for name in names),
        ]
        for move in moves
    ]
    header = ["From", "To", "Limits", *(metric_title(name, units.get(name, "")) for name in names)]
    when = "On the mean day, the" if run.summary["why"]["on_mean_day"] else "The"
    note = f"{when} tested limits are kept after each of these moves." * (all_hold and run.feeder.exists)
    return Table(f"Moving a {KINDS[kind]}", header, rows, 3, note)


def _levels(run: Run, levels: list[dict[str, Any]]) -> Table:
    def choice(move: dict[str, Any] | None) -> str:
        if not move:
            return "Stands, against the moves tried"
        unit = run.summary["plan"][move["unit"]]
        return f"The {KINDS[kind_of(unit)]} at {place_of(unit)} would do better at {place_of(move)}"

    rows = [
        [percent(level["growth"], 3), "hold" if level["feasible"] else "break", choice(level["better"])]
        for level in levels
    ]
    hourly = run.config["limits"].get("resolution") != "five_minute" and run.outcome.hour_weight.size > 1
    note = "These are the tested limits" + ", on hourly means" * hourly + "."
    header = ["Of the demand studied", "Limits", "The choice"]
    return Table("If the charging demand differs", header, rows, 3, note)
