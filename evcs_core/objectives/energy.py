"""What the feeder buys at its source."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..model import blocks
from ..reliability.supply import HOURS_A_YEAR
from ..uncertainty.days import BACKGROUND, CONSTANT
from .assessment import Assessment


@dataclass(frozen=True)
class EnergyCost:
    """The energy bought at the source in a year, for loads, stations and losses. An export earns nothing."""

    unit: ClassVar[str] = "currency/year"
    sense: ClassVar[str] = "min"
    needs: ClassVar[tuple[str, ...]] = ("feeder",)
    time_base: ClassVar[str] = "year"
    includes: ClassVar[tuple[str, ...]] = ("loss_cost",)

    def __call__(self, assessment: Assessment) -> Floats:
        return HOURS_A_YEAR * assessment.model.costs.electricity_per_kwh * _bought_kw(assessment)


def _bought_kw(assessment: Assessment) -> Floats:
    """The mean import of each plan. A shunt load counts as at its nominal voltage."""
    model, feeder, scenarios = assessment.model, assessment.model.feeder, assessment.model.scenarios
    pieces = model.injections(assessment.plans)[0]
    kw = np.zeros((len(assessment.plans), scenarios.channel.size))  # drawn for one unit of each channel
    np.add.at(kw, (np.arange(len(kw))[:, None], pieces.channel), pieces.kw)
    kw[:, BACKGROUND] += feeder.p_kw.sum()
    kw[:, CONSTANT] += feeder.shunt_kw.sum() - feeder.gen_kw.sum()
    loss_kw = assessment.hourly(assessment.loss_kw)
    if assessment.day is not None:
        net_kw = np.einsum("pc,phc->ph", kw, scenarios.days[assessment.day]) + loss_kw
        return np.asarray(np.maximum(net_kw, 0).mean(axis=1))

    # The import is the net power plus the export. Point estimates miss the export's kink, so it comes from each
    # hour's draws, at that hour's mean loss, for the plans that may export at all.
    bought_kw = np.einsum("pc,hc->ph", kw, scenarios.hourly_mean) + loss_kw
    for hour, draws in enumerate(scenarios.stress):
        least_kw = np.minimum(kw * draws.min(axis=0), kw * draws.max(axis=0)).sum(axis=1) + loss_kw[:, hour]
        exporting = np.flatnonzero(least_kw < 0)
        for plans in (exporting[block] for block in blocks(exporting.size, len(draws))):
            net_kw = np.einsum("pc,dc->pd", kw[plans], draws) + loss_kw[plans, hour, None]
            bought_kw[plans, hour] -= np.minimum(net_kw, 0).mean(axis=1)
    return np.asarray((np.maximum(bought_kw, 0) * scenarios.hour_weight).sum(axis=1))
