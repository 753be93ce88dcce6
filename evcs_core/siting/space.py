"""Every plan that one layer may choose, and the rows of numbers that stand for them."""

from dataclasses import dataclass, field
from functools import cached_property
from math import prod

import numpy as np

from ..arrays import Floats
from .assets import Asset
from .choices import all_choices, count_choices, decode_choices, free_candidates
from .plans import Plans, combine


@dataclass(frozen=True, eq=False)
class PlanSpace:
    """A row holds each asset's candidate numbers in ascending order, so that one plan has one row."""

    assets: tuple[Asset, ...]
    fixed: Plans = field(default_factory=Plans.nothing)
    """What earlier layers chose, which is part of every plan."""

    @cached_property
    def columns(self) -> tuple[slice, ...]:
        """Where each asset's units stand in a row."""
        ends = np.cumsum([asset.count for asset in self.assets]).tolist()
        return tuple(slice(end - asset.count, end) for asset, end in zip(self.assets, ends, strict=True))

    @property
    def width(self) -> int:
        return sum(asset.count for asset in self.assets)

    @cached_property
    def choices(self) -> int:
        """How many choices of sites there are."""
        return prod(count_choices(asset.candidates.group, asset.count) for asset in self.assets)

    def decode(self, genes: Floats) -> Floats:
        """Rows for any genes in [0, 1]: distinct, admissible sites."""
        rows = np.empty(genes.shape)
        for asset, units in zip(self.assets, self.columns, strict=True):
            rows[:, units] = decode_choices(genes[:, units], asset.candidates.group)
        return self.canonical(rows)

    def canonical(self, rows: Floats) -> Floats:
        return np.hstack([np.sort(rows[:, units], axis=1) for units in self.columns])

    def all_rows(self) -> Floats:
        each = [all_choices(asset.candidates.group, asset.count) for asset in self.assets]
        picks = np.indices([len(rows) for rows in each]).reshape(len(each), -1)
        return np.hstack([rows[pick] for rows, pick in zip(each, picks, strict=True)]).astype(float)

    def relocations(self, row: Floats, column: int) -> Floats:
        """The rows that differ from `row` at most in the site of one unit."""
        asset, units = next(
            pair for pair in zip(self.assets, self.columns, strict=True) if column < pair[1].stop
        )
        free = free_candidates(row[units].astype(np.int64), column - units.start, asset.candidates.group)
        rows = np.tile(row, (free.size, 1))
        rows[:, column] = free
        return self.canonical(rows)

    def plans(self, rows: Floats) -> Plans:
        parts = zip(self.assets, self.columns, strict=True)
        return combine(self.fixed, *(asset.plans(rows[:, units].astype(np.int64)) for asset, units in parts))
