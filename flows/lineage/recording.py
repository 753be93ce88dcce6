"""Makes the record of a run: what is known at its start, and what it came to."""

import json
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from evcs_core.registry import registry

from ..config.composition import PLUGIN_GROUPS
from ..config.settings import Settings
from ..run.ingest import Inputs
from ..run.stages import Job
from ..services.redaction import redacted
from ..store import checksums
from .record import InputFile, Record
from .software import this_software

if TYPE_CHECKING:
    from ..services.tracking import Run

_INCIDENTAL = ("run_id", "stages")


def opening_record(run: "Run", settings: Settings, inputs: Inputs) -> Record:
    config = settings.config
    chosen = [(group, config[group]["name"]) for group in PLUGIN_GROUPS]
    chosen += [("objective", name) for name in config["objectives"]]
    plugins = {f"plugin.{kind}.{name}": registry().get(kind, name).origin for kind, name in chosen}
    tags = run.tags | plugins | {"command": "evaluate" if settings.options.plan else "plan"}
    return Record(
        run_id=run.id,
        parent_run_id=run.parent_id,
        experiment=run.experiment,
        name=run.name,
        started=round(run.started, 3),
        overrides=tags.pop("overrides", ""),
        seed=settings.options.seed,
        tags=tags,
        software=this_software(),
        config=redacted(config),
        inputs=input_files(inputs),
    )


def input_files(inputs: Inputs) -> list[InputFile]:
    return [
        InputFile(name, path, checksum)
        for name, source in inputs.sources.items()
        for path, checksum in source.files.items()
    ]


def closing_record(record: Record, job: Job, summary: dict[str, Any], prefect_run_id: str | None) -> Record:
    """Once every other file of the run is written."""
    known = {stage.file: stage.sha256 for stage in job.stages.values()}
    paths = {path.relative_to(job.folder).as_posix(): path for path in sorted(job.folder.rglob("*"))}
    return replace(
        record,
        prefect_run_id=prefect_run_id,
        ended=round(time.time(), 3),
        stages=list(job.stages.values()),
        result=json.loads(json.dumps({key: summary[key] for key in summary if key not in _INCIDENTAL})),
        files={
            name: known.get(name) or checksums.of_file(path) for name, path in paths.items() if path.is_file()
        },
    )
