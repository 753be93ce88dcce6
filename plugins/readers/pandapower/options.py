"""The options of `runpp` that a net carries with it, in `user_pf_options`."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from evcs_core import InputError

from .net import Net, number

_CHOICES = {
    "trafo_model": ("t", "pi"),
    "trafo_loading": ("current", "power"),
    "trafo3w_losses": ("hv", "mv", "lv", "star"),
}
# These steer the solver and leave its solution as it is. The last two act only together with `tdpf`.
_NUMERICAL = (
    "algorithm", "max_iteration", "tolerance_mva", "init", "init_vm_pu", "init_va_degree", "init_results",
    "check_connectivity", "copy_constraints_to_ppc", "recycle", "numba", "lightsim2grid", "use_umfpack",
    "permc_spec", "only_v_results", "v_debug", "tdpf_delay_s", "tdpf_update_r_theta",
)  # fmt: skip
# For each, the value that asks for nothing, and what is done in place of any other.
_NOT_FOLLOWED = {
    "ac": (True, "the power flow is AC"),
    "mode": ("pf", "the power flow is balanced"),
    "distributed_slack": (False, "the sources alone balance the load"),
    "run_control": (False, "taps and set-points stay as they were saved"),
    "tdpf": (False, "a line's resistance does not depend on its current"),
}


@dataclass(frozen=True)
class Options:
    """Those that are followed, with `runpp`'s defaults."""

    calculate_voltage_angles: bool = True
    consider_line_temperature: bool = False
    enforce_p_lims: bool = False
    enforce_q_lims: bool = False
    neglect_open_switch_branches: bool = False
    voltage_depend_loads: bool = True
    delta: float = 0.0
    """Mvar by which a generator may pass its limits."""
    switch_rx_ratio: float = 2.0
    trafo_model: str = "t"
    trafo_loading: str = "current"
    trafo3w_losses: str = "hv"


def saved_options(net: Net, notes: list[str]) -> Options:
    saved = net.mapping("user_pf_options")
    if "delta_q" in saved:
        saved.setdefault("delta", saved.pop("delta_q"))
    defaults = {spec.name: spec.default for spec in fields(Options)}
    followed = {key: _checked(net, key, saved[key], defaults[key]) for key in saved if key in defaults}
    if changed := [f"{key}={value}" for key, value in followed.items() if value != defaults[key]]:
        notes.append(f"Followed the file's user_pf_options: {', '.join(changed)}.")
    for key, value in saved.items():
        if key in _NOT_FOLLOWED:
            idle, instead = _NOT_FOLLOWED[key]
            if value not in (idle, None) and number(value) != idle:
                notes.append(f"Not followed: {key} in the file's user_pf_options. Here {instead}.")
        elif key not in (*defaults, *_NUMERICAL):
            notes.append(f"Not followed: {key[:40]} in the file's user_pf_options, which is no known option.")
    return Options(**followed)


def _checked(net: Net, key: str, value: Any, default: Any) -> Any:
    if key in _CHOICES:
        if str(value).lower() in _CHOICES[key]:
            return str(value).lower()
        expected = " or ".join(_CHOICES[key])
    elif value is None or (key, value) == ("calculate_voltage_angles", "auto"):
        return False if value is None and isinstance(default, bool) else default
    elif 0 <= number(value) < np.inf:
        return type(default)(number(value))
    else:
        expected = "true or false" if isinstance(default, bool) else "a number that is not negative"
    raise InputError(
        f"{key} is {str(value)[:40]}.", f"{net.file}, user_pf_options", f"It must be {expected}."
    )
