"""`evcs cache`: see the stage cache, prune it or clear it. Results hold their own copies, and are not touched."""

import json
import time
from collections.abc import Sequence
from typing import Any

from evcs_core.errors import look_up

from ..lineage.finding import tidy_up
from ..services.home import evcs_home
from ..store.cache import Cache
from ..store.pruning import Entry, entries, to_prune
from ..terminal import short_path, table
from .words import numbers

_ACTIONS = {"list": (), "prune": ("unused_days", "max_mb"), "clear": ()}


def cache(words: Sequence[str], *, as_json: bool) -> int:
    action, *options = words or ["list"]
    limits = numbers(options, look_up(_ACTIONS, action, "action", "evcs cache"), f"cache {action}")
    home = evcs_home()
    tidy_up(home)
    held = entries(Cache(home / "cache"))
    gone = {
        "list": [],
        "prune": to_prune(held, limits.get("unused_days"), limits.get("max_mb")),
        "clear": held,
    }[action]
    for entry in gone:
        entry.path.unlink(missing_ok=True)
    kept = set(held) - set(gone)
    stages = {name: _totals([e for e in kept if e.stage == name]) for name in sorted({e.stage for e in kept})}
    if as_json:
        print(json.dumps({"stages": stages, "total": _totals([*kept]), "removed": _totals(gone)}, indent=2))
        return 0
    if action != "list":
        print(f"removed {_amount(gone)}")
    elif stages:
        rows = [
            [name, t["entries"], f"{t['mb']:,.2f}", t["outdated"], t["damaged"], t["last_used"]]
            for name, t in stages.items()
        ]
        print(table(["stage", "entries", "MB", "outdated", "damaged", "last used"], rows), end="\n\n")
    print(f"{short_path(home / 'cache')} holds {_amount([*kept])}")
    return 0


def _totals(held: Sequence[Entry]) -> dict[str, Any]:
    last = max((entry.last_used for entry in held), default=None)
    return {
        "entries": len(held),
        "mb": sum(entry.size_bytes for entry in held) / 1e6,
        **{state: sum(entry.state == state for entry in held) for state in ("outdated", "damaged")},
        "last_used": last and time.strftime("%Y-%m-%d %H:%M", time.localtime(last)),
    }


def _amount(held: Sequence[Entry]) -> str:
    return f"{len(held):,} {'entry' if len(held) == 1 else 'entries'}, {_totals(held)['mb']:,.2f} MB"
