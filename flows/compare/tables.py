"""A comparison's tables: for the terminal, as CSV and as LaTeX."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from evcs_core.search.comparison import spread
from evcs_core.tables import write_table

from ..sweep.records import VERDICTS, verdict_notes
from ..terminal import printable, table
from .contests import Contest, Measure

LEVEL = 0.05
_MOST_PAIRS = 15
_SHORT_OF_LIMITS = [name for name in VERDICTS if name != "within_limits"]
_SPREAD = ("best", "median", "mean", "worst", "sd")
_PAIR_CELLS = ("{first}", "{second}", "{wins}/{ties}/{losses}", "{p:.3g}", "{p_holm:.3g}", "{better}")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ it would open an optional argument
    "]": "{]}",
} | {sign: "\\" + sign for sign in "&%$#_{}"}

Row = dict[str, Any]


@dataclass(frozen=True)
class Shown:
    caption: str
    header: list[str]
    rows: list[list[str]]
    left: int


def terminal_text(contests: Sequence[Contest]) -> str:
    blocks = []
    for contest, measure in _each(contests):
        summary, pairs = _shown_summary(contest, measure), _shown_pairs(contest, measure)
        blocks.append(f"{summary.caption}\n{table(summary.header, summary.rows, summary.left)}")
        if len(pairs.rows) > _MOST_PAIRS:
            differing = sum(pair.p_holm < LEVEL for pair in measure.pairs)
            blocks.append(f"{pairs.caption}\n{differing} of {len(pairs.rows)} pairs differ: see tests.csv.")
        elif pairs.rows:
            blocks.append(f"{pairs.caption}\n{table(pairs.header, pairs.rows, pairs.left)}")
    if not any(measure.pairs for _, measure in _each(contests)):
        blocks.append("No tests: they need two groups with results for two or more of the same seeds.")
    blocks.append(verdict_notes([job.record for contest in contests for job in contest.jobs]))
    return printable("\n\n".join(filter(None, blocks)))


def write_tables(contests: Sequence[Contest], folder: Path) -> None:
    tests = [
        "test",
        "first",
        "second",
        "seeds",
        "wins",
        "ties",
        "losses",
        "statistic",
        "p",
        "p_holm",
        "better",
    ]
    for name, rows_of, known in (("summary", _summary, []), ("runs", _runs, []), ("tests", _tests, tests)):
        rows = [
            {"layer": c.name, "measure": m.name} | row for c, m in _each(contests) for row in rows_of(c, m)
        ]
        write_table(folder / f"{name}.csv", rows, ["layer", "measure", *known] if known else list(rows[0]))
    shown = (make(c, m) for c, m in _each(contests) for make in (_shown_summary, _shown_pairs))
    text = "\n".join(["% Needs \\usepackage{booktabs}.", *(_latex(one) for one in shown if one.rows)])
    (folder / "tables.tex").write_text(text, encoding="utf-8")


def _each(contests: Sequence[Contest]) -> list[tuple[Contest, Measure]]:
    return [(contest, measure) for contest in contests for measure in contest.measures]


def _summary(contest: Contest, measure: Measure) -> Iterator[Row]:
    for at, (group, costs) in enumerate(zip(contest.groups, measure.costs, strict=True)):
        verdicts = [job.record.verdict for job in contest.jobs if job.group == group]
        yield {
            "group": group,
            "runs": int(np.isfinite(costs).sum()),
            "infeasible": int(np.isinf(costs).sum()),
            "failed": sum(job.group == group and not job.layers for job in contest.jobs),
            **asdict(spread(costs, measure.sign)),
            "share_at_best": measure.at_best[at],
            "mean_rank": measure.friedman.mean_rank[at] if measure.friedman else np.nan,
            "seconds": contest.seconds(group),
            "rows_submitted": contest.rows_submitted(group),
            **{name: verdicts.count(name) if any(verdicts) else None for name in VERDICTS},
        }


def _runs(contest: Contest, measure: Measure) -> Iterator[Row]:
    for job in contest.jobs:
        cost = measure.costs[contest.groups.index(job.group), contest.seeds.index(job.seed)]
        search = job.layers.get(contest.layer)
        yield {
            "group": job.group,
            "seed": job.seed,
            "status": "failed" if np.isnan(cost) else "infeasible" if np.isinf(cost) else "done",
            "value": cost * measure.sign if np.isfinite(cost) else None,
            "seconds": search and search.seconds,
            "rows_submitted": search and search.front.submitted,
            "folder": job.folder,
            "verdict": job.record.verdict,
        }


def _tests(contest: Contest, measure: Measure) -> Iterator[Row]:
    if measure.friedman:
        yield {"test": "friedman"} | asdict(measure.friedman)
    for pair in measure.pairs:
        yield asdict(pair) | {
            "test": "wilcoxon",
            "first": contest.groups[pair.first],
            "second": contest.groups[pair.second],
            "seeds": pair.wins + pair.ties + pair.losses,
            "better": contest.groups[pair.ahead] if pair.p_holm < LEVEL else "",
        }


def _shown_summary(contest: Contest, measure: Measure) -> Shown:
    rows = list(_summary(contest, measure))
    counts = ["runs", *(name for name in ("infeasible", "failed") if any(row[name] for row in rows))]
    counts += [name for name in _SHORT_OF_LIMITS if any(row[name] for row in rows)]
    values = np.array([[row[name] for name in _SPREAD] for row in rows])
    # Six digits of the largest value, and as many decimals throughout, so that the points line up.
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    decimals = int(
        np.clip(5 - np.floor(np.log10(largest or 1)), 0, 5 if largest > 1e-2 or not largest else 12)
    )
    columns = {"group": ("group", "{}")} | {name: (name, "{}") for name in counts}
    columns |= {name.replace("sd", "SD"): (name, f"{{:,.{decimals}f}}") for name in _SPREAD}
    columns |= {"at best": ("share_at_best", "{:.0%}")}
    columns |= {"rank": ("mean_rank", "{:.2f}")} if measure.friedman else {}
    columns |= {"time (s)": ("seconds", "{:,.3f}"), "rows": ("rows_submitted", "{:,.0f}")}
    cells = [[_cell(row[key], form) for key, form in columns.values()] for row in rows]
    over = f" over {', '.join(contest.objectives)}" * (len(contest.objectives) > 1)
    return Shown(f"{contest.name}: {measure.title}{over}", list(columns), cells, 1)


def _cell(value: Any, form: str) -> str:
    return "-" if value is None or (isinstance(value, float) and np.isnan(value)) else form.format(value)


def _shown_pairs(contest: Contest, measure: Measure) -> Shown:
    caption = f"Wilcoxon's tests of {measure.name} in {contest.name}, with Holm's correction"
    if test := measure.friedman:
        caption = f"Friedman's test on {test.seeds} seeds: statistic {test.statistic:.2f}, p = {test.p:.3g}.\n{caption}"
    rows = [
        [form.format(**row | {"better": row["better"] or "-"}) for form in _PAIR_CELLS]
        for row in _tests(contest, measure)
        if row["test"] == "wilcoxon"
    ]
    header = ["group", "against", "won/tied/lost", "p", "p (Holm)", f"better at {LEVEL:.0%}"]
    return Shown(caption, header, rows, 2)


def escaped(text: str) -> str:
    return re.sub("|".join(map(re.escape, _LATEX)), lambda match: _LATEX[match[0]], printable(text))


def _latex(shown: Shown) -> str:
    header, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in (shown.header, *shown.rows))
    columns = "l" * shown.left + "r" * (len(shown.header) - shown.left)
    lines = [r"\begin{table}", r"\centering\footnotesize", rf"\caption{{{escaped(shown.caption)}}}"]
    lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])
