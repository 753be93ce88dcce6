"""Costs. Each has a `time_base`: "year", or "horizon" for all that is paid over costs.horizon_years."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError, require
from ..registry import registry
from ..reliability.charging_loss import uncharged_kwh
from ..reliability.supply import HOURS_A_YEAR
from ..siting.plans import DG
from ..uncertainty.days import PV
from .assessment import Assessment, SumOverStations
from .electrical import Loss


@dataclass(frozen=True)
class _OverHorizon:
    unit: ClassVar[str] = "currency"
    sense: ClassVar[str] = "min"
    time_base: ClassVar[str] = "horizon"


@dataclass(frozen=True)
class InvestmentCost(_OverHorizon, SumOverStations):
    """Stations, their ports and their land (Battapothula et al. 2019, Eq. 2; Bilal and Rizwan 2023, Eq. 1)."""

    needs: ClassVar[tuple[str, ...]] = ("ports",)

    def by_unit(self, assessment: Assessment) -> Floats:
        costs, sites, plans = assessment.model.costs, assessment.model.sites, assessment.plans
        lump, per_m2 = (
            np.nan_to_num(np.append(a, 0))[plans.site] for a in (sites.land_cost, sites.land_per_m2)
        )
        land = lump + costs.port_area_m2 * plans.ports * (
            per_m2 + costs.land_per_m2_year * costs.horizon_years
        )
        further_kw = plans.kw * (1 - 1 / np.maximum(plans.ports, 1))
        return np.asarray(costs.station_fixed + land + costs.port_per_kw * further_kw)


@dataclass(frozen=True)
class ElectrificationCost(_OverHorizon, SumOverStations):
    """Each station's own overhead line (Bilal and Rizwan 2023, Eqs. 3 and 4)."""

    needs: ClassVar[tuple[str, ...]] = ("connection_km",)

    def by_unit(self, assessment: Assessment) -> Floats:
        model, plans = assessment.model, assessment.plans
        kv = np.where(model.feeder.base_kv > 0, model.feeder.base_kv, model.costs.line_kv)[plans.bus]
        per_km = model.costs.line_cost_per_km(np.hypot(plans.kw, plans.kvar) / (np.sqrt(3) * kv))
        return per_km * assessment.of_sites(model.sites.connection_km)


@dataclass(frozen=True)
class GeneratorCost(_OverHorizon):
    """DGs' investment, and their discounted running cost (Battapothula et al. 2019, Eqs. 8 to 11)."""

    smooth: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        costs, scenarios, plans = assessment.model.costs, assessment.model.scenarios, assessment.plans
        output = np.where(plans.technology == "pv", scenarios.hour_weight @ scenarios.hourly_mean[:, PV], 1)
        running = (costs.dg_operation_per_kwh + costs.dg_maintenance_per_kwh) * HOURS_A_YEAR * output
        return np.asarray(
            (plans.kw * (plans.kind == DG) * (costs.dg_per_kw + running * costs.discounted_years)).sum(1)
        )


@dataclass(frozen=True)
class ChargingCostLoss(_OverHorizon):
    """CCL: the cost of the charging that outages prevent (Bilal and Rizwan 2023, Eq. 24)."""

    smooth: ClassVar[bool] = True

    def __call__(self, assessment: Assessment) -> Floats:
        kwh = uncharged_kwh(assessment.model, assessment.plans).sum(axis=1)
        return np.asarray(assessment.model.costs.uncharged_per_kwh * kwh)

    def by_station(self, assessment: Assessment) -> Floats:
        return assessment.model.costs.uncharged_per_kwh * uncharged_kwh(assessment.model, assessment.plans)


@dataclass(frozen=True)
class LossCost(Loss):
    """The energy lost in the branches over a year's seasons (Battapothula et al. 2019, Eq. 6)."""

    unit: ClassVar[str] = "currency/year"
    time_base: ClassVar[str] = "year"

    def __call__(self, assessment: Assessment) -> Floats:
        return HOURS_A_YEAR * assessment.model.costs.electricity_per_kwh * assessment.mean(assessment.loss_kw)


@dataclass(frozen=True)
class TotalCost(_OverHorizon):
    """The sum of costs over the horizon; a yearly one counts once for each year (Bilal and Rizwan 2023, Eq. 8)."""

    terms: tuple[str, ...] = ("investment_cost", "loss_cost")

    def __post_init__(self) -> None:
        option, terms = "objectives.total_cost.terms", self.terms
        valid = terms and "total_cost" not in terms and len(set(terms)) == len(terms)
        require(valid, option, list(terms), "one or more other costs, each once")
        if {"land_cost", "investment_cost"} <= set(terms):
            raise InputError("investment_cost includes land_cost.", option, "Leave land_cost out.")
        for name in terms:
            if getattr(registry().get("objective", name).cls(), "time_base", None) not in ("year", "horizon"):
                raise InputError(f"'{name}' is no cost with a time base.", option, "Leave it out.")

    @cached_property
    def _parts(self) -> list[Any]:
        """Less the terms that another `includes`, so that nothing is counted twice."""
        parts = {name: registry().get("objective", name).cls() for name in self.terms}
        included = {name for part in parts.values() for name in getattr(part, "includes", ())}
        return [part for name, part in parts.items() if name not in included]

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(need for term in self._parts for need in getattr(term, "needs", ()))

    @property
    def smooth(self) -> bool:
        return all(getattr(term, "smooth", False) for term in self._parts)

    def __call__(self, assessment: Assessment) -> Floats:
        return self._over_horizon(assessment, [term(assessment) for term in self._parts])

    def by_station(self, assessment: Assessment) -> Floats | None:
        """None if a term belongs to no station, as the feeder's loss does not."""
        parts = [term.by_station(assessment) if hasattr(term, "by_station") else None for term in self._parts]
        return None if any(part is None for part in parts) else self._over_horizon(assessment, parts)

    def _over_horizon(self, assessment: Assessment, values: list[Any]) -> Floats:
        years, terms = assessment.model.costs.horizon_years, zip(self._parts, values, strict=True)
        return np.asarray(sum(value * (years if term.time_base == "year" else 1) for term, value in terms))


def terms_of(name: str, objective: object) -> tuple[str, ...]:
    """The names of the costs that a total adds up. Any other objective stands for itself."""
    return objective.terms if isinstance(objective, TotalCost) else (name,)
