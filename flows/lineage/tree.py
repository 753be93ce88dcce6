"""A record as a tree, from the plan back to the raw files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..terminal import printable, short_path
from .record import Record
from .verification import Check

_DIGITS = 12
_PLAN = "plan.csv"


def tree_text(record: Record, checks: Sequence[Check]) -> str:
    """Each file stands below one that was made from it. One that several read is unfolded only once."""
    stages = {stage.file: stage for stage in record.stages}
    faults = {check.file: check.status.upper() for check in checks if check.status != "ok"}
    sha256 = {check.file: check.sha256 for check in checks}
    shown: set[str] = set()

    def label(file: str) -> str:
        name = file if file in record.files else short_path(Path(file))
        parts = [name, sha256[file][:_DIGITS], faults.get(file, "ok")]
        if (stage := stages.get(file)) and stage.cached:
            parts.append(f"cached from run {stage.made_by_run}")
        if stage and not stage.reads:
            parts.append("from code and config alone")
        return "  ".join(parts)

    def branches(files: Sequence[str], indent: str) -> Iterator[str]:
        """The latest stage first, so that the main line of the work is the one unfolded."""
        order = {file: at for at, file in enumerate(stages)}
        waiting = sorted(files, key=lambda file: -order.get(file, 0))
        again = []
        while waiting:
            file = waiting.pop(0)
            if file in shown:
                again.append(Path(file).stem)
                continue
            shown.update([file] if file in stages else [])
            last = not (waiting or again)
            yield f"{indent}{'└─' if last else '├─'} {label(file)}"
            yield from branches(
                list(stages[file].reads) if file in stages else [], indent + ("   " if last else "│  ")
            )
        if again:
            yield f"{indent}└─ and, as above: {', '.join(again)}"

    lines = [label(_PLAN), *branches(["stages/assess.nc"], ""), "", "also written:"]
    for file in [*stages, *record.files]:
        if file not in shown and file != _PLAN:
            shown.add(file)
            lines += [label(file), *branches(list(stages[file].reads) if file in stages else [], "")]
    return printable("\n".join(lines))
