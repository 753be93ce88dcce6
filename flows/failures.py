"""Tells the errors that a user can put right from our own."""

import errno
import os
import sys
import traceback

from evcs_core.errors import InputError
from evcs_core.registry import registry

from .services.home import evcs_home
from .services.redaction import redacted
from .store.disk import is_full

_FULL = f"{os.strerror(errno.ENOSPC)}."
_MAKE_ROOM = (
    "Make room (evcs cache prune), or choose another output_dir or EVCS_HOME. Earlier results are intact."
)


def explained(error: BaseException, *, quiet: bool = False) -> InputError | None:
    """The short message for bad input, a failing plugin, or a file or server that cannot be used; else None."""
    if os.environ.get("HYDRA_FULL_ERROR") == "1" and not quiet:
        print(redacted("".join(traceback.format_exception(error))), end="", file=sys.stderr)
    found = _explained(error)
    return found and InputError(*redacted([found.cause, found.place, found.remedy]))


def _explained(error: BaseException) -> InputError | None:
    if isinstance(error, InputError):
        return error
    if blamed := registry().blame(error):
        return blamed
    if isinstance(error, OSError):
        place = str(error.filename2 or error.filename or "")
        if f"{error.strerror}." == _FULL or error.errno == errno.EDQUOT:
            return InputError(f"{error.strerror}.", place, _MAKE_ROOM)
        remedy = "Check the path, its permissions and the free space."
        return InputError(f"{error.strerror or error}.", str(error.filename or ""), remedy)
    if _is_prefects_server(error):
        if is_full(evcs_home()):
            return InputError(_FULL, str(evcs_home()), _MAKE_ROOM)
        remedy = (
            "Check it, or prefect/server.log in EVCS_HOME, and run again: finished stages are in the cache."
        )
        return InputError(f"the Prefect server failed or went away ({type(error).__name__}).", "", remedy)
    return None


def _is_prefects_server(error: BaseException | None) -> bool:
    """Prefect is the only user of httpx here, and wraps some of its errors."""
    httpx = sys.modules.get("httpx")
    while httpx and error:
        if isinstance(error, httpx.HTTPError):
            return True
        error = error.__cause__
    return False
