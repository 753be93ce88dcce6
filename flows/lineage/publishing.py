"""What MLflow is told of a record: piece by piece during a run, or all at once by `evcs upload`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evcs_core.errors import listing
from evcs_core.results.validation import RESOLUTIONS

from ..store import checksums
from ..store.recent import read_stage
from ..store.run_folder import RECORD
from ..sweep.records import STATUSES, VERDICTS, JobRecord, untested_in
from .record import RECORD_SHA256, Record, Stage
from .software import Software

if TYPE_CHECKING:
    from ..services.tracking import Run

_MODIFIED = {True: "true", False: "false", None: "unknown"}


def software_tags(software: Software) -> dict[str, str]:
    versions = software.dependencies | software.plugins | {"python": software.python}
    tags = {f"version.{name}": version for name, version in versions.items()}
    tags |= {"platform": software.platform, "mlflow.source.name": "evcs", "mlflow.source.type": "LOCAL"}
    tags |= {"code_sha256": software.code_sha256, "code_modified": _MODIFIED[software.modified]}
    tags |= {"mlflow.source.git.commit": software.commit} if software.commit else {}
    for name, code in software.plugin_code.items():
        tags |= {f"code_sha256.{name}": code.sha256, f"code_modified.{name}": _MODIFIED[code.modified]}
        tags |= {f"commit.{name}": code.commit} if code.commit else {}
    return tags


def publish_opening(run: "Run", record: Record) -> None:
    tags = record.tags | {"overrides": record.overrides, "seed": str(record.seed)}
    run.log(params=record.config, tags=tags | software_tags(record.software))
    run.log_inputs([(Path(file.path).name, file.path, file.sha256, file.source) for file in record.inputs])


def publish_stage(run: "Run", stage: Stage) -> None:
    tags = {
        "stage": stage.name,
        "cached": str(stage.cached).lower(),
        "made_by_run": stage.made_by_run,
        "cache_key": stage.key,
        f"wrote.{stage.name}.nc": stage.sha256,
    }
    for number, (path, checksum) in enumerate(stage.reads.items(), 1):
        name = f"read.{Path(path).name}"  # Files of one name may come from several folders.
        tags[f"{name}.{number}" if name in tags else name] = checksum
    run.log_child(stage.name, tags, stage.started, stage.seconds)


def publish_closing(run: "Run", record: Record, folder: Path) -> None:
    result = record.result
    units = (f"{u['kind']} at {u['site'] if u['bus'] is None else u['bus']}" for u in result["plan"])
    tags = {"optimality": result["optimality"], "plan": ", ".join(units)}
    tags |= {"verdict": result["verdict"]} if result.get("verdict") else {}
    tags |= {"untested": "; ".join(result["untested"])} if result.get("untested") else {}
    run.log(
        metrics=_metrics(result),
        tags=tags | {"prefect_run_id": record.prefect_run_id or ""},
        histories=_convergence(record, folder),
        at=record.ended,
    )
    # Only our own files: the folder may be one in which the user keeps others.
    for name in dict.fromkeys(file.partition("/")[0] for file in [*record.files, RECORD]):
        run.log_file(folder / name)
    run.log(tags={"record": "complete", RECORD_SHA256: checksums.of_file(folder / RECORD)})


def publish_jobs(sweep: "Run", jobs: Sequence[JobRecord]) -> None:
    """What a sweep's jobs came to. It has failed if one of them has no result."""
    statuses, verdicts = Counter(job.status for job in jobs), Counter(job.verdict for job in jobs)
    counts = {"jobs": len(jobs)} | {f"jobs.{status}": statuses[status] for status in STATUSES}
    counts |= {f"verdict.{name}": verdicts[name] for name in VERDICTS if any(verdicts.keys())}
    tags = {"untested": untested} if (untested := untested_in(jobs)) else {}
    if failed := [job.job for job in jobs if job.status in ("failed", "unfinished")]:
        sweep.status = "FAILED"
        tags["error"] = f"{len(failed)} of {len(jobs)} jobs have no result: {listing(failed)}. See sweep.csv."
    sweep.log(metrics=counts, tags=tags)


def _metrics(result: dict[str, Any]) -> dict[str, float]:
    metrics: dict[str, float] = {key: result[key] for key in ("evaluations", "feasible")} | result["metrics"]
    metrics |= {f"baseline.{name}": value for name, value in result["baseline"].items()}
    if validation := result.get("validation"):
        for name, statistics in validation["metrics"].items():
            metrics |= {f"validation.{name}.{statistic}": value for statistic, value in statistics.items()}
        for resolution in RESOLUTIONS:
            metrics[f"validation.{resolution}_risk"] = validation[resolution]["any"]["worst_hour_chance"]
    return metrics


def _convergence(record: Record, folder: Path) -> dict[str, list[tuple[int, float]]]:
    """Each layer's best cost against the rows submitted."""
    curves = {}
    for stage in record.stages:
        if stage.name.startswith("optimize_"):
            front = read_stage(folder / stage.file, stage.sha256)
            rows, cost = (front[name].to_numpy().tolist() for name in ("curve_rows", "curve_cost"))
            curves[stage.name.replace("optimize_", "convergence.")] = list(zip(rows, cost, strict=True))
    return curves
