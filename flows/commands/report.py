"""`evcs report`: a run's report again, from its files, and its figures as files. It plans nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from evcs_core.errors import InputError, require

from ..config.building import build
from ..lineage.finding import found_run
from ..report.page import write_report
from ..report.run import Run, read_run
from ..services.home import evcs_home
from ..store.run_folder import RECORD, REPORT
from ..terminal import short_path

_FORMATS = ("svg", "png", "pdf")


@dataclass(frozen=True)
class Options:
    output_dir: str | None = None
    figures: str = ""
    """Formats, separated by commas."""

    def __post_init__(self) -> None:
        require(
            set(self.formats) <= set(_FORMATS),
            "figures",
            self.figures,
            "svg, png or pdf, or several: svg,png",
        )

    @property
    def formats(self) -> list[str]:
        return [name.strip() for name in self.figures.strip("[]").lower().split(",") if name]


def report(words: Sequence[str]) -> int:
    pairs = [word for word in words if "=" in word and not Path(word).exists()]
    options = build(Options, dict(word.split("=", 1) for word in pairs), "")
    names = [word for word in words if word not in pairs]
    if len(names) != 1:
        raise InputError("it takes one run.", "evcs report", "Name a run's folder, or its MLflow id.")
    with found_run(names[0], evcs_home()) as found:
        run = _read(found.copies[0])
    # The run's own report stays as it is, because the run's record holds its checksum.
    folder = found.folder / "export" if found.folder else Path(f"report-{names[0]}")
    folder = Path(options.output_dir).expanduser() if options.output_dir else folder
    if (folder / RECORD).exists():
        raise InputError("this folder holds a result.", str(folder), "Choose another output_dir.")
    folder.mkdir(parents=True, exist_ok=True)
    charts = [chart for section in write_report(run, folder) for chart in section.charts]
    print(f"report: {short_path(folder / REPORT)}", flush=True)
    if options.formats:
        from ..report.figure_files import write_figure

        for chart in charts:
            write_figure(chart, folder, options.formats)
        print(f"figures: {', '.join(chart.name for chart in charts) or 'none'}")
    return 0


def _read(folder: Path) -> Run:
    try:
        return read_run(folder)
    except (OSError, KeyError, ValueError) as error:
        cause = f"the run's files are damaged, or of another version ({error})."
        raise InputError(cause, str(folder), "See which with evcs lineage, or plan again.") from None
