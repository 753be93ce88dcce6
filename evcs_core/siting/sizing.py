"""The sizes that the units of one kind may take."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Sizing:
    """From `low` to `high`; in whole multiples of `step` if it is not 0; adding up to `total` if there is one."""

    low: float
    high: float
    step: float = 0.0
    total: float | None = None

    def relax(self, sizes: Floats) -> Floats:
        """The nearest sizes (plans, units) within the range that meet the total, whatever the steps."""
        if self.total is None:
            return sizes.clip(self.low, self.high)
        # The sum falls piecewise linearly as all sizes are shifted down; find the piece that holds the total.
        shifts = np.sort(np.hstack([sizes - self.high, sizes - self.low]), axis=1)
        sums = (sizes[:, None] - shifts[..., None]).clip(self.low, self.high).sum(axis=2)
        after = (sums > self.total).sum(axis=1, keepdims=True).clip(1, shifts.shape[1] - 1)
        x0, x1, y0, y1 = (
            np.take_along_axis(a, at, axis=1) for a in (shifts, sums) for at in (after - 1, after)
        )
        shift = x0 + (x1 - x0) * (y0 - self.total) / np.where(y0 > y1, y0 - y1, 1)
        return np.asarray((sizes - shift).clip(self.low, self.high))

    def snap(self, sizes: Floats) -> Floats:
        """The nearest admissible sizes."""
        sizes = self.relax(sizes)
        if not self.step:
            return sizes
        if self.total is None:
            return np.asarray(np.round(sizes / self.step) * self.step)
        steps = np.floor(sizes / self.step + 1e-9)
        missing = round(self.total / self.step) - steps.sum(axis=1, keepdims=True)
        by_remainder = np.argsort(np.argsort(steps - sizes / self.step, axis=1, kind="stable"), axis=1)
        return np.asarray((steps + (by_remainder < missing)) * self.step)

    def modest(self, count: int) -> float:
        """An admissible size at which one more of `count` units shows what it is good for."""
        size = self.low + (self.high - self.low) / (2 * count)
        return float(np.ceil(size / self.step) * self.step) if self.step else size

    def decode(self, genes: Floats) -> Floats:
        """Genes in [0, 1]. Every step gets an equal part of that range."""
        return self.snap(self.low - self.step / 2 + genes * (self.high - self.low + self.step))
