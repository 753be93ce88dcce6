"""A fleet whose days are those of a charging log, each event going whole to one of the stations."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import in_threads, kernel
from ..errors import InputError, require
from ..series.calendar import DAY_S
from ..uncertainty.draws import Draws
from ..uncertainty.seasons import held_out
from .charging_events import ChargingEvents
from .fleet import Arrivals, Fleet, StationDays

MAX_PENETRATION = 1_000_000
_PARTS_AT_ONCE = 1 << 20
_EVENTS_MISSED = 20  # a quiet spell in which so many were to be expected is no chance
_GOLDEN = (5**0.5 - 1) / 2


class DayParts(NamedTuple):
    """Events cut at midnight, by day and then by start. Times are seconds since that day's midnight."""

    first: Ints  # (days + 1): day d has the parts from first[d] up to first[d + 1]
    start_s: Floats
    charged_s: Floats
    end_s: Floats
    kw: Floats
    by_end: Ints  # the parts by day and then by end


def logged_dates(events: ChargingEvents, gap_days: int | None) -> Ints:
    """The dates from the first start to the last, less the spells in which the log was not kept."""
    busy = np.unique(events.start_s // DAY_S)
    quiet = np.diff(busy) - 1
    if gap_days is not None:
        events_a_day = len(events) / (busy.size + quiet[quiet <= gap_days].sum())
        quiet[(quiet > gap_days) & (quiet * events_a_day >= _EVENTS_MISSED)] = 0
    which, later = _runs(np.r_[quiet, 0] + 1)
    return busy[which] + later


def cut_at_midnight(events: ChargingEvents, date: Ints) -> DayParts:
    """What runs past the last date comes back on the first, which lacks the night before: no energy is lost."""
    start_s = events.start_s % DAY_S
    # Rounded, so that a vehicle that leaves as the next arrives does not overlap it.
    charged_s, end_s = (
        start_s + np.maximum(3600 * hours, 1).round(3) for hours in (events.charging_h, events.stay_h)
    )
    kw = 3600 * events.energy_kwh / (charged_s - start_s)
    event, later = _runs(np.ceil(end_s / DAY_S).astype(np.int64))
    day = (np.searchsorted(date, events.start_s // DAY_S)[event] + later) % date.size
    times = np.clip(np.stack([start_s, charged_s, end_s])[:, event] - DAY_S * later, 0, DAY_S)
    order = np.lexsort((times[0], day))
    day, (start, charged, end) = day[order], np.ascontiguousarray(times[:, order])
    first = np.searchsorted(day, np.arange(date.size + 1))
    return DayParts(first, start, charged, end, kw[event[order]], np.lexsort((end, day)))


def _runs(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end: each item's run, and its place within it."""
    run = np.repeat(np.arange(lengths.size), lengths)
    return run, np.arange(run.size) - (np.cumsum(lengths) - lengths)[run]


@dataclass(frozen=True, kw_only=True, eq=False)
class LoggedFleet(Fleet):
    """A random day is one of the log's, so busy and quiet days keep their shape and their frequency.

    Each of its events happens `penetration` times on average, and at each station by its share.
    """

    date: Ints = field(repr=False)
    parts: DayParts = field(repr=False)
    events: ChargingEvents = field(repr=False)
    replayed: Ints | None = field(default=None, repr=False)
    """Of a `history`: the days to go through."""

    def __post_init__(self) -> None:
        super().__post_init__()
        most = f"at most {MAX_PENETRATION:,}"
        require(self.penetration <= MAX_PENETRATION, "fleet.penetration", self.penetration, most)

    @cached_property
    def daily_kwh(self) -> Floats:
        """Of each logged day, before `penetration`."""
        parts, day = self.parts, _runs(np.diff(self.parts.first))[0]
        kwh = parts.kw * (parts.charged_s - parts.start_s) / 3600
        return np.asarray(np.bincount(day, kwh, self.date.size), dtype=float)

    @property
    def visits_per_day(self) -> float:
        return self.penetration * len(self.events) / self.date.size

    def arrivals(self, draws: Draws) -> Arrivals:
        """The log itself, with as many further copies as `penetration` asks, each shifted by some weeks."""
        days = int(np.clip(_PARTS_AT_ONCE / max(self.visits_per_day, 1), 1, self.date.size))
        copies = min(int(np.ceil(self.penetration)), 1 + _PARTS_AT_ONCE * 16 // len(self.events))
        shift = 7 * np.arange(copies)[:, None] * (1 + self.date.size // (7 * max(copies, 1)))
        day = (np.searchsorted(self.date, self.events.start_s // DAY_S) + shift) % self.date.size
        each = np.asarray(self.penetration / max(copies, 1) + draws.rng.random(day.shape))
        times = each.astype(np.int64) * (day < days)
        start_h, stay_h = (
            24 * day + self.events.start_s % DAY_S / 3600,
            np.broadcast_to(self.events.stay_h, day.shape),
        )
        return Arrivals(days, np.repeat(start_h, times.ravel()), np.repeat(stay_h, times.ravel()))

    def mean_hourly_kw(self) -> Floats:
        """Over all logged days, before `penetration`."""
        logged = replace(self, penetration=1.0)._on(np.arange(self.date.size), np.ones(1), None, 24)
        return np.asarray(logged.load_kw.mean(axis=(0, 2)))

    def station_days(self, shares: Floats, days: int, draws: Draws, steps: int = 24) -> StationDays:
        if self.replayed is not None:
            return self._on(np.resize(draws.rng.permutation(self.replayed), days), shares, draws.rng, steps)
        # Unlike Sobol's, this sequence stays even when every fourth day is dealt to one season.
        even = (draws.rng.random() + _GOLDEN * np.arange(days)) % 1
        rank = (even if draws.quasi else draws.rng.random(days)) * self.date.size
        by_energy = np.argsort(self.daily_kwh.round(6), kind="stable")
        return self._on(by_energy[rank.astype(np.int64)], shares, draws.rng, steps)

    def history(self, *, validation: bool, seed: int) -> Fleet:
        held = held_out(self.date, seed)
        if held.size < 5 or held.all() or not held.any():
            cause = f"a fifth of the log's days cannot be held out, as there are only {held.size}."
            remedy = "Give a longer log, or use uncertainty=monte_carlo."
            raise InputError(cause, "uncertainty=history", remedy)
        return replace(self, replayed=np.flatnonzero(held == validation))

    @property
    def real_days(self) -> int:
        return 0 if self.replayed is None else self.replayed.size

    def _on(self, day: Ints, shares: Floats, rng: np.random.Generator | None, steps: int) -> StationDays:
        """The stations on these logged days. With no `rng`, counts of events are rounded to the nearest."""
        shape = day.size, steps, shares.size
        result = StationDays(np.zeros(shape), np.zeros((day.size, shares.size), np.int64))
        cuts, sizes = np.r_[0, np.cumsum(shares)] * self.penetration, np.diff(self.parts.first)
        at_once = max(1, _PARTS_AT_ONCE // int(sizes.max()))
        for first in range(0, day.size, at_once):
            block = slice(first, first + at_once)
            ends = np.r_[0, np.cumsum(sizes[day[block]])]
            offset = rng.random(ends[-1]) if rng else np.full(ends[-1], 0.5)
            given = self.parts, day[block], ends, offset, cuts
            work = shares.size * int(sizes.mean())
            in_threads(_deal, ends.size - 1, work, *given, result.load_kw[block], result.peak_ports[block])
        return result


@kernel
def _deal(
    start: int,
    stop: int,
    parts: DayParts,
    day: Ints,
    first_offset: Ints,
    offset: Floats,
    cuts: Floats,
    load_kw: Floats,
    peak_ports: Ints,
) -> None:
    """Rounding the `cuts` from a random offset gives each station whole events, and its share on average."""
    _, steps, stations = load_kw.shape
    for row in range(start, stop):
        first, last = parts.first[day[row]], parts.first[day[row] + 1]
        own = offset[first_offset[row] : first_offset[row + 1]]
        for station in range(stations):
            copies = np.floor(cuts[station + 1] + own) - np.floor(cuts[station] + own)
            connected, gone = 0.0, first
            for part in range(first, last):
                if copies[part - first] == 0:
                    continue
                begin, end = parts.start_s[part] * steps / DAY_S, parts.charged_s[part] * steps / DAY_S
                for step in range(int(begin), int(np.ceil(end))):
                    overlap = min(end, step + 1) - max(begin, step)
                    load_kw[row, step, station] += copies[part - first] * parts.kw[part] * overlap
                while gone < last and parts.end_s[parts.by_end[gone]] <= parts.start_s[part]:
                    connected -= copies[parts.by_end[gone] - first]
                    gone += 1
                connected += copies[part - first]
                peak_ports[row, station] = max(peak_ports[row, station], int(connected))
