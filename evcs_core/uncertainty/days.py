"""Days of everything that is uncertain, side by side in channels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..demand.background import LoadDays
from ..demand.fleet import Fleet
from ..solar.beta import fit_beta
from ..solar.irradiance import Irradiance, SolarOptions
from .copula import days_like
from .draws import Draws, stream
from .history import real_days
from .seasons import FEWEST_DAYS, NAMES, own_days, season_weights

CONSTANT, BACKGROUND, PV, FIRST_STATION = range(4)
"""Channels: always 1; a factor on the feeder's nominal load; kW per kW of PV; then each station's kW."""
SUBSTEPS = 12
"""Five-minute steps in an hour."""


class Days(NamedTuple):
    values: Floats  # (seasons, days, steps, channels)
    season_weight: Floats
    peak_ports: Ints  # (all days, stations)
    real: Ints  # by season, how many of the first days are distinct real ones; 0 if all are drawn


@dataclass(frozen=True)
class Sampling:
    seed: int
    quasi: bool = False
    correlated: bool = False
    history: bool = False
    validation: int = 0
    """0 for the days of the search; from 1 on, the number of a block of fresh days."""

    def draws(self, *names: object) -> Draws:
        return Draws(stream(self.seed, self.validation, *names), self.quasi, self.correlated)


@dataclass(frozen=True, eq=False)
class Uncertain:
    """What days are drawn from. A part that the study does not use is None."""

    fleet: Fleet | None
    shares: Floats
    irradiance: Irradiance | None
    solar: SolarOptions
    load: LoadDays
    load_scale: float
    seasons: int

    @property
    def stations(self) -> int:
        return self.shares.size if self.fleet else 0

    @property
    def is_random(self) -> bool:
        return bool((self.fleet and self.fleet.random and self.stations) or self.measured)

    @property
    def steps(self) -> int:
        """A day on which nothing changes is one step."""
        return 24 if self.fleet or self.measured or np.ptp(self.load.factor) else 1

    @property
    def measured(self) -> dict[str, tuple[Ints, Floats]]:
        """The series of real days, by config group: their dates and their values (days, 24)."""
        sun = {"solar": (self.irradiance.date, self.irradiance.w_m2)} if self.irradiance else {}
        return sun | ({} if self.load.typical else {"load": (self.load.date, self.load.factor)})

    def notes(self) -> list[str]:
        notes = []
        for group, series in self.measured.items():
            lacking = [name for at, name in enumerate(NAMES) if own_days(*series, at, 4) is None]
            if lacking:
                notes.append(
                    f"The {group} data has fewer than {FEWEST_DAYS} days in {', '.join(lacking)}. "
                    "The days that it has stand in for them."
                )
        return notes

    def draw(self, days: int, sampling: Sampling, substeps: int = 1) -> Days:
        """`days` for each season. Sun and background load keep their hour's value through its `substeps`."""
        values = np.zeros((self.seasons, days, self.steps * substeps, FIRST_STATION + self.stations))
        values[..., CONSTANT] = 1
        real = np.zeros(self.seasons, np.int64)
        for season in range(self.seasons):
            hourly = np.zeros((days, 24, 2))
            hourly[..., 0], hourly[..., 1], real[season] = self._load_and_sun(season, days, sampling)
            values[season, ..., BACKGROUND : PV + 1] = hourly[:, : self.steps].repeat(substeps, axis=1)

        peak_ports = np.zeros((self.seasons * days, self.stations), np.int64)
        if self.fleet and self.stations:
            fleet = self.fleet
            if sampling.history:
                fleet = fleet.history(validation=sampling.validation > 0, seed=sampling.seed)
            load_kw, peak_ports = fleet.station_days(
                self.shares, self.seasons * days, sampling.draws("fleet"), 24 * substeps
            )
            # Dealt out in turn, so that the first days of all seasons together are the first days drawn.
            values[..., FIRST_STATION:] = load_kw.reshape(days, self.seasons, *load_kw.shape[1:]).swapaxes(
                0, 1
            )
            real = np.maximum(real, -(-fleet.real_days // self.seasons))
        return Days(values, season_weights(self.seasons), peak_ports, real)

    def _load_and_sun(self, season: int, days: int, sampling: Sampling) -> tuple[Floats, Floats | float, int]:
        picks: dict[str, Ints] = {}
        real = 0
        if sampling.history and self.measured:
            rng, held = sampling.draws("history", season).rng, sampling.validation > 0
            picks, real = real_days(self.measured, (season, self.seasons), days, rng, sampling.seed, held)

        if self.load.typical:
            factor = (
                self.load.factor[season]
                if len(self.load.factor) == self.seasons
                else self.load.factor.mean(0)
            )
        elif picks:
            factor = self.load.factor[picks["load"]]
        else:
            observed = self.load.factor[self._season_days("load", season)]
            factor = days_like(observed, sampling.draws("load", season).uniform(days, 24))
        if not self.irradiance:
            return factor * self.load_scale, 0.0, real

        sun, own = self.irradiance, self._season_days("solar", season)
        known = ~np.isnan(sun.air_c[own])
        air_c = np.where(known.any(0), np.nansum(sun.air_c[own], 0) / known.sum(0).clip(1), self.solar.air_c)
        if picks:
            w_m2, measured_c = sun.w_m2[picks["solar"]], sun.air_c[picks["solar"]]
            air_c = np.where(np.isnan(measured_c), air_c, measured_c)
        else:
            w_m2 = fit_beta(sun.w_m2[own]).days(
                sampling.draws("sun", season).uniform(days, 24), self.solar.states
            )
        return factor * self.load_scale, self.solar.module.kw_per_kw(w_m2, air_c), real

    def _season_days(self, group: str, season: int) -> Ints:
        date, values = self.measured[group]
        own = own_days(date, values, season, self.seasons)
        return np.arange(date.size) if own is None else np.flatnonzero(own)
