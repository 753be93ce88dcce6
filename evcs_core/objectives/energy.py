"""What the feeder buys at its source."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..reliability.supply import HOURS_A_YEAR
from ..uncertainty.days import BACKGROUND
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
        bought_kw = assessment.mean(np.maximum(source_kw(assessment), 0))
        return HOURS_A_YEAR * assessment.model.costs.electricity_per_kwh * bought_kw


def source_kw(assessment: Assessment) -> Floats:
    """(plans, points): the net power of all sources. A shunt load counts as at its nominal voltage."""
    model, feeder = assessment.model, assessment.model.feeder
    pieces = model.injections(assessment.plans)[0]
    kw = np.zeros((len(assessment.plans), model.scenarios.channel.size))  # for one unit of each channel
    np.add.at(kw, (np.arange(len(kw))[:, None], pieces.channel), pieces.kw)
    kw[:, BACKGROUND] += feeder.p_kw.sum()
    if assessment.day is None:
        drawn = np.einsum("pc,kc->pk", kw, model.scenarios.distinct_points[0])
    else:
        drawn = np.einsum("pc,pkc->pk", kw, model.scenarios.days[assessment.day])
    return np.asarray(drawn + assessment.loss_kw + feeder.shunt_kw.sum() - feeder.gen_kw.sum())
