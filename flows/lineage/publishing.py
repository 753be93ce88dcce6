"""What MLflow is told of a record: piece by piece during a run, or all at once by `evcs upload`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evcs_core.results.validation import RESOLUTIONS

from ..store import checksums
from ..store.recent import read_stage
from ..store.run_folder import RECORD
from .record import RECORD_SHA256, Record, Stage

if TYPE_CHECKING:
    from ..services.tracking import Run


def publish_opening(run: "Run", record: Record) -> None:
    software = asdict(record.software)
    tags = record.tags | {"overrides": record.overrides, "seed": str(record.seed)}
    tags |= {f"version.{name}": v for name, v in (software["dependencies"] | software["plugins"]).items()}
    tags |= {"version.python": software["python"]} | {
        key: software[key] for key in ("platform", "code_sha256")
    }
    if record.software.commit:
        tags["mlflow.source.git.commit"] = record.software.commit
    tags["code_modified"] = {True: "true", False: "false", None: "unknown"}[record.software.modified]
    run.log(params=record.config, tags=tags | {"mlflow.source.name": "evcs", "mlflow.source.type": "LOCAL"})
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
