"""The built-in optimizers."""

from evcs_core import hookimpl

from .auto import Auto
from .bbo import Biogeography
from .bee_colony import BeeColony
from .bsa import BacktrackingSearch
from .de import DifferentialEvolution
from .exhaustive import Exhaustive
from .firefly import Fireflies
from .ga import Genetic
from .gwo import GreyWolves
from .hgso import HenryGas
from .hho import HarrisHawks
from .pso import ParticleSwarm
from .pso_ds import SwarmWithDirectSearch
from .pymoo_bridge import Nsga2, Pymoo
from .sa import Annealing
from .sos import SymbioticOrganisms
from .tlbo import TeachingLearning


@hookimpl
def evcs_optimizers() -> dict[str, type]:
    return {
        "auto": Auto,
        "exhaustive": Exhaustive,
        "abc": BeeColony,
        "bbo": Biogeography,
        "bsa": BacktrackingSearch,
        "de": DifferentialEvolution,
        "firefly": Fireflies,
        "ga": Genetic,
        "gwo": GreyWolves,
        "hgso": HenryGas,
        "hho": HarrisHawks,
        "nsga2": Nsga2,
        "pso": ParticleSwarm,
        "pso_ds": SwarmWithDirectSearch,
        "pymoo": Pymoo,
        "sa": Annealing,
        "sos": SymbioticOrganisms,
        "tlbo": TeachingLearning,
    }
