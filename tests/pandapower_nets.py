"""pandapower's solution of a net, as the reference for ours."""

import warnings

import numpy as np
import pytest


def solved(net):
    """The loss in kW after `runpp`, which leaves the voltages in `net.res_bus`."""
    with warnings.catch_warnings(action="ignore"):
        pytest.importorskip("pandapower").runpp(net, numba=False, tolerance_mva=1e-9)
    tables = (net[f"res_{name}"] for name in ("line", "trafo", "trafo3w", "impedance"))
    in_switches = np.nansum(net.res_switch.get("p_from_mw", 0) + net.res_switch.get("p_to_mw", 0))
    return 1e3 * (sum(table.pl_mw.sum() for table in tables) + in_switches)
