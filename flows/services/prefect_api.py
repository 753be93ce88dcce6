"""Prefect's API on an SQLite store, as the child process runs it."""

import asyncio
import os
import socket
import sqlite3
import threading
import zlib
from contextlib import closing
from pathlib import Path

import httpx
import prefect
import uvicorn
from fastapi import FastAPI
from filelock import FileLock
from prefect.context import refresh_global_settings_context
from prefect.server.api.server import create_app
from prefect.server.database import provide_database_interface
from prefect.server.database.configurations import AioSqliteConfiguration
from prefect.server.database.dependencies import temporary_database_config
from sqlalchemy.orm import configure_mappers

from .addresses import sqlite_url
from .busy_store import patient
from .new_store import drafted


def build_app() -> FastAPI:
    """The API, with only the services of a temporary server. Opens neither a file nor a port."""
    app = create_app(ephemeral=True)
    # FastAPI and SQLAlchemy put off a second's work until first use, when the flow would wait for it.
    asyncio.run(_visit_every_route(app))
    configure_mappers()
    return app


async def _visit_every_route(app: FastAPI) -> None:
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), trust_env=False) as client:
        await client.get("http://127.0.0.1/api/no-such-route")


def move_home(folder: Path) -> None:
    os.environ["PREFECT_HOME"] = str(folder)
    refresh_global_settings_context()


def migrate(store: Path) -> None:
    """Create the store, or bring it up to date if another version of Prefect used it last."""
    version = zlib.crc32(prefect.__version__.encode()) >> 1
    with FileLock(store.with_suffix(".lock")):
        if not store.exists():
            with drafted(store) as draft:
                _upgrade(draft, version)
        with closing(sqlite3.connect(store, timeout=60)) as connection:
            (found,) = connection.execute("PRAGMA user_version").fetchone()
        if found != version:
            _upgrade(store, version)


def _upgrade(store: Path, version: int) -> None:
    async def run_migrations() -> None:
        database = provide_database_interface()
        await database.create_db()
        await (await database.engine()).dispose()

    with temporary_database_config(AioSqliteConfiguration(sqlite_url(store, "sqlite+aiosqlite"))):
        asyncio.run(run_migrations())
    with closing(sqlite3.connect(store, timeout=60)) as connection:
        connection.execute(f"PRAGMA user_version = {version}")


def serve(app: FastAPI, listener: socket.socket, serving: threading.Event, stop: threading.Event) -> None:
    """Answer requests until `stop` is set, then let the services write what they hold."""
    server = uvicorn.Server(uvicorn.Config(patient(app), lifespan="on", log_config=None, access_log=False))

    def stop_when_told() -> None:
        stop.wait()
        server.should_exit = True

    threading.Thread(target=stop_when_told, daemon=True).start()
    serving.set()
    server.run([listener])
