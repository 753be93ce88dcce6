"""Made-up figures for sites that have none, to try a study on a feeder before the real ones are known."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import require
from ..uncertainty.draws import stream
from .sites import Sites

_DECIMALS = {"land_cost": 0, "weightage": 1}


@dataclass(frozen=True, kw_only=True)
class Synthetic:
    """Each figure is drawn evenly from its range, given as [least, most]. One that the sites have is kept."""

    land_cost: tuple[float, float] | None = None
    weightage: tuple[float, float] | None = None
    seed: int = 0
    """Apart from the run's, so that runs with different seeds plan for the same sites."""

    def __post_init__(self) -> None:
        require(self.seed >= 0, "sites.synthetic.seed", self.seed, "0 or more")
        for name in _DECIMALS:
            low, high = getattr(self, name) or (0, 0)
            require(0 <= low <= high, f"sites.synthetic.{name}", [low, high], "[least, most], from 0 upwards")

    def filled(self, sites: Sites) -> Sites:
        for name, decimals in _DECIMALS.items():
            if (span := getattr(self, name)) and np.isnan(getattr(sites, name)).all():
                drawn = stream(self.seed, "synthetic", name).uniform(span[0], span[1], sites.bus.size)
                note = (
                    f"Each site's {name} is synthetic: drawn at random from {span[0]:,g} to {span[1]:,g} with "
                    f"sites.synthetic.seed={self.seed}. Give real ones in sites.path."
                )
                figure = {name: drawn.round(decimals).clip(*span)}
                sites = replace(sites, notes=(*sites.notes, note), **figure)
        return sites
