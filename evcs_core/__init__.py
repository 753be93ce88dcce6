"""The planning model and its mathematics. It needs no server and no config file."""

from .conformance import check_optimizer
from .errors import InputError
from .grid.assembly import make_feeder
from .grid.feeder import Feeder
from .grid.power_flow import PowerFlow, power_flow
from .hooks import hookimpl
from .objectives.assessment import Assessment
from .search.problem import Problem
from .sources import load_network

__all__ = [
    "Assessment",
    "Feeder",
    "InputError",
    "PowerFlow",
    "Problem",
    "check_optimizer",
    "hookimpl",
    "load_network",
    "make_feeder",
    "power_flow",
]
