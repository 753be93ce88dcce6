"""The child process behind `PrefectServer`.

It imports Prefect at once, and obeys its standard input: on `start` it opens its log and a port, prints
the port's number and goes on to serve; on `stop`, or when the parent dies, it stores what it holds and ends.
"""

import gc
import os
import signal
import socket
import sys
import threading
import time
import traceback
from pathlib import Path

from .addresses import sqlite_url

STOP_LIMIT_S = 20.0

SETTINGS = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    "PREFECT_LOGGING_COLORS": "false",
    "PREFECT_SERVER_API_BASE_PATH": "/api",
    "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "http://127.0.0.1",
    "PREFECT_SERVER_API_CSRF_PROTECTION_ENABLED": "false",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    # Flows here use no blocks and no automations, and nobody watches this server live.
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    # A stopping service writes the batch that it holds, but drops events that queue behind a write.
    # With batches that never fill, none queue: each is written on a timer, or at the end.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "2000",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "2000",
}


class Orders:
    """What the parent has asked for. Threads take the orders while the main one imports or serves."""

    def __init__(self, log_path: Path) -> None:
        self.log_path = log_path
        # asyncio turns Nagle's algorithm off only if the protocol is named. Left on, each answer waits 40 ms.
        self.listener = socket.socket(proto=socket.IPPROTO_TCP)
        self.start, self.serving, self.stop = threading.Event(), threading.Event(), threading.Event()
        # Keep the line to the parent clear of whatever a library prints.
        self._replies = os.dup(1)
        os.dup2(2, 1)
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._watch, args=(os.getppid(),), daemon=True).start()

    def _read(self) -> None:
        if sys.stdin.readline().strip() == "start":
            self._open()
            sys.stdin.readline()
        self._end()

    def _watch(self, parent: int) -> None:
        # A forked copy of the parent can hold standard input open after the parent's death.
        while os.getppid() == parent:
            time.sleep(0.5)
        self._end()

    def _open(self) -> None:
        try:
            with self.log_path.open("ab") as log:
                os.dup2(log.fileno(), 1)
                os.dup2(log.fileno(), 2)
            self.listener.bind(("127.0.0.1", 0))
            self.listener.listen(socket.SOMAXCONN)
        except OSError as error:
            os.write(self._replies, f"{error}\n".encode())
        else:
            os.write(self._replies, f"{self.listener.getsockname()[1]}\n".encode())
            self.start.set()

    def _end(self) -> None:
        self.stop.set()
        if self.serving.is_set():
            time.sleep(STOP_LIMIT_S)
        os._exit(0)


def main(log_path: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()  # Half of the time that the imports take goes to collections that free next to nothing.
    orders = Orders(log_path)
    store = log_path.with_name("prefect.db")
    status = 0
    try:
        # An import of Prefect creates its home, so until `start` it gets one that exists and holds nothing.
        os.environ.update(SETTINGS, PREFECT_HOME=os.devnull)
        os.environ.pop("PREFECT_API_DATABASE_CONNECTION_URL", None)
        os.environ["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = sqlite_url(store, "sqlite+aiosqlite")
        from . import prefect_api

        app = prefect_api.build_app()
        orders.start.wait()
        prefect_api.move_home(store.parent)
        prefect_api.migrate(store)
        gc.freeze()
        gc.enable()
        prefect_api.serve(app, orders.listener, orders.serving, orders.stop)
    except Exception:
        orders.start.wait()  # Only then is there a log to write to.
        traceback.print_exc()
        status = 1
    sys.stderr.flush()
    os._exit(status)  # Everything is stored; taking the interpreter apart would add a second.


if __name__ == "__main__":
    main(Path(sys.argv[1]))
