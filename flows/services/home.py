"""The folder that holds the stores and the cache, and the settings that keep the libraries inside it."""

import logging
import os
import sys
from pathlib import Path
from tempfile import TemporaryFile

# Each of these gives way to a value that the user has set.
DEFAULTS = {
    # No usage data.
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",
    # The terminal belongs to the command line. Prefect's logs still reach its store.
    "MLFLOW_CONFIGURE_LOGGING": "false",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
    # MLflow's own seven retries wait four minutes for a server that has gone.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
}

# Stages hand over netCDF files and key their own cache, so Prefect must neither store nor unpickle results.
FIXED = {
    "PREFECT_RESULTS_PERSIST_BY_DEFAULT": "false",
    "PREFECT_RESULTS_DEFAULT_SERIALIZER": "json",
    "PREFECT_TASKS_DEFAULT_NO_CACHE": "true",
}

_DISCARD = logging.NullHandler()


def evcs_home() -> Path:
    """`EVCS_HOME`, or `./outputs`, as an absolute path. It may not exist yet."""
    return Path(os.environ.get("EVCS_HOME") or "outputs").expanduser().resolve()


def prefect_folder(home: Path) -> Path:
    """Where Prefect keeps its store and its server's log."""
    return home / "prefect"


def make_writable_folder(folder: Path) -> None:
    """Create the home or a folder in it, and refuse one in which no file can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        from evcs_core import InputError

        raise InputError(
            f"cannot write to this folder ({error.strerror}).",
            str(folder),
            "Set EVCS_HOME to a folder that you can write to.",
        ) from None


def configure_environment(home: Path) -> None:
    """Set what Prefect and MLflow read when imported, for this process and those that it starts."""
    os.environ.update(library_settings(home))
    # Without any handler, Python prints a library's log records on standard error.
    for library in ("alembic", "mlflow", "urllib3"):
        logging.getLogger(library).addHandler(_DISCARD)
    if not sys.warnoptions:
        logging.captureWarnings(True)


def library_settings(home: Path) -> dict[str, str]:
    """The variables that `configure_environment` sets, given those that the user has set."""
    settings = {name: os.environ.get(name, value) for name, value in DEFAULTS.items()} | FIXED
    # Prefect's client knows only this switch. Both libraries obey it, so it would overrule an opt-in.
    opted_in = _is_true(settings["PREFECT_SERVER_ANALYTICS_ENABLED"]) or not _is_true(
        settings["MLFLOW_DISABLE_TELEMETRY"]
    )
    if not opted_in:
        settings["DO_NOT_TRACK"] = os.environ.get("DO_NOT_TRACK", "1")
    # Beside the user's own server, a profile in the user's own Prefect home may hold the login to it.
    if not (os.environ.get("PREFECT_API_URL") and _has_own_prefect_home()):
        settings["PREFECT_HOME"] = str(prefect_folder(home))
    settings["no_proxy"] = settings["NO_PROXY"] = _hosts_without_proxy()
    return settings


def _has_own_prefect_home() -> bool:
    try:
        return bool(os.environ.get("PREFECT_HOME")) or (Path.home() / ".prefect" / "profiles.toml").is_file()
    except (OSError, RuntimeError):  # A container's user may have no home.
        return False


def _is_true(value: str) -> bool:
    return value.lower() in {"1", "true", "yes", "on"}


def _hosts_without_proxy() -> str:
    listed = f"{os.environ.get('no_proxy', '')},{os.environ.get('NO_PROXY', '')},127.0.0.1,localhost"
    hosts = dict.fromkeys(host.strip() for host in listed.split(",") if host.strip())
    return "*" if "*" in hosts else ",".join(hosts)
