"""A fleet that charges as the vehicles in a log of charging events did."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np

from ..errors import require
from ..series.calendar import DAY_S
from .charging_events import ChargingEvents, pooled
from .fleet import FleetSource
from .logged_days import LoggedFleet, cut_at_midnight, logged_dates

_SHORTEST_TIMED_H = 5 / 60  # stamps to the minute say little of the power of a shorter event


@dataclass(frozen=True, kw_only=True)
class ChargingLogSource(FleetSource):
    record: ClassVar[type[Any]] = ChargingEvents
    after_reading: ClassVar[tuple[str, ...]] = ("penetration", "charger_kw", "power")

    charger_kw: float | None = None  # type: ignore[assignment]
    """A port's rating. By default, the mean power that 99 % of the events stay within."""
    power: Literal["even", "rated"] = "even"
    """An event's energy is drawn evenly over its time, or at `charger_kw` from its start."""
    gap_days: int | None = 7
    """A longer spell with no event, in an otherwise busy log, is a gap in it. With None, all days count."""
    swapped_dates: bool | None = None
    """Whether day and month have changed places wherever both are 12 or less. By default, found out."""

    def __post_init__(self) -> None:
        require(self.penetration >= 0, "fleet.penetration", self.penetration, "0 or more (1.0 is 100 %)")
        positive = self.charger_kw is None or self.charger_kw > 0
        require(positive, "fleet.charger_kw", self.charger_kw, "positive, or null")
        require(self.power in ("even", "rated"), "fleet.power", self.power, "even or rated")
        require((self.gap_days or 0) >= 0, "fleet.gap_days", self.gap_days, "0 or more, or null")

    def load(self) -> ChargingEvents:
        log = pooled(self.read_all("charging"))
        date = logged_dates(log, self.gap_days)
        gaps = np.diff(date) - 1
        if not gaps.any():
            return log
        warning = (
            f"Days without events that were taken for gaps in the log, and not for days without demand: "
            f"{gaps.sum():,}; the longest gap has {gaps.max():,}, after "
            f"{date[gaps.argmax()].astype('datetime64[D]')}. With fleet.gap_days=null they count."
        )
        return replace(log, reading=replace(log.reading, warnings=(*log.reading.warnings, warning)))

    def fleet(self, record: ChargingEvents) -> LoggedFleet:
        charger_kw = self.charger_kw or _rating_kw(record)
        if self.power == "rated":
            record = replace(record, charging_h=np.minimum(record.charging_h, record.energy_kwh / charger_kw))
        date = logged_dates(record, self.gap_days)
        parts = cut_at_midnight(record, date)
        return LoggedFleet(
            penetration=self.penetration, charger_kw=charger_kw, date=date, parts=parts, events=record
        )

    def describe(self, record: ChargingEvents) -> dict[str, Any]:
        """Exact figures of the whole log. Only those for a day are scaled by `penetration`."""
        fleet, energy_kwh = self.fleet(record), float(record.energy_kwh.sum())
        return {
            "records": len(record),
            "dropped": sum(record.reading.dropped.values()),
            "kwh_per_day": self.penetration * energy_kwh / fleet.date.size,
            "kwh_per_day_sd": self.penetration * float(fleet.daily_kwh.std()),
            "peak_hour": int(fleet.mean_hourly_kw().round(9).argmax()),
            "peak_arrival_hour": int(np.bincount(record.start_s % DAY_S // 3600).argmax()),
            "days": fleet.date.size,
            "energy_kwh": energy_kwh,
            "median_stay_h": float(np.median(record.stay_h)),
            "charger_kw": fleet.charger_kw,
        }


def _rating_kw(events: ChargingEvents) -> float:
    kw, timed = events.energy_kwh / events.charging_h, events.charging_h >= _SHORTEST_TIMED_H
    high_kw = np.quantile(kw[timed] if timed.any() else kw, 0.99, method="inverted_cdf")
    return max(float(np.ceil(round(10 * high_kw, 6))), 1) / 10
