"""File readers."""

from evcs_core import hookimpl

from . import charging, irradiance, load, roads, travel
from .matpower.reader import Matpower


@hookimpl
def evcs_readers() -> dict[str, type]:
    tables = irradiance.READERS | load.READERS | travel.READERS | charging.READERS | roads.READERS
    return {"matpower": Matpower} | tables
