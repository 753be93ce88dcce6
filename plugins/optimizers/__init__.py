"""The built-in optimizers."""

from evcs_core import hookimpl

from .auto import Auto
from .de import DifferentialEvolution
from .exhaustive import Exhaustive
from .hho import HarrisHawks


@hookimpl
def evcs_optimizers() -> dict[str, type]:
    return {"auto": Auto, "exhaustive": Exhaustive, "de": DifferentialEvolution, "hho": HarrisHawks}
