"""File readers."""

from evcs_core import hookimpl

from . import charging, irradiance, load, travel
from .matpower.reader import Matpower


@hookimpl
def evcs_readers() -> dict[str, type]:
    return {"matpower": Matpower, **irradiance.READERS, **load.READERS, **travel.READERS, **charging.READERS}
