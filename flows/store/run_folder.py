"""Where a run's files go. They are written aside and moved into place, so no half result is ever seen."""

import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import W_OK, access
from pathlib import Path
from re import sub
from uuid import uuid4

from evcs_core.errors import InputError

from ..services.leases import Lease, abandoned
from ..services.redaction import redacted

RECORD = "lineage.json"
REPORT, GEOJSON = "report.html", "plan.geojson"
# `stages` is moved first and claims the folder; `summary.json` is moved last and marks a whole result.
CONTENTS = (
    "stages", "plan.csv", "front.csv", "buses.csv", "stations.csv", "demand_points.csv", "result.nc", "config.yaml",
    REPORT, GEOJSON, RECORD, "summary.json"
)  # fmt: skip
SWEEP_TABLE = "sweep.csv"


def choose_folder(output_dir: str | None, home: Path, study: str) -> Path:
    """The folder for a result, checked but not yet made."""
    name = (
        f"{time.strftime('%Y%m%d-%H%M%S')}-{sub(r'[^A-Za-z0-9_-]', '_', redacted(study))}-{uuid4().hex[:6]}"
    )
    folder = Path(output_dir).expanduser() if output_dir else home / "runs" / name
    clear_abandoned_drafts(home)
    if held := [name for name in (*CONTENTS, SWEEP_TABLE) if (folder / name).exists()]:
        raise _taken(folder, held[-1])
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not (nearest.is_dir() and access(nearest, W_OK)):
        remedy = f"Choose another {'output_dir' if output_dir else 'EVCS_HOME'}."
        raise InputError(f"{nearest} is no folder that can be written to.", str(folder), remedy)
    return folder


def numbered_folders(folder: Path) -> list[Path]:
    """Where a sweep's jobs are, in their order."""
    return sorted((path for path in folder.glob("*/") if path.name.isdecimal()), key=lambda p: int(p.name))


def choose_sweep_folder(output_dir: str | None, home: Path, study: str) -> Path:
    """As `choose_folder`; the numbered folders must be free too."""
    folder = choose_folder(output_dir, home, f"{study}-sweep")
    for job in numbered_folders(folder):
        if not job.is_dir() or any(job.iterdir()):
            raise _taken(folder, f"{job.name}/")
    return folder.absolute()


def claim_for_sweep(folder: Path) -> None:
    """Of two sweeps that chose one folder, only the first gets past this."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        (folder / SWEEP_TABLE).touch(exist_ok=False)
    except FileExistsError:
        raise _taken(folder, "another sweep started first") from None


@contextmanager
def draft_for(folder: Path, home: Path) -> Iterator[Path]:
    """A hidden folder on the same disk, whose files become `folder`'s if the block ends without an error."""
    folder = folder.absolute()
    draft = (folder if folder.is_dir() else folder.parent) / f".evcs-{uuid4().hex[:12]}.partial"
    with Lease.new(home, "draft") as lease:
        lease.write(draft=str(draft), folder=str(folder))
        try:
            draft.mkdir(parents=True)
            yield draft
            _claim(draft, folder)
        finally:
            _clear(draft, folder)
            lease.settle()


def clear_abandoned_drafts(home: Path) -> None:
    """Those of killed runs."""
    for lease, note in abandoned(home, "draft"):
        draft = Path(note["draft"])
        with suppress(OSError):
            if draft.match(".evcs-*.partial"):
                _clear(draft, Path(note["folder"]))
            lease.settle()


def _claim(draft: Path, folder: Path) -> None:
    """One rename, which only one of several runs can make."""
    try:
        if folder.exists():
            (draft / CONTENTS[0]).rename(folder / CONTENTS[0])
        else:
            draft.rename(folder)
    except OSError:
        if (folder / CONTENTS[0]).exists():
            raise _taken(folder, "another run finished first") from None
        raise


def _clear(draft: Path, folder: Path) -> None:
    """A draft that has claimed its folder is whole, and the rest of it follows. Any other is removed."""
    if (draft / CONTENTS[-1]).exists() and not (draft / CONTENTS[0]).exists():
        for path in sorted(draft.iterdir(), key=lambda path: path.name == CONTENTS[-1]):
            path.rename(folder / path.name)
    with suppress(OSError):  # First, so that a draft that is half removed is never taken for a whole one.
        (draft / CONTENTS[-1]).unlink()
    shutil.rmtree(draft, ignore_errors=True)


def _taken(folder: Path, evidence: str) -> InputError:
    remedy = "Choose another output_dir, or remove the result yourself."
    return InputError(f"this folder already holds a result ({evidence}).", str(folder), remedy)
