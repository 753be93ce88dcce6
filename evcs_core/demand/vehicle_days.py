"""What a travel survey says of each vehicle on its one surveyed day."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, Labels, variable
from ..inputs.reading import Reading

VEHICLE_CLASSES = ("car", "van", "suv", "pickup")
DAY_START_HOUR = 4
"""A survey's day runs from 04:00 to 04:00, so that a night out belongs to the day before."""


@dataclass(frozen=True, eq=False)
class VehicleDays:
    reading: Reading
    household: Labels = variable("vehicle_day", "1", "household id")
    vehicle: Ints = variable("vehicle_day", "1", "number of the vehicle in its household")
    trips: Ints = variable("vehicle_day", "1", "trips driven")
    distance_km: Floats = variable("vehicle_day", "km", "distance driven")
    arrival_hour: Floats = variable("vehicle_day", "h", "end of the last trip, from 4 to under 28")
    weight: Floats = variable("vehicle_day", "1", "survey weight")
    vehicle_class: Ints = variable("vehicle_day", "1", "0 car, 1 van, 2 SUV, 3 pickup")
    weekend: Ints = variable("vehicle_day", "1", "1 Saturday or Sunday, 0 weekday, -1 unknown")

    def __len__(self) -> int:
        return self.weight.size

    def only(self, kept: Bools, reason: str) -> "VehicleDays":
        """These vehicle-days. The others' trips count as rows dropped for `reason`."""
        dropped = Counter(self.reading.dropped) + Counter({reason: int(self.trips[~kept].sum())})
        reading = replace(self.reading, kept=int(kept.sum()), dropped=dict(dropped))
        return VehicleDays(reading, **{name: getattr(self, name)[kept] for name in _VARIABLES})


_VARIABLES = [spec.name for spec in fields(VehicleDays) if spec.metadata]


def merged(parts: Sequence[VehicleDays]) -> VehicleDays:
    """The vehicle-days of several files. One that two files give alike counts once."""
    if len(parts) == 1:
        return parts[0]
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _VARIABLES}
    household = np.unique(joined["household"], return_inverse=True)[1]
    # Rounded, since a file that was saved again may have lost digits.
    identity = np.c_[household, joined["vehicle"], joined["distance_km"].round(2), joined["arrival_hour"]]
    first = np.unique(identity, axis=0, return_index=True)[1]

    warnings = []
    if shared := first.size - len(np.unique(identity[first, :2], axis=0)):
        warnings.append(
            f"Vehicles with different trips in several files: {shared:,}. Each file's trips count as a day "
            "of their own; if one survey was cut into parts, keep each household in one part."
        )
    reading = Reading.joined([part.reading for part in parts], len(identity), {})
    whole = VehicleDays(reading.told({}, warnings), **joined)
    return whole.only(np.isin(np.arange(len(whole)), first), "already in an earlier file")
