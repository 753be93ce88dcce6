"""Units that a road file leaves unsaid. A link is about as long as the straight line between its nodes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from .positions import KM, Positions, off_the_globe

DEGREES = "degrees"
_UNITS = ("km", "m", "mi", "ft")
# Ranges of the straight distance over the length.
_EXACT, _FITTING, _CREDIBLE = (0.9, 1.02), (0.4, 1.15), (0.2, 2.0)


class Spans(NamedTuple):
    """Links, by the rows of their nodes."""

    start: Ints
    end: Ints
    km: Floats
    assumed_unit: str | None

    def straightness(self, positions: Positions) -> float:
        """Straight distance over length, of the straighter links; NaN if no link shows it."""
        space = positions.in_space()
        straight_km = np.linalg.norm(space[self.start] - space[self.end], axis=1)
        telling = (straight_km > 0) & (self.km > 0)
        return float(np.quantile(straight_km[telling] / self.km[telling], 0.75)) if telling.any() else np.nan

    def in_other_units(self, share: float) -> dict[str, float]:
        """What a straightness would be in each unit that the lengths may have."""
        return (
            {unit: share * KM[self.assumed_unit] / KM[unit] for unit in _UNITS} if self.assumed_unit else {}
        )


def in_unit(x: Floats, y: Floats, unit: str, place: Callable[[int], str]) -> tuple[Positions, str]:
    """Positions from figures of a known unit, and how to say so."""
    positions = _scaled(x, y, unit)
    if wrong := off_the_globe(positions):
        raise InputError(wrong[1], place(wrong[0]), wrong[2])
    return positions, _named(unit)


def in_fitting_unit(guess: Positions, spans: Spans) -> tuple[Positions, str, list[str]]:
    """The positions, what was found, and a warning if the lengths do not settle it. The `guess` then stands."""
    tried = {unit: _scaled(guess.x, guess.y, unit) for unit in (DEGREES, *_UNITS)}
    shares = {unit: spans.straightness(each) for unit, each in tried.items() if not off_the_globe(each)}
    fitting = [unit for unit, share in shares.items() if _within(share, _FITTING)]
    if guess.geographic and not fitting:
        as_degrees = shares[DEGREES], *spans.in_other_units(shares[DEGREES]).values()
        fitting = [DEGREES] * any(_within(share, _CREDIBLE) for share in as_degrees)
    if fitting:
        unit = max(fitting, key=lambda name: shares[name])
        return tried[unit], f"{_named(unit)}, which fits the links' lengths", []
    taken = _named(DEGREES if guess.geographic else "km")
    warning = (
        f"The nodes' positions state no unit, and the links' lengths show none. They were taken for {taken}, "
        "which matters wherever a site, a bus or a point is placed by its position; roads.position_unit sets it."
    )
    return guess, f"{taken}, assumed", [warning]


def doubt_of_lengths(positions: Positions, spans: Spans, where: str) -> list[str]:
    """Refuse lengths that clearly have another unit than was assumed, and warn of those that fit none."""
    share = spans.straightness(positions)
    if np.isnan(share) or _within(share, _FITTING):
        return []
    misfit = f"in {spans.assumed_unit}, the links are {1 / share:.3g} times as long as their nodes are apart"
    others = spans.in_other_units(share)
    for unit in sorted(others, key=lambda name: -others[name]):
        if _within(others[unit], _EXACT if 0.01 < share < 100 else _FITTING):
            remedy = f"They would fit in {unit}. Say which it is, as in roads.length_unit={unit}."
            raise InputError(f"{misfit}.", where, remedy)
    return [] if _within(share, _CREDIBLE) else [f"Taken to be {misfit}. Check roads.length_unit."]


def _scaled(x: Floats, y: Floats, unit: str) -> Positions:
    return Positions(x, y, True) if unit == DEGREES else Positions(x * KM[unit], y * KM[unit], False)


def _named(unit: str) -> str:
    return "longitude and latitude" if unit == DEGREES else f"{unit} on a plane"


def _within(share: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= share <= bounds[1]
