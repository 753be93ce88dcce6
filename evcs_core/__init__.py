"""The planning model and its mathematics. It needs no server and no config file."""

from .errors import InputError
from .grid.assembly import make_feeder
from .grid.feeder import Feeder
from .grid.power_flow import PowerFlow, power_flow
from .hooks import hookimpl
from .inputs.network_file import load_network
from .objectives.assessment import Assessment
from .search.conformance import check_optimizer
from .search.problem import Problem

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
