"""AC power flow for batches of loads on one feeder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats
from ..compiled import in_threads
from ..errors import InputError, require
from .feeder import Feeder
from .lanes import LANES
from .sweep import solve_cases


@dataclass(frozen=True, eq=False)
class PowerFlow:
    """One row for each case. A case that did not converge holds NaN."""

    vm_pu: Floats
    """Voltage magnitudes, (cases, buses), in the order of `Feeder.bus_ids`."""
    loss_kw: Floats
    converged: Bools
    branch_kva: Floats | None = None
    """Apparent power at the more loaded end of each branch, (cases, branches), if it was asked for."""
    branch_a: Floats | None = None
    """Likewise the current, referred to the to end. NaN where the base voltage is unknown."""


def power_flow(
    feeder: Feeder,
    p_kw: ArrayLike | None = None,
    q_kvar: ArrayLike | None = None,
    tol: float = 1e-8,
    *,
    branches: bool = False,
) -> PowerFlow:
    """Solve the feeder for loads of shape (cases, buses), or (buses,) for one case; by default its own.

    The feeder's fixed generators and shunts act in addition. A case has converged when no squared
    voltage changes by `tol` p.u. in one iteration.
    """
    require(tol > 0, "tol", tol, "positive")
    p = _cases(feeder, feeder.p_kw if p_kw is None else p_kw, "p_kw")
    q = _cases(feeder, feeder.q_kvar if q_kvar is None else q_kvar, "q_kvar")
    if len(p) != len(q) and 1 not in (len(p), len(q)):
        raise InputError(f"{len(q)} cases for the {len(p)} of p_kw.", "q_kvar", "Give as many, or one.")
    p, q = (_read_only(loads) for loads in np.broadcast_arrays(p, q))
    cases, buses = p.shape
    vm_pu, loss_kw, converged = np.empty((cases, buses)), np.empty(cases), np.empty(cases, dtype=bool)
    flows = np.empty((2, cases, feeder.r_pu.size if branches else 0))
    given = feeder.tree, p, q, feeder.gen_kw, feeder.gen_kvar, float(tol)
    in_threads(solve_cases, -(-cases // LANES), LANES * buses, *given, vm_pu, loss_kw, converged, flows)
    if not branches:
        return PowerFlow(vm_pu, loss_kw, converged)
    return PowerFlow(vm_pu, loss_kw, converged, flows[0], flows[1] * amperes_per_unit(feeder))


def amperes_per_unit(feeder: Feeder) -> Floats:
    """By branch, the amperes at its to end for one unit of the sweep's current (kVA per referred p.u.)."""
    kv = feeder.base_kv[feeder.to_bus] * feeder.tree.ratio[feeder.tree.node[feeder.to_bus]]
    return np.asarray(1 / (np.sqrt(3) * np.where(kv > 0, kv, np.nan)))


def _cases(feeder: Feeder, loads: ArrayLike, name: str) -> Floats:
    cases = np.atleast_2d(np.asarray(loads, dtype=np.float64))
    if cases.ndim != 2 or cases.shape[1] != feeder.bus_ids.size:
        remedy = f"Give (cases, {feeder.bus_ids.size}): one column for each bus of {feeder.name}."
        raise InputError(f"the shape {np.shape(loads)} does not fit the feeder.", name, remedy)
    return cases


def _read_only(loads: Floats) -> Floats:
    """One array type for every caller, so that the kernel is compiled once."""
    view = np.ascontiguousarray(loads).view()
    view.flags.writeable = False
    return view
