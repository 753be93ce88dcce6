"""File readers."""

from evcs_core import hookimpl

from . import charging, irradiance, load, roads, travel
from .feeder_tables.reader import FeederTables
from .matpower.reader import Matpower
from .pandapower.reader import Pandapower


@hookimpl
def evcs_readers() -> dict[str, type]:
    tables = irradiance.READERS | load.READERS | travel.READERS | charging.READERS | roads.READERS
    return {"matpower": Matpower, "pandapower": Pandapower, "feeder_tables": FeederTables} | tables
