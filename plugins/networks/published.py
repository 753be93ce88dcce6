"""Published test feeders, by their names in MATPOWER 8.1, from which the figures are taken."""

from dataclasses import dataclass
from typing import ClassVar

from evcs_core import Feeder

from .table import load_table


@dataclass(frozen=True)
class _Published:
    table: ClassVar[str]
    base_kva: ClassVar[float]

    def load(self) -> Feeder:
        return load_table(self.table, self.base_kva)


@dataclass(frozen=True)
class Case28da(_Published):
    """28 buses at 11 kV, 761 kW (Das, Nagi and Kothari 1994).

    "Novel method for solving radial distribution networks", IEE Proceedings C 141(4), 291–298.
    """

    table = "case28da"
    base_kva = 1_000


@dataclass(frozen=True)
class Case33bw(_Published):
    """33 buses at 12.66 kV, 3,715 kW (Baran and Wu 1989).

    "Network reconfiguration in distribution systems for loss reduction and load balancing",
    IEEE Transactions on Power Delivery 4(2), 1401–1407, doi:10.1109/61.25627.
    """

    table = "case33bw"
    base_kva = 10_000


@dataclass(frozen=True)
class Case33mg(_Published):
    """33 buses at 12.66 kV, 3,715 kW; case33bw with a weaker branch 7–8 (Kashem et al. 2000).

    "A novel method for loss minimization in distribution networks", DRPT 2000.
    """

    table = "case33mg"
    base_kva = 1_000


@dataclass(frozen=True)
class Case69(_Published):
    """69 buses at 12.66 kV, 3,802 kW (Baran and Wu 1989).

    "Optimal capacitor placement on radial distribution systems", IEEE Transactions on Power Delivery 4(1),
    725–734, doi:10.1109/61.19265.
    """

    table = "case69"
    base_kva = 10_000


@dataclass(frozen=True)
class Case118zh(_Published):
    """118 buses at 11 kV, 22,710 kW (Zhang, Fu and Zhang 2007).

    "An improved TS algorithm for loss-minimum reconfiguration in large-scale distribution systems",
    doi:10.1016/j.epsr.2006.06.005.
    """

    table = "case118zh"
    base_kva = 10_000


@dataclass(frozen=True)
class Case1197(_Published):
    """1,197 buses, medium voltage with 22 residential 415 V networks, 1,749 kW (Moses; CC BY 4.0).

    Composed by Paul S. Moses from Masoum et al. 2011, doi:10.1049/iet-gtd.2010.0574, and Grainger and
    Civanlar 1985, doi:10.1109/TPAS.1985.318842. Converted here from per unit and MW to ohms and kW.
    Licence: https://creativecommons.org/licenses/by/4.0/
    """

    table = "case1197"
    base_kva = 100_000
