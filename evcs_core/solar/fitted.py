"""A year of sun from fitted figures, for a place whose measurements cannot be shipped."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..errors import InputError, require
from ..inputs.reading import Reading
from ..inputs.sources import existing
from ..tables import Column, read_table
from ..uncertainty.draws import stream
from ..uncertainty.seasons import season_of
from .irradiance import Irradiance, SolarOptions

_FIGURES = ("mean_w_m2", "sd_w_m2", "max_w_m2", "air_c")


@dataclass(frozen=True, kw_only=True)
class FittedSun(SolarOptions):
    """A table with a row for each hour of each season, from December to February on."""

    record: ClassVar[type] = Irradiance
    seasonal: ClassVar[bool] = True
    path: str
    persistence: float = 0.85
    """The correlation between one hour's cloudiness and the next's."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 <= self.persistence <= 1, "solar.persistence", self.persistence, "from 0 to 1")

    def reading_options(self) -> list[str]:
        return ["persistence"]

    def files(self) -> list[Path]:
        return [existing(self.path, "solar.path")]

    def load(self) -> Irradiance:
        """Each hour takes evenly spread quantiles of its Beta distribution, in the order of a persistent sky."""
        from scipy.special import betaincinv

        table = read_table(self.files()[0], dict.fromkeys(_FIGURES, Column()), group="solar")
        figures = np.array([table.numbers(name) for name in _FIGURES])
        if len(table) != 96 or np.isnan(figures).any() or (figures[:3] < 0).any():
            raise InputError(
                "96 whole rows are needed.", table.source, "Give 24 hours for each of four seasons."
            )
        date = np.datetime64("2001-01-01").astype(np.int64) + np.arange(365)
        season, lag = season_of(date, 4), np.abs(np.arange(24) - np.arange(24)[:, None])
        steps = np.tril(self.persistence**lag) * np.r_[1, np.full(23, np.sqrt(1 - self.persistence**2))]
        sky = np.einsum("dk,hk->dh", stream(0, "sky").standard_normal((365, 24)), steps)
        rank = np.empty(sky.shape)
        for days in (season == each for each in range(4)):
            rank[days] = (sky[days].argsort(axis=0).argsort(axis=0) + 0.5) / days.sum()

        mean, sd, most, air_c = figures.reshape(4, 4, 24)[:, season]
        varies = (sd > 0) & (mean > 0) & (most > mean)
        part, spread = (np.where(varies, value / np.where(varies, most, 1), 0.5) for value in (mean, sd))
        size = np.maximum(part * (1 - part) / spread**2 - 1, 1e-2)
        w_m2 = np.where(varies, most * betaincinv(part * size, (1 - part) * size, rank), mean)
        return Irradiance(
            Reading(96, facts={"format": "fitted figures", "period": "a made-up year"}), date, w_m2, air_c
        )
