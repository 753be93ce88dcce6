"""Puts the sections on one page, which holds its own data and plotting library."""

import gzip
import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ..store.run_folder import GEOJSON, REPORT
from ..terminal import tell
from . import breakdown, decision, drawings, evidence, profiles, provenance, reasons, searches
from .blocks import Section
from .geojson import plan_features
from .plotly_figures import plotly_figure
from .run import Run
from .wording import run_title

_SECTIONS = (
    decision.decision,
    drawings.drawings,
    reasons.why_here,
    profiles.voltages,
    breakdown.stability,
    profiles.day,
    breakdown.stations,
    searches.trade_offs,
    searches.convergence,
    evidence.limits,
    evidence.validation,
    evidence.ports,
    evidence.outages,
    provenance.assumptions,
    provenance.lineage,
)


def write_report(run: Run, folder: Path) -> list[Section]:
    """The same run gives the same bytes. Returns the sections, for a caller that wants their charts."""
    shown = list(_sections(run))
    (folder / REPORT).write_text(_page(run, shown), encoding="utf-8")
    if features := plan_features(run):
        (folder / GEOJSON).write_text(json.dumps(features, ensure_ascii=False) + "\n", encoding="utf-8")
    return shown


def _sections(run: Run) -> Iterator[Section]:
    """Those that apply."""
    for make in _SECTIONS:
        try:
            section = make(run)
        except Exception as error:  # A fault in a picture must not cost the result of a long search.
            fault = (
                f"The report's part '{make.__name__}' could not be made ({type(error).__name__}: {error})."
            )
            tell("warning", fault)
            section = Section("Missing part", [fault])
        tables = [table.without_empty_columns() for table in section.tables if table.rows]
        text = [paragraph for paragraph in section.text if paragraph]
        if text or tables or section.charts:
            yield Section(section.title, text, section.charts, tables, section.listing)


def _page(run: Run, sections: Sequence[Section]) -> str:
    figures = {chart.name: plotly_figure(chart) for section in sections for chart in section.charts}
    sound, verdict = decision.verdict(run)
    return _template().render(
        title=run_title(run),
        headline=decision.headline(run),
        sound=sound,
        verdict=verdict,
        warnings=run.summary["warnings"],
        sections=sections,
        figures=_packed(json.dumps(figures, separators=(",", ":"), allow_nan=False).encode()),
        library=_library(),
    )


@cache
def _template() -> Template:
    loader = FileSystemLoader(Path(__file__).parent)
    options = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return options.get_template("page.html")


@cache
def _library() -> str:
    return _packed(
        Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))).read_bytes()
    )


def _packed(data: bytes) -> str:
    """A third of the size, and nothing in it can end the element that holds it."""
    return b64encode(gzip.compress(data, compresslevel=3, mtime=0)).decode()
