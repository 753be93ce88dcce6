"""Which mistake of units would explain a feeder whose power flow is absurd, or has no solution."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .feeder import Feeder
from .power_flow import power_flow

# The spread of voltages on a feeder at nominal load, in p.u.
_USUAL, _LEAST_CREDIBLE, _MOST_CREDIBLE = 0.05, 2e-4, 0.3


def likely_mistake(feeder: Feeder) -> str:
    """For an overloaded feeder: of the usual mistakes, the one whose undoing gives the most usual voltages."""
    ohms = 1e3 * feeder.base_kv[feeder.to_bus] ** 2 / feeder.base_kva
    powers = {name: getattr(feeder, name) / 1e3 for name in ("p_kw", "q_kvar", "gen_kw", "gen_kvar")}
    undone = {
        "the loads are 1,000 times too large (watts given as kW, or kW as MW)": replace(feeder, **powers)
    }
    if ohms.all():
        undone["the impedances are ohms given as p.u."] = _with_impedances_over(feeder, ohms)
    misfits = {
        mistake: (abs(np.log(spread / _USUAL)), spread)
        for mistake, mended in undone.items()
        if _LEAST_CREDIBLE < (spread := _spread(mended)) < _MOST_CREDIBLE
    }
    others = "the base voltage (kV, line to line), and lengths in metres given as km"
    if not misfits:
        return f"Check the units: ohms given as p.u., watts as kW, kW as MW, {others}."
    best, *rest = sorted(misfits, key=misfits.__getitem__)
    return (
        f"Most likely {best}: with that put right, the voltage drops by "
        f"{100 * misfits[best][1]:.2g} %.\nElse check {''.join(f'whether {text}, ' for text in rest)}{others}."
    )


def doubts(feeder: Feeder) -> tuple[str, ...]:
    """Warnings for a feeder that has a solution, but not one that a real feeder has."""
    spread = _spread(feeder)
    if spread > _MOST_CREDIBLE:
        return (f"At nominal load the voltage drops by {100 * spread:.0f} %. {likely_mistake(feeder)}",)
    if spread < _LEAST_CREDIBLE and feeder.exists and feeder.p_kw.any():
        return (
            f"At nominal load the voltage drops by only {100 * spread:.1g} %. Check the units: MW given as "
            "kW, p.u. as ohms, or volts as kV make a feeder look this strong.",
        )
    return ()


def _with_impedances_over(feeder: Feeder, divisor: Floats) -> Feeder:
    return replace(feeder, r_pu=feeder.r_pu / divisor, x_pu=feeder.x_pu / divisor)


def _spread(feeder: Feeder) -> float:
    """The greatest change of voltage between a source and a bus, taps apart; NaN if there is no solution."""
    tree = feeder.tree
    return float(np.abs(power_flow(feeder).vm_pu[0, tree.bus] / tree.ratio - np.sqrt(tree.start)).max())
