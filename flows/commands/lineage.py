"""`evcs lineage`: where a result came from, and whether every file is still what it was."""

import json
import time
from collections.abc import Sequence
from dataclasses import asdict

from ..lineage.finding import FoundRun, found_run
from ..lineage.record import DamagedRecord
from ..lineage.tree import tree_text
from ..lineage.verification import Check, check_plugins, check_run
from ..services.home import evcs_home
from ..terminal import printable, short_path, tell
from .words import one_run

MISMATCH = 1


def lineage(words: Sequence[str], *, as_json: bool) -> int:
    try:
        with found_run(one_run(words, "lineage"), evcs_home()) as run:
            checks = check_run(run) + check_plugins(run.record)
    except DamagedRecord as error:
        if as_json:
            print(json.dumps({"intact": False, "problems": [f"{error.place}: {error.cause}"]}, indent=2))
        tell("error", error)
        return MISMATCH
    problems = [check.complaint for check in checks if check.status != "ok"]
    if as_json:
        verdict = {
            "intact": not problems,
            "problems": problems,
            "checks": [asdict(check) for check in checks],
        }
        print(json.dumps(asdict(run.record) | verdict, indent=2), flush=True)
    else:
        print(f"{_heading(run, checks)}\n\n{tree_text(run.record, checks)}\n\n{_verdict(checks)}", flush=True)
    for problem in problems:
        tell("error", problem)
    return MISMATCH if problems else 0


def _heading(run: FoundRun, checks: Sequence[Check]) -> str:
    record = run.record
    started = time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(record.started))
    rows = {
        "run": f"{record.name}, {started}",
        "folder": short_path(run.folder) if run.folder else "gone; MLflow's copy is verified",
        "MLflow run": record.run_id,
        "sweep": record.parent_run_id,
        "replay of": record.tags.get("replay_of"),
        "Prefect run": record.prefect_run_id,
        "overrides": record.overrides or "none",
        "seed": str(record.seed),
        "code": f"{record.software.label}, Python {record.software.python}",
    }
    states = {
        check.file: check.status.replace("changed", "CHANGED since")
        for check in checks
        if check.kind == "plugin"
    }
    plugins = [
        (
            "plugin",
            f"{name} {code.label}  {states.get(name, 'not verified: unused, or this version is not installed')}",
        )
        for name, code in record.software.plugin_code.items()
    ]
    return printable("\n".join(f"{name:<12} {value}" for name, value in [*rows.items(), *plugins] if value))


def _verdict(checks: Sequence[Check]) -> str:
    failed = sum(check.status != "ok" for check in checks)
    return (
        f"{failed} of {len(checks)} checksums do not match"
        if failed
        else f"all {len(checks)} checksums match"
    )
