"""File readers."""

from evcs_core import hookimpl

from .matpower.reader import Matpower


@hookimpl
def evcs_readers() -> dict[str, type]:
    return {"matpower": Matpower}
