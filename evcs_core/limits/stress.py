"""An hour's draws in the order in which they are worth testing, with boxes that can clear many at once."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..uncertainty.days import BACKGROUND, PV


@dataclass(frozen=True, eq=False)
class StressHours:
    """Voltages fall and flows rise steadily with load, so limits that hold at the corners of a box of
    draws hold inside it. The corners pair the most and the least net load of the plan's units with the
    most and the least background load."""

    draws: Floats
    """(hours, draws, steps within the hour, channels), the most unusual first."""
    corners: Floats
    """(hours, draws, corners, channels): of the box round every step of this draw and of all after it."""
    envelope: Floats
    """(corners, channels): of one box round all but the allowed number of every hour's draws."""


def order_stress(stress: Floats, allowed: int) -> StressHours:
    """`stress` is (hours, draws, channels), or (hours, draws, steps within the hour, channels)."""
    stress = stress.reshape(*stress.shape[:2], -1, stress.shape[-1])
    loading = np.where(np.arange(stress.shape[-1]) == PV, -1.0, 1.0)
    most, least = (loading * stress).max(axis=2), (loading * stress).min(axis=2)
    spread = most.std(axis=1, keepdims=True)
    unusual = ((most - most.mean(axis=1, keepdims=True)) / np.where(spread > 0, spread, 1)).max(axis=2)
    order = np.arange(len(stress))[:, None], np.argsort(-unusual, axis=1, kind="stable")
    heavy = np.maximum.accumulate(most[order][:, ::-1], axis=1)[:, ::-1]
    light = np.minimum.accumulate(least[order][:, ::-1], axis=1)[:, ::-1]
    envelope = _corners(loading * heavy[:, allowed].max(axis=0), loading * light[:, allowed].min(axis=0))
    return StressHours(
        np.ascontiguousarray(stress[order]), _corners(loading * heavy, loading * light), envelope
    )


def _corners(heavy: Floats, light: Floats) -> Floats:
    if np.array_equal(heavy, light):
        return np.stack([heavy], axis=-2)
    if np.array_equal(heavy[..., BACKGROUND], light[..., BACKGROUND]):
        return np.stack([heavy, light], axis=-2)
    corners = np.stack([heavy, light, heavy, light], axis=-2)
    corners[..., 2, BACKGROUND], corners[..., 3, BACKGROUND] = light[..., BACKGROUND], heavy[..., BACKGROUND]
    return corners
