"""The reactive power with which generators hold their buses' voltages."""

import numpy as np

from ..arrays import Floats, Ints
from .feeder import Feeder
from .power_flow import power_flow

_MOST_STEPS = 30
_TOL_PU = 1e-9


def holding_voltages(
    feeder: Feeder,
    buses: Ints,
    vm_pu: Floats,
    least_kvar: Floats | float = -np.inf,
    most_kvar: Floats | float = np.inf,
) -> Floats:
    """By bus, the kvar to inject at nominal load so that `buses` have these voltages; NaN if none do.

    A generator that would pass one of its limits stays at that limit, and lets its voltage go.
    """
    kvar, free = np.zeros(buses.size), np.ones(buses.size, dtype=bool)
    while free.any():
        fixed_kvar = np.bincount(buses[~free], kvar[~free], feeder.bus_ids.size)
        kvar[free] = _needed_kvar(feeder, feeder.q_kvar - fixed_kvar, buses[free], vm_pu[free])
        if np.isnan(kvar).any():
            return np.full(feeder.bus_ids.size, np.nan)
        beyond = free & ((kvar < least_kvar) | (kvar > most_kvar))
        if not beyond.any():
            break
        kvar, free = np.clip(kvar, least_kvar, most_kvar), free & ~beyond
    return np.asarray(np.bincount(buses, kvar, feeder.bus_ids.size), dtype=float)


def _needed_kvar(feeder: Feeder, q_kvar: Floats, buses: Ints, vm_pu: Floats) -> Floats:
    """By generator. Newton's method, with the derivatives from one batch of power flows."""
    kvar, nudge_kvar = np.zeros(buses.size), 1e-4 * feeder.base_kva
    nudges = np.zeros((1 + buses.size, q_kvar.size))
    nudges[1 + np.arange(buses.size), buses] = nudge_kvar
    for _ in range(_MOST_STEPS):
        net_kvar = q_kvar - np.bincount(buses, kvar, q_kvar.size) - nudges
        found = power_flow(feeder, feeder.p_kw, net_kvar, tol=1e-13).vm_pu[:, buses]
        if np.isnan(found).any():
            break
        if np.abs(found[0] - vm_pu).max() < _TOL_PU:
            return kvar
        # Least squares, because generators on one busbar may share the work in any way.
        slopes = (found[1:] - found[0]).T / nudge_kvar
        kvar += np.linalg.lstsq(slopes, vm_pu - found[0], rcond=1e-7)[0]
    return kvar * np.nan
