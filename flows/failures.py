"""Tells the errors that a user can put right from our own."""

import os
import traceback

from evcs_core.errors import InputError
from evcs_core.registry import registry


def explained(error: BaseException) -> InputError | None:
    """The short message for bad input, a failing plugin or a file that cannot be used; else None."""
    if os.environ.get("HYDRA_FULL_ERROR") == "1":
        traceback.print_exception(error)
    if isinstance(error, InputError):
        return error
    if blamed := registry().blame(error):
        return blamed
    if isinstance(error, OSError):
        remedy = "Check the path, its permissions and the free space."
        return InputError(f"{error.strerror or error}.", str(error.filename or ""), remedy)
    return None
