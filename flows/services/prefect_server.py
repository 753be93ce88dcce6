"""A Prefect server on loopback that lives as long as one command."""

import errno
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Self

from ..store.disk import is_full, written_aside
from .addresses import without_credentials
from .home import configure_environment, library_settings, make_writable_folder, prefect_folder

# A first start migrates the store, perhaps in a queue behind other runs on a busy machine.
START_LIMIT_S = 600.0
STOP_LIMIT_S = 30.0
REMOTE_LIMIT_S = 10.0
_BUSY_RETRIES = 2

# Requests and set-up that are of no use when both ends are the same installation, on plain loopback.
LOCAL_CLIENT_SETTINGS = {
    "PREFECT_CLIENT_CSRF_SUPPORT_ENABLED": "false",
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",
}


class PrefectServer:
    """The API that flows report to: the user's at `PREFECT_API_URL`, or else a child process.

        with PrefectServer(home) as server:  # the child imports Prefect, and does nothing else
            ...                              # read the inputs; a refusal leaves nothing behind
            server.start()                   # the child opens its port and its store
            ...                              # import the flows
            server.wait()
            ...                              # run them

    Processes started after `start` inherit the address, and so share this server.
    """

    def __init__(self, home: Path) -> None:
        self.home = home.absolute()
        self.log_path = prefect_folder(self.home) / "server.log"
        self._child: subprocess.Popen[bytes] | None = None
        self._started = False
        self._answered = False
        self._port = 0
        self._replaced: dict[str, str | None] = {}

    def __enter__(self) -> Self:
        if not os.environ.get("PREFECT_API_URL"):
            self._child = subprocess.Popen(
                # -P: a file in the user's working folder must not stand in for a library.
                [sys.executable, "-P", "-m", f"{__package__}.prefect_process", str(self.log_path)],
                env=os.environ | library_settings(self.home),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                # Ctrl-C is for the parent, which still needs the server to record the interruption.
                start_new_session=True,
            )
        return self

    def start(self) -> None:
        """Let the child serve, and point Prefect's client at it. Does not wait for it to be ready."""
        if self._started:
            return
        make_writable_folder(prefect_folder(self.home))
        configure_environment(self.home)
        if self._child is not None:
            assert self._child.stdout is not None
            self._tell("start")
            reply = self._child.stdout.readline().decode(errors="replace").strip()
            if not reply.isdigit():
                raise self._failure(reply or "it ended at once")
            self._port = int(reply)
            settings = {"PREFECT_API_URL": f"http://127.0.0.1:{self._port}/api", **LOCAL_CLIENT_SETTINGS}
            settings["PREFECT_API_SSL_CERT_FILE"] = str(_one_authority(prefect_folder(self.home)))
            self._replaced = {name: os.environ.get(name) for name in settings}
            os.environ.update(settings)
        _reread_settings()
        self._started = True

    def wait(self) -> None:
        """Block until the API answers, or raise an `InputError` that says why it does not."""
        self.start()
        if self._answered:
            return
        if self._child is None:
            _greet_remote_server()
        else:
            self._greet_child()
        self._answered = True

    def __exit__(self, *_: object) -> None:
        child = self._child
        if child is None:
            return
        try:
            if self._answered and child.poll() is None:
                flush_client()
                self._tell("stop")
                with suppress(subprocess.TimeoutExpired):
                    child.wait(STOP_LIMIT_S)
        finally:
            with child:
                child.kill()
            self._child, self._started, self._answered = None, False, False
            self._restore_environment()

    def _tell(self, command: str) -> None:
        assert self._child is not None and self._child.stdin is not None
        with suppress(OSError):  # A dead child shows in what follows.
            self._child.stdin.write(f"{command}\n".encode())

    def _greet_child(self) -> None:
        from http.client import HTTPConnection, HTTPException

        # The port is open already, so this one request is answered as soon as the server is ready.
        connection = HTTPConnection("127.0.0.1", self._port, timeout=START_LIMIT_S)
        try:
            connection.request("GET", "/api/health")
            status = connection.getresponse().status
        except TimeoutError:
            raise self._failure(f"no answer in {START_LIMIT_S:.0f} s") from None
        except (OSError, HTTPException):
            raise self._failure("it ended before it answered") from None
        finally:
            connection.close()
        if status != 200:
            raise self._failure(f"HTTP status {status}")

    def _failure(self, reason: str) -> Exception:
        from evcs_core import InputError

        if is_full(self.home):
            return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(self.home))
        return InputError(
            f"the local Prefect server did not start ({reason}).",
            remedy=f"See {self.log_path}. If the store is damaged, delete that folder: it holds no plans.",
        )

    def _restore_environment(self) -> None:
        for name, value in self._replaced.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
        if self._replaced:
            self._replaced = {}
            _reread_settings()


def _one_authority(folder: Path) -> Path:
    """A short list of certificate authorities, for clients of a server that has no TLS.

    Prefect makes four clients for each flow run, and each would spend 40 ms on reading the whole list.
    """
    import certifi

    path, end = folder / "unused_authority.pem", b"-----END CERTIFICATE-----"
    if not path.exists():
        with written_aside(path) as partial:
            partial.write_bytes(Path(certifi.where()).read_bytes().partition(end)[0] + end + b"\n")
    return path


def _reread_settings() -> None:
    """Prefect reads the environment once, when imported; tell it of a later change."""
    if "prefect.context" in sys.modules:
        from prefect.context import refresh_global_settings_context

        refresh_global_settings_context()


def flush_client() -> None:
    """Send the logs and events still queued. Tasks report their states only through events."""
    if "prefect.main" in sys.modules:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        APILogWorker.drain_all(timeout=STOP_LIMIT_S)
        EventsWorker.drain_all(timeout=STOP_LIMIT_S)


def _greet_remote_server() -> None:
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.settings import temporary_settings

    from evcs_core import InputError

    def hello(retries: int) -> None:
        with (
            temporary_settings({"client.max_retries": retries, "client.server_version_check_enabled": False}),
            get_client(sync_client=True, httpx_settings={"timeout": REMOTE_LIMIT_S}) as client,
        ):
            client.hello()

    try:
        try:
            hello(0)
        except httpx.HTTPStatusError:
            # It is there. Prefect's client knows which answers mean that it is busy.
            hello(_BUSY_RETRIES)
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        # The library's own message repeats the address, password and all.
        refused = isinstance(error, httpx.HTTPStatusError) and f"HTTP status {error.response.status_code}"
        address = without_credentials(os.environ["PREFECT_API_URL"])
        raise InputError(
            f"cannot use the Prefect server at {address} ({refused or type(error).__name__}).",
            "PREFECT_API_URL",
            "Check the server, its address (which ends in /api) and your credentials, "
            "or unset the variable to use a local server.",
        ) from None
