"""`evcs compare`: statistics, tests and figures of one or more sweeps. It starts no server."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from evcs_core.errors import InputError, require

from ..compare.contests import arrange, cautions
from ..compare.jobs import read_jobs
from ..compare.tables import terminal_text, write_tables
from ..config.building import build
from ..terminal import Progress, short_path, tell


@dataclass(frozen=True)
class Options:
    output_dir: str | None = None
    tolerance: float = 1e-4
    """How near to the best value a run must come to count as being there."""

    def __post_init__(self) -> None:
        require(0 <= self.tolerance < 1, "tolerance", self.tolerance, "a share, such as 0.0001 for 0.01 %")


def compare(words: Sequence[str]) -> int:
    pairs = [word for word in words if "=" in word and not Path(word).is_dir()]
    options = build(Options, dict(word.split("=", 1) for word in pairs), "")
    sweeps = [Path(word).expanduser() for word in words if word not in pairs]
    if not sweeps:
        raise InputError("no folder is given.", "evcs compare", "Name the output_dir of a sweep (evcs -m).")
    progress = Progress()
    with progress.stage("read the jobs"):
        jobs, notes = read_jobs(sweeps)
    contests = arrange(jobs, options.tolerance)
    print(terminal_text(contests), flush=True)

    folder = Path(options.output_dir).expanduser() if options.output_dir else sweeps[0] / "compare"
    folder.mkdir(parents=True, exist_ok=True)
    write_tables(contests, folder)
    with progress.stage("draw the figures"):
        from ..compare.curves import write_curves
        from ..compare.figures import write_figures

        for contest in contests:
            write_figures(contest, folder)
        write_curves(sweeps, folder)
    print(f"\ntables and figures: {short_path(folder)}", flush=True)
    for note in (*notes, *cautions(contests)):
        tell("warning", note)
    return 0
