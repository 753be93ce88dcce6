"""Opening an MLflow store: our own SQLite file, or the one that the user names."""

import os
from pathlib import Path
from textwrap import shorten

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException

from evcs_core import InputError

from ..store.disk import is_full
from .addresses import sqlite_url, without_credentials
from .home import make_writable_folder
from .new_store import drafted
from .redaction import redacted
from .variables import variables_restored

DATABASES = ("mssql", "mysql", "postgresql", "sqlite")
FIRST_REQUEST = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "10"}
# By these a store that works turns down one request.
_REFUSALS = ("INVALID_PARAMETER_VALUE", "BAD_REQUEST", "RESOURCE_ALREADY_EXISTS", "RESOURCE_DOES_NOT_EXIST")
_LOGIN_REFUSED = ("UNAUTHENTICATED", "PERMISSION_DENIED")


class StoreDown(InputError):
    """The store does not answer, or refuses us. A run goes on without it."""


def is_refusal(error: Exception) -> bool:
    return getattr(error, "error_code", None) in _REFUSALS


def reason_of(error: Exception) -> str:
    """A refusal in the store's words. Another error by its kind alone, since its text may repeat the password."""
    if is_refusal(error):
        return shorten(redacted(str(error)), 200)
    code = getattr(error, "error_code", "INTERNAL_ERROR")
    kind = type(error.__context__ or error).__name__ if code == "INTERNAL_ERROR" else code
    return getattr(error, "strerror", None) or kind


def greet(client: MlflowClient) -> None:
    """Raises unless the store answers. A server that is not there is asked once, and one that is busy again."""
    try:
        with variables_restored(FIRST_REQUEST):
            os.environ.update(FIRST_REQUEST)
            client.search_experiments(max_results=1)
    except MlflowException as error:
        if isinstance(error.__context__, OSError) or error.error_code in _LOGIN_REFUSED:
            raise
        # It is there. The error need not hold the HTTP status, but MLflow's client knows which ones to wait out.
        client.search_experiments(max_results=1)


def store_down(uri: str, error: Exception) -> StoreDown:
    cause = f"cannot use the MLflow store at {without_credentials(uri)} ({reason_of(error)})."
    if not os.environ.get("MLFLOW_TRACKING_URI"):
        return StoreDown(cause, "EVCS_HOME", "Check the folder's permissions and the free space.")
    remedy = "Check the server, its address and your credentials, or unset the variable to use a local store."
    return StoreDown(cause, "MLFLOW_TRACKING_URI", remedy)


def open_store(home: Path) -> tuple[MlflowClient, str | None]:
    """A client of a store that works, and where new experiments keep artifacts (None: the store decides)."""
    uri = os.environ.get("MLFLOW_TRACKING_URI")
    if uri and not uri.startswith(DATABASES):
        return _open_named(uri), None
    make_writable_folder(home)
    # Left to itself, a bare database puts them in ./mlruns.
    artifacts = (home / "artifacts").as_uri()
    with FileLock(home / "mlflow.lock"):
        return _open_named(uri) if uri else _open_own(home / "mlflow.db", artifacts), artifacts


def _open_own(store: Path, artifacts: str) -> MlflowClient:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore
    from sqlalchemy.exc import SQLAlchemyError

    try:
        if not store.exists():
            with drafted(store) as draft:
                SqlAlchemyStore(sqlite_url(draft), artifacts).engine.dispose()  # type: ignore[no-untyped-call]
        return MlflowClient(sqlite_url(store))
    except (MlflowException, SQLAlchemyError) as error:
        repair = "Make room" if is_full(store.parent) else "Repair the file or move it away"
        raise InputError(
            f"cannot open the MLflow store: {str(error).splitlines()[0]}",
            str(store),
            f"{repair}, or set EVCS_HOME to another folder.",
        ) from None


def _open_named(uri: str) -> MlflowClient:
    from sqlalchemy import NullPool, create_engine

    try:
        if uri.startswith(DATABASES) and not uri.startswith("sqlite"):
            # MLflow would try a database server for over a minute, with no setting to shorten that.
            create_engine(uri, poolclass=NullPool).connect().close()
        client = MlflowClient(uri)
        greet(client)
    except Exception as error:  # Each driver has errors of its own.
        raise store_down(uri, error) from None
    return client
