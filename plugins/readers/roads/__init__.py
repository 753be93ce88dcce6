"""Readers of road graphs and points of demand."""

from .graphml import GraphMl
from .table import RoadTable
from .tntp import Tntp

READERS: dict[str, type] = {"road_table": RoadTable, "tntp": Tntp, "graphml": GraphMl}
