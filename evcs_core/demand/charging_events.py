"""The events of a charging log."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Floats, Ints, variable
from ..inputs.reading import Reading

LONGEST_STAY_H = 27 * 24
"""Just under what a swap of day and month makes of one night."""


@dataclass(frozen=True, eq=False)
class ChargingEvents:
    reading: Reading
    start_s: Ints = variable("event", "s", "start, in local standard time since 1970")
    stay_h: Floats = variable("event", "h", "time connected")
    charging_h: Floats = variable("event", "h", "time from the start in which the energy was drawn")
    energy_kwh: Floats = variable("event", "kWh", "energy drawn")

    def __len__(self) -> int:
        return self.start_s.size


_VARIABLES = [spec.name for spec in fields(ChargingEvents) if spec.metadata]


def pooled(logs: Sequence[ChargingEvents]) -> ChargingEvents:
    """The events of all logs in the order of time. Those that an earlier log has too count once."""
    joined = {name: np.concatenate([getattr(log, name) for log in logs]) for name in _VARIABLES}
    file = np.repeat(np.arange(len(logs)), [len(log) for log in logs])
    # Rounded, since a file that was saved again may have lost seconds and digits.
    identity = joined["energy_kwh"].round(2), joined["start_s"] // 60
    order = np.lexsort((joined["charging_h"], joined["stay_h"], file, *identity))
    new = np.r_[True, np.any([np.diff(part[order]) != 0 for part in identity], axis=0)]
    kept = order[file[order] == file[order][new][np.cumsum(new) - 1]]
    events = {name: values[kept] for name, values in joined.items()}

    warnings = []
    if twins := int(np.all([np.diff(values) == 0 for values in events.values()], axis=0).sum()):
        warnings.append(
            f"Events with the same start, length and energy as another: {twins:,}. "
            "All count; if rows were exported twice, remove the copies."
        )
    first, last = np.array([events["start_s"].min(), events["start_s"].max()], "datetime64[s]")
    period = f"{first.astype('datetime64[D]')} to {last.astype('datetime64[D]')}"
    repeats = {"already in an earlier file": order.size - kept.size}
    reading = Reading.joined([log.reading for log in logs], kept.size, repeats)
    return ChargingEvents(reading.told({"period": period}, warnings), **events)
