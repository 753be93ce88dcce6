"""MLflow's and Prefect's web interfaces over the local stores, both in this process, so none outlives it."""

import os
import socket
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from evcs_core import InputError

from .addresses import sqlite_url
from .home import prefect_folder
from .prefect_process import SETTINGS

LOOPBACK = "127.0.0.1"
_STOP_LIMIT_S = 3


def listen(option: str, port: float | None, usual: int) -> socket.socket:
    """On the port asked for; with none, on the usual one, or any if that is taken."""
    if port is not None and (port % 1 or port > 65_535):
        raise InputError(f"{port:g} is not allowed.", option, "It must be a whole number up to 65535.")
    try:
        return socket.create_server((LOOPBACK, usual if port is None else int(port)))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        cause = f"cannot listen on port {port:.0f} ({os.strerror(error.errno or 0)})."
        raise InputError(cause, option, "Choose another, or 0 for any that is free.") from None


def address_of(listener: socket.socket) -> str:
    return f"http://{LOOPBACK}:{listener.getsockname()[1]}"


def prefect_app(home: Path, address: str) -> Any:
    """Must come before any other import of Prefect."""
    folder = prefect_folder(home)
    os.environ.pop("PREFECT_API_DATABASE_CONNECTION_URL", None)
    os.environ.update(
        SETTINGS,
        PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="ERROR",
        PREFECT_HOME=str(folder),
        PREFECT_API_URL=f"{address}/api",
        PREFECT_SERVER_DATABASE_CONNECTION_URL=sqlite_url(folder / "prefect.db", "sqlite+aiosqlite"),
        PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS=address,
        PREFECT_SERVER_UI_ENABLED="true",
        PREFECT_SERVER_UI_API_URL="/api",
        # Else the interface's files are copied into the installed package.
        PREFECT_SERVER_UI_STATIC_DIRECTORY=str(folder / "ui"),
        PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT="false",
    )
    from prefect.server.api.server import create_app

    from .prefect_api import migrate

    migrate(folder / "prefect.db")
    return create_app(webserver_only=True)


def mlflow_app(home: Path) -> Any:
    """What `mlflow server` starts, without its job runner and its further processes."""
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=sqlite_url(home / "mlflow.db"),
        _MLFLOW_SERVER_REGISTRY_STORE=sqlite_url(home / "mlflow.db"),
        _MLFLOW_SERVER_ARTIFACT_ROOT=(home / "artifacts").as_uri(),
        MLFLOW_ENABLE_AI_GATEWAY="false",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
    )
    from mlflow.server.fastapi_app import app
    from starlette.responses import JSONResponse

    async def without_assistant(scope: Any, receive: Any, send: Any) -> None:
        """MLflow's assistant runs shell commands for whoever reaches the port, and has no switch."""
        refused = "/mlflow/assistant" in scope.get("path", "")
        await (JSONResponse({"detail": "Not Found"}, 404) if refused else app)(scope, receive, send)

    return without_assistant


def serve(apps: Sequence[tuple[Any, socket.socket]], ready: Callable[[], None]) -> None:
    """Until an interrupt. `ready` is called once every app answers."""
    import uvicorn
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    servers = []
    for app, listener in apps:
        # A web page can point a name of its own at loopback, and so read what listens there.
        guarded = TrustedHostMiddleware(app, [LOOPBACK, "localhost"])
        config = uvicorn.Config(
            guarded, log_config=None, access_log=False, timeout_graceful_shutdown=_STOP_LIMIT_S
        )
        server = uvicorn.Server(config)
        servers.append((server, threading.Thread(target=server.run, args=([listener],), daemon=True)))
        servers[-1][1].start()
    announced = False
    try:
        while all(thread.is_alive() for _, thread in servers):
            if not announced and all(server.started for server, _ in servers):
                announced = True
                ready()
            servers[0][1].join(0.1)
        raise InputError("an interface stopped by itself.", "evcs ui", "Check the stores in EVCS_HOME.")
    finally:
        for server, _ in servers:
            server.should_exit = True
        for _, thread in servers:
            thread.join(2 * _STOP_LIMIT_S)
