"""The reactive power with which generators hold their buses' voltages."""

import numpy as np

from ..arrays import Floats, Ints
from .feeder import Feeder
from .power_flow import power_flow

_MOST_STEPS = 30
_TOL_PU = 1e-9


def holding_voltages(feeder: Feeder, buses: Ints, vm_pu: Floats) -> Floats:
    """By bus, the kvar to inject at nominal load so that `buses` have these voltages; NaN if none do.

    Newton's method, with the derivatives from one batch of power flows.
    """
    kvar, nudge_kvar = np.zeros(feeder.bus_ids.size), 1e-4 * feeder.base_kva
    nudges = np.zeros((1 + buses.size, kvar.size))
    nudges[1 + np.arange(buses.size), buses] = nudge_kvar
    for _ in range(_MOST_STEPS):
        found = power_flow(feeder, feeder.p_kw, feeder.q_kvar - kvar - nudges, tol=1e-13).vm_pu[:, buses]
        if np.isnan(found).any():
            break
        if np.abs(found[0] - vm_pu).max() < _TOL_PU:
            return kvar
        # Least squares, because generators on one busbar may share the work in any way.
        slopes = (found[1:] - found[0]).T / nudge_kvar
        np.add.at(kvar, buses, np.linalg.lstsq(slopes, vm_pu - found[0], rcond=1e-7)[0])
    return kvar * np.nan
