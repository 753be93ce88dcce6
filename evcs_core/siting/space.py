"""Every plan that one layer may choose, and the rows of numbers that stand for them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .assets import Asset
from .choices import all_choices, decode_choices
from .plans import Plans, combine
from .sizing import Sizing


class Part(NamedTuple):
    """An asset, and its columns in a row. `sizes` is empty if they are not the search's to choose."""

    asset: Asset
    sites: slice
    sizes: slice


@dataclass(frozen=True, eq=False)
class PlanSpace:
    """A row holds every unit's candidate number, and then the sizes that are free. Each asset's units are in
    the order of their candidates, so that one plan has one row."""

    assets: tuple[Asset, ...]
    fixed: Plans = field(default_factory=Plans.nothing)
    """What earlier layers chose, which is part of every plan."""

    @cached_property
    def units(self) -> int:
        return sum(asset.count for asset in self.assets)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        parts, site, size = [], 0, self.units
        for asset in self.assets:
            free = asset.count if asset.sizing else 0
            parts.append(Part(asset, slice(site, site + asset.count), slice(size, size + free)))
            site, size = site + asset.count, size + free
        return tuple(parts)

    @property
    def width(self) -> int:
        return int(self.parts[-1].sizes.stop)

    @property
    def free_sizes(self) -> int:
        return self.width - self.units

    @cached_property
    def choices(self) -> int:
        """How many choices of sites there are."""
        return prod(asset.candidates.choices(asset.count) for asset in self.assets)

    def sizings(self) -> Iterator[tuple[Sizing, slice]]:
        return ((part.asset.sizing, part.sizes) for part in self.parts if part.asset.sizing)

    @cached_property
    def size_bounds(self) -> Floats:
        """Low, high and step of each free size, as (3, free sizes)."""
        each = [(s.low, s.high, s.step) for s, at in self.sizings() for _ in range(at.stop - at.start)]
        return np.array(each, dtype=float).reshape(-1, 3).T

    def decode(self, genes: Floats) -> Floats:
        """Rows for any genes in [0, 1]: distinct, admissible sites, and sizes that meet their total."""
        rows = np.empty(genes.shape)
        for asset, sites, sizes in self.parts:
            rows[:, sites] = decode_choices(genes[:, sites], asset.candidates.group)
            if asset.sizing:
                rows[:, sizes] = asset.sizing.decode(genes[:, sizes])
        return self.canonical(rows)

    def canonical(self, rows: Floats) -> Floats:
        ordered, plan = np.empty(rows.shape), np.arange(len(rows))[:, None]
        for asset, sites, sizes in self.parts:
            order = rows[:, sites].argsort(axis=1)
            ordered[:, sites] = rows[plan, sites.start + order]
            if asset.sizing:
                ordered[:, sizes] = rows[plan, sizes.start + order]
            if asset.candidates.spare:
                unbuilt = ordered[:, sites] >= asset.candidates.real
                ordered[:, sites] = np.where(unbuilt, _nowhere(asset), ordered[:, sites])
                if asset.sizing:
                    ordered[:, sizes] = np.where(unbuilt, asset.sizing.modest(asset.count), ordered[:, sizes])
        return ordered

    def with_sizes(self, rows: Floats, sizes: Floats, *, steps: bool = True) -> Floats:
        """The rows' sites with the admissible sizes nearest to these; without `steps`, any between the steps."""
        rows = np.hstack([rows[:, : self.units], sizes])
        for sizing, at in self.sizings():
            rows[:, at] = sizing.snap(rows[:, at]) if steps else sizing.relax(rows[:, at])
        return rows

    def all_rows(self) -> Floats:
        """Every choice of sites, with the least sizes."""
        each = [
            np.vstack([_padded(all_choices(*way), asset) for way in _ways(asset)]) for asset in self.assets
        ]
        picks = np.indices([len(rows) for rows in each]).reshape(len(each), -1)
        sites = np.hstack([rows[pick] for rows, pick in zip(each, picks, strict=True)]).astype(float)
        least = self.with_sizes(sites[:1], self.size_bounds[:1])[:, self.units :]
        return np.hstack([sites, least.repeat(len(sites), axis=0)])

    def moves(self, row: Floats) -> tuple[Ints, Ints]:
        """Each unit, and each other candidate to which it could go while the rest stay."""
        units, targets = [], []
        for asset, sites, _ in self.parts:
            group, chosen = asset.candidates.group, row[sites].astype(np.int64)
            allowed = ~np.isin(group, group[chosen]) | (group == group[chosen, None])
            allowed[np.arange(chosen.size), chosen] = False
            if asset.candidates.spare:  # units that are not built are all alike, and so are their places
                real, built = asset.candidates.real, int((chosen < asset.candidates.real).sum())
                allowed[built + 1 :] = allowed[built:, real:] = allowed[:, real + 1 :] = False
            unit, target = np.nonzero(allowed)
            units.append(sites.start + unit)
            targets.append(target)
        return np.concatenate(units), np.concatenate(targets)

    def whereabouts(self, unit: Ints, target: Ints) -> tuple[Ints, Ints, Ints]:
        """The bus and site of each unit's candidate, and a number for its group that no other asset's has."""
        (bus, site, place), before = np.empty((3, unit.size), np.int64), 0
        for asset, sites, _ in self.parts:
            own, where = (sites.start <= unit) & (unit < sites.stop), asset.candidates
            at = target[own]
            bus[own], site[own], place[own] = where.bus[at], where.site[at], before + where.group[at]
            before += where.group.size
        return bus, site, place

    def moved(self, row: Floats, unit: Ints, target: Ints, sizes: Floats | None = None) -> Floats:
        """A row for each move, with new sizes if they are given."""
        rows = np.tile(row, (unit.size, 1))
        rows[np.arange(unit.size), unit] = target
        return self.canonical(rows if sizes is None else self.with_sizes(rows, sizes))

    def row_of(self, plan: Plans) -> Floats:
        """The row of one plan that this space holds."""
        row = np.zeros(self.width)
        for asset, sites, sizes in self.parts:
            own, where = np.flatnonzero(plan.kind == asset.kind), asset.candidates
            same = (where.bus == plan.bus[0, own, None]) & (where.site == plan.site[0, own, None])
            row[sites] = np.r_[same.argmax(axis=1), _nowhere(asset)[own.size :]]
            if asset.sizing:
                row[sizes][: own.size] = getattr(plan, asset.size_field)[0, own]
        return np.asarray(self.canonical(row[None])[0])

    def plans(self, rows: Floats) -> Plans:
        placed = (
            asset.plans(rows[:, sites].astype(np.int64), rows[:, sizes]) for asset, sites, sizes in self.parts
        )
        return combine(self.fixed, *placed)


def _ways(asset: Asset) -> list[tuple[Ints, int]]:
    """The real candidates' groups, with each number of units that may be built."""
    where = asset.candidates
    return [(where.group[: where.real], asset.count - unbuilt) for unbuilt in range(where.spare + 1)]


def _nowhere(asset: Asset) -> Ints:
    """By unit, the candidate that stands for its not being built."""
    return np.arange(asset.count) + asset.candidates.bus.size - asset.count


def _padded(choices: Ints, asset: Asset) -> Ints:
    return np.hstack([choices, np.tile(_nowhere(asset)[choices.shape[1] :], (len(choices), 1))])
