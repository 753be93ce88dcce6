"""What an objective's `needs` can name, and how a user supplies each."""

import numpy as np

from ..grid.feeder import Feeder
from ..siting.sites import Sites


def lacking(
    feeder: Feeder, sites: Sites, *, has_roads: bool, has_ports: bool = True
) -> dict[str, tuple[str, str]]:
    """What a study does not have, each with its description and the remedy."""
    needs = {
        "feeder": (feeder.exists, "a feeder", "Choose one with network=."),
        "roads": (has_roads, "roads or points of demand", "Add roads=file roads.path=FILE."),
        "ports": (has_ports, "each station's ports", "Choose a fleet, or give stations.port_kw."),
    }
    for column in ("weightage", "land_cost", "connection_km"):
        other = ", or the substations in layout.substations.path" * (column == "connection_km")
        remedy = f"Give sites.path a table with the columns bus and {column}{other}."
        needs[column] = not np.isnan(getattr(sites, column)).any(), f"each site's {column}", remedy
    return {name: (what, remedy) for name, (has, what, remedy) in needs.items() if not has}
