"""The three-phase short-circuit level, in the manner of IEC 60909."""

import numpy as np

from ..arrays import Floats
from .feeder import Feeder
from .paths import along_paths, below

VOLTAGE_FACTOR = 1.1  # c_max


def short_circuit_ka(
    feeder: Feeder, source_mva: float, source_r_over_x: float, dg_fault_kva: Floats
) -> Floats:
    """Fault current by (plans, buses); NaN where the base voltage is unknown.

    The grid feeds a fault through its own impedance and the path to the bus. Each DG is a current source
    of `dg_fault_kva` (plans, buses), of which the part |Z shared| / |Z path| reaches the fault.
    """
    tree = feeder.tree
    at_source = tree.parent < 0
    grid = VOLTAGE_FACTOR / (1000 * source_mva) / np.hypot(1, source_r_over_x) * tree.ratio**-2
    r, x = along_paths(tree, np.where(at_source, [source_r_over_x * grid, grid], [tree.r, tree.x]))
    path = np.hypot(r, x)
    added = path - np.where(at_source, 0, path[tree.parent])
    from_dg = along_paths(tree, added * below(tree, dg_fault_kva[:, tree.bus] * tree.ratio))
    kva = (VOLTAGE_FACTOR / tree.ratio + from_dg) / path / tree.ratio
    kv = np.where(feeder.base_kv > 0, feeder.base_kv, np.nan)
    return np.asarray(kva[:, tree.node] / (np.sqrt(3) * kv * 1000))
