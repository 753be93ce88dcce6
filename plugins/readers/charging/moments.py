"""When a log's events start and end, in local standard time."""

from dataclasses import dataclass, replace

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError, listing
from evcs_core.tables import Table, TableOptions, standard_offset_h
from evcs_core.tables.stamps import Stamps, Times
from evcs_core.tables.zone_names import named_zones
from evcs_core.tables.zones import Zone, standard_times

from .swaps import evidence_of_swap, swapped

_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


@dataclass(frozen=True)
class Moments:
    start: Times
    hours_until: dict[str, Floats]
    """From the start to the `end` and the `charging_end`, where the log has them."""
    undated: tuple[str, ...]
    """Those of them that are only times of day, and so cannot show a stay of more than a day."""
    zone: str
    """In words."""
    notes: list[str]


def moment_columns(table: Table, moment: str) -> list[str]:
    """A stamp; a date and a time; a time of day alone; or nothing. Either header may stand over a stamp."""
    names = [name for name in (f"{moment}_date", moment) if table.has(name) and not table.empty(name).all()]
    return [moment] if moment in names and table.has_dates(moment) else names


def read_moments(table: Table, options: TableOptions, swapped_dates: bool | None) -> Moments:
    stamps, undated = _as_written(table)
    start, notes = stamps["start"].wall, []
    end = next((stamps[name].wall for name in stamps if name != "start"), np.full_like(start, "NaT"))
    evidence = evidence_of_swap(start, end) if swapped_dates is None else ""
    if evidence:
        moved = ~np.isnat(start) & (swapped(start) != start)
        notes.append(
            f"Day and month had changed places in {moved.sum():,} rows, and were put back: {evidence}. "
            "With fleet.swapped_dates=false they stay as written."
        )
    if evidence or swapped_dates:
        stamps = {name: replace(each, wall=swapped(each.wall)) for name, each in stamps.items()}
    for name, hours in undated.items():
        start = stamps["start"].wall
        same_day = start.astype("datetime64[D]") + np.round(3600 * hours).astype("timedelta64[s]")
        # An end within the start's own minute has merely lost its seconds.
        overnight = same_day < start.astype("datetime64[m]")
        stamps[name] = replace(stamps["start"], wall=same_day + _DAY * overnight)

    stamps, named = _with_named_zones(table, stamps, options)
    zone: Zone | None = options.time_zone or (stamps["start"].standard_h if named is None else named)
    clock = options.clock or (named if isinstance(named, str) else stamps["start"].clock)
    if not options.time_zone and named is None and zone is not None:
        notes.append(
            f"The stamps are in summer time, so standard time was taken to be UTC{zone:+g}; fleet.time_zone sets it."
        )
    times: dict[str, Times] = {}
    for name, each in stamps.items():
        times[name], said = standard_times(each, zone, clock, "fleet", table.place)
        notes += said if name == "start" else []
        if zone is None and not np.isnan(each.offset_s).all():  # so that ends get the same standard time
            zone = float(np.nanmedian((times[name] - each.wall) / _HOUR + each.offset_s / 3600))
    zone = clock if zone is None and clock and "/" in clock else zone
    if zone is None and clock is None:
        notes.append(
            "No time zone was recognised, so the times were taken as written. If they follow summer time, "
            "name the zone, as in fleet.time_zone=Europe/London."
        )
    start = times.pop("start")
    hours_until = {name: (end - start) / _HOUR for name, end in times.items()}
    return Moments(start, hours_until, tuple(undated), _told(zone), notes)


def _as_written(table: Table) -> tuple[dict[str, Stamps], dict[str, Floats]]:
    """The moments that have dates, and the hours of those that are only times of day."""
    stamps, undated = {}, {}
    for moment in ("start", "end", "charging_end"):
        if not (names := moment_columns(table, moment)):
            continue
        filled = ~table.empty(names[0])
        if names == [moment] and not table.has_dates(moment):
            remedy = f"Add the dates, or name their column with +fleet.columns.{moment}_date=HEADER."
            table.refuse(moment, filled & (moment == "start"), "has no date", remedy)
            undated[moment] = table.hours(moment, strict=False)
            continue
        read = table.stamps(*names, strict=False)
        if np.isnat(read.wall).all():
            table.stamps(*names)  # says what cannot be read
        if len(names) > 1 or _has_times(table, names[0], read.wall):
            stamps[moment] = read
        elif moment == "start" or not table.has("duration"):
            remedy = f"Add the times, or name their column with +fleet.columns.{moment}=HEADER."
            table.refuse(names[0], filled, "has no time of day", remedy)
    return stamps, undated


def _has_times(table: Table, name: str, wall: Times) -> bool:
    """Programs write a bare date as its midnight; but a few events may truly fall on it."""
    wall = wall[~np.isnat(wall)]
    if (wall != wall.astype("datetime64[D]")).any():
        return True
    return wall.size < 5 and bool((np.char.find(table.texts(name), ":") >= 0).any())


def _with_named_zones(
    table: Table, stamps: dict[str, Stamps], options: TableOptions
) -> tuple[dict[str, Stamps], Zone | None]:
    """The stamps with the offsets that columns of zones give them, and the place that those name."""
    if not table.has("start_zone"):
        return stamps, None
    names = ["start_zone", "end_zone" if table.has("end_zone") else "start_zone"]
    zones = named_zones(np.concatenate([table.texts(name) for name in names]))
    at_start, at_end = zones.offset_s.reshape(2, -1)
    if not options.time_zone and len({standard_offset_h(place, 2020) for place in zones.places}) > 1:
        places = listing(map(_told, zones.places))
        cause = f"column {table.header('start_zone')!r} names several time zones: {places}."
        raise InputError(cause, table.source, "Name the feeder's, as in fleet.time_zone=America/Denver.")
    if not options.clock:
        for name, each in stamps.items():
            named = at_start if name == "start" else at_end
            stamps = stamps | {
                name: replace(each, offset_s=np.where(np.isnan(each.offset_s), named, each.offset_s))
            }
    several = options.time_zone and len(zones.places) > 1
    return stamps, None if several else next(iter(zones.places), None)


def _told(zone: Zone | None) -> str:
    if zone is None:
        return "not named; times as written"
    return f"standard time of {zone}" if isinstance(zone, str) else f"standard time at UTC{zone:+g}"
