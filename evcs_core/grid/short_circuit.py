"""The three-phase short-circuit level, in the manner of IEC 60909."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from .feeder import Feeder
from .paths import along_paths, below
from .tree import Tree

VOLTAGE_FACTOR = 1.1  # c_max
SOURCE_MVA, SOURCE_R_OVER_X = 250.0, 0.1
"""Of a source for which neither the feeder nor the study gives them."""


def short_circuit_ka(
    feeder: Feeder, source_mva: float | None, source_r_over_x: float | None, dg_fault_kva: Floats
) -> Floats:
    """Fault current by (plans, buses); NaN where the base voltage is unknown.

    The grid feeds a fault through its own impedance and the path to the bus. Each DG is a current source
    of `dg_fault_kva` (plans, buses), of which the part |Z shared| / |Z path| reaches the fault.
    A source's figure that is None is the feeder's own, or else the default.
    """
    tree = _under_fault(feeder)
    mva = _first_known(source_mva, feeder.source_mva[tree.bus], SOURCE_MVA)
    r_over_x = _first_known(source_r_over_x, feeder.source_r_over_x[tree.bus], SOURCE_R_OVER_X)
    at_source = tree.parent < 0
    grid = VOLTAGE_FACTOR / (1000 * mva) / np.hypot(1, r_over_x) * tree.ratio**-2
    r, x = along_paths(tree, np.where(at_source, [r_over_x * grid, grid], [tree.r, tree.x]))
    path = np.hypot(r, x)
    added = path - np.where(at_source, 0, path[tree.parent])
    from_dg = along_paths(tree, added * below(tree, dg_fault_kva[:, tree.bus] * tree.ratio))
    kva = (VOLTAGE_FACTOR / tree.ratio + from_dg) / path / tree.ratio
    kv = np.where(feeder.base_kv > 0, feeder.base_kv, np.nan)
    return np.asarray(kva[:, tree.node] / (np.sqrt(3) * kv * 1000))


def side_by_side(mva: Floats, r_over_x: Floats) -> tuple[float, float]:
    """The short-circuit power and R/X of grids that feed one busbar; NaN for what none of them gives."""
    if mva.size == 1:
        return float(mva[0]), float(r_over_x[0])
    angle = np.arctan(_first_known(None, r_over_x, SOURCE_R_OVER_X))
    total = (_first_known(None, mva, SOURCE_MVA) * np.exp(1j * angle)).sum()
    return (
        np.nan if np.isnan(mva).all() else float(abs(total)),
        np.nan if np.isnan(r_over_x).all() else float(total.imag / total.real),
    )


def _first_known(given: float | None, own: Floats, default: float) -> Floats:
    return np.where(np.isnan(own), default, own) if given is None else np.full(own.shape, given)


@lru_cache(maxsize=1)  # a search asks for one feeder's, once for each batch
def _under_fault(feeder: Feeder) -> Tree:
    known = ~np.isnan(feeder.fault_tap)
    if not known.any():
        return feeder.tree
    return replace(
        feeder,
        r_pu=np.where(known, feeder.fault_r_pu, feeder.r_pu),
        x_pu=np.where(known, feeder.fault_x_pu, feeder.x_pu),
        tap=np.where(known, feeder.fault_tap, feeder.tap),
    ).tree
