"""Writes a measured table into a docs page, between the comments that carry its name."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def publish(page, name, text):
    print(f"\n{text}", flush=True)
    path, opening = DOCS / page, f"<!-- {name} -->"
    new, found = re.subn(
        rf"(?s){opening}.*?<!-- end -->",
        lambda _: f"{opening}\n{text}\n<!-- end -->",
        path.read_text("utf-8"),
    )
    if not found:
        raise SystemExit(f"{path} has no {opening}")
    path.write_text(new, "utf-8")
