"""Checks a series' clock against the sun."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..series import Timeline
from ..series.calendar import DAY_S, HOUR_S
from ..series.timeline import utc, zone_of_longitude
from ..tables.zones import STANDARD

_SET_CLOCK = (
    "Say what the file's times show and where it is from, as in solar.clock=UTC solar.time_zone=Asia/Kolkata"
)
_OR_TRUST = "solar.check_clock=false takes the times as they are."
_DAYLIGHT_W_M2 = 20


def checked_without_position(line: Timeline, w_m2: Floats) -> tuple[Timeline, str]:
    """With no position, all that can be seen is whether the sun shines by day. `w_m2` follows `line`."""
    hour = line.moment_s % DAY_S / HOUR_S
    noon = _middle_of_daylight_h(hour, w_m2)
    if not 10.5 <= noon <= 14.5 or _share(w_m2, (hour < 2) | (hour >= 23)) > 0.02:
        cause = f"the sun shines at night, or far from noon: daylight is centred on {_clock(noon)}."
        remedy = f"{_SET_CLOCK}; or give solar.latitude and solar.longitude. {_OR_TRUST}"
        raise InputError(cause, line.written.source, remedy)
    if line.stamp is None and line.usual_step_s >= HOUR_S and noon > 12.75:
        note = (
            f"Nothing says what the times mark, and they were taken for the starts of their intervals. Daylight "
            f"is then centred on {_clock(noon)}. If they are ends, set solar.stamp=end; solar.latitude and "
            "solar.longitude let the sun decide."
        )
        line = replace(line, notes=(*line.notes, note))
    return _with_noon(line, noon), f"daylight is centred on {_clock(noon)}; no position to check that by"


def checked(
    line: Timeline, w_m2: Floats, latitude: float, longitude: float, *, may_correct: bool
) -> tuple[Timeline, str]:
    """The timeline, moved if the sun shows a slip that files often have, and what was found."""
    from pvlib.solarposition import equation_of_time_spencer71

    moment_s = line.moment_s
    mean_hour = moment_s % DAY_S / HOUR_S + equation_of_time_spencer71(_day_of_year(moment_s)) / 60
    noon = _middle_of_daylight_h(mean_hour, w_m2)
    ahead_h = _wrapped(noon - 12 + longitude / 15)
    # Where nothing says whether a value is of an instant or of an interval, it may be half a step off.
    slack_h = 0.6 if line.stamp else 0.75
    slack_h += max(line.usual_step_s / HOUR_S - 1, 0) / 2
    if line.zone_h is None:
        local = line.written.clock == STANDARD
        shift_h, zone_h, why = _unstated_clock(
            ahead_h, longitude, slack_h, exact=bool(line.stamp), local=local
        )
    else:
        zone_h = line.zone_h
        shift_h, why = _slip(line, _wrapped(ahead_h - zone_h), slack_h)
    place = f"{abs(latitude):g}° {'NS'[latitude < 0]}, {abs(longitude):g}° {'EW'[longitude < 0]}"
    if shift_h is None or (shift_h and not may_correct):
        cause = (
            f"at {place} the sun is highest at {_clock(12 - longitude / 15 + zone_h)} ({utc(zone_h)}), "
            f"but the file's daylight is centred on {_clock(noon)}."
        )
        remedy = f"Check solar.longitude (west is negative) and solar.stamp. {_SET_CLOCK}. {_OR_TRUST}"
        raise InputError(cause, line.written.source, remedy)

    if shift_h:
        note = (
            f"By the sun at {place}, {why}. They were moved {abs(shift_h):g} h "
            f"{'later' if shift_h > 0 else 'earlier'}, to {utc(zone_h)}; {_OR_TRUST}"
        )
        clock_h = (zone_h if line.clock_h is None else line.clock_h) - shift_h
        time_s = line.time_s + round(shift_h * HOUR_S)
        line = replace(line, time_s=time_s, clock_h=clock_h, notes=(*line.notes, note))
    line = replace(line, zone_h=zone_h)
    elevation = sun_elevation_deg(line.moment_s, zone_h, latitude, longitude)
    if (share := _share(w_m2, elevation < -6 - 9 * np.maximum(line.step_s / HOUR_S, 1))) > 0.01:
        cause = f"the sun shines at night: {share:.0%} of the energy comes when it is dark at {place}."
        remedy = f"Check solar.latitude (south is negative), and that all rows have one clock. {_OR_TRUST}"
        raise InputError(cause, line.written.source, remedy)
    off_min = abs(_wrapped(ahead_h + shift_h - zone_h)) * 60
    found = f"{'corrected; now ' if shift_h else ''}{off_min:.0f} min from the sun at {place}"
    return _with_noon(line, (noon + shift_h) % 24), found


def sun_elevation_deg(time_s: Ints, zone_h: float, latitude: float, longitude: float) -> Floats:
    """By Spencer's (1971) series, which are good to half a degree."""
    from pvlib import solarposition

    day = _day_of_year(time_s)
    solar_hour = (
        time_s % DAY_S / HOUR_S - zone_h + longitude / 15 + solarposition.equation_of_time_spencer71(day) / 60
    )
    zenith = solarposition.solar_zenith_analytical(
        np.radians(latitude), np.radians(15 * (solar_hour - 12)), solarposition.declination_spencer71(day)
    )
    return np.asarray(90 - np.degrees(zenith))


def _slip(line: Timeline, late_h: float, slack_h: float) -> tuple[float | None, str]:
    """The shift that undoes a known kind of slip, or None if no such slip explains the sun."""
    if abs(late_h) <= slack_h:
        return 0.0, ""
    assert line.zone_h is not None and line.clock_h is not None
    slips = [
        (line.clock_h, f"the times are in UTC and not in {utc(line.clock_h)}"),
        (line.clock_h - line.zone_h, f"the times are local and not in {utc(line.clock_h)}"),
        (-1.0, "the times are an hour late, as in summer time or at the end of an hourly step"),
        (1.0, "the times are an hour early"),
    ]
    fitting = (slip for slip in slips if slip[0] and abs(_wrapped(late_h + slip[0])) <= slack_h)
    return next(fitting, (None, ""))


def _unstated_clock(
    ahead_h: float, longitude: float, slack_h: float, *, exact: bool, local: bool
) -> tuple[float | None, float, str]:
    """The shift to local standard time, that time's offset, and what the file's clock is.

    A format that is known to give `local` times is believed wherever a country could keep such a clock.
    """
    zone_h = zone_of_longitude(longitude)
    # Countries keep clocks from about an hour behind their sun to about two ahead.
    credible = -1.25 <= _wrapped(ahead_h - longitude / 15) <= 2.25
    if abs(ahead_h) <= slack_h and not (local and credible):
        return zone_h, zone_h, "the times are in UTC"
    if credible:
        own = zone_h if abs(_wrapped(ahead_h - zone_h)) <= slack_h else float(round(ahead_h))
        return 0.0, own, ""
    return (
        _wrapped(zone_h - round(ahead_h)) if exact else None,
        zone_h,
        f"the times are in {utc(round(ahead_h))}",
    )


def _middle_of_daylight_h(hour: Floats, w_m2: Floats) -> float:
    """Bright hours count no more than dim ones, so that afternoon clouds or a turned panel hardly move it."""
    known = ~np.isnan(w_m2)
    hour, w_m2 = hour[known], w_m2[known]
    slot = (hour % 24).astype(np.int64) % 24
    # Each hour of the day weighs the same, however many gaps it has.
    weight = np.minimum(w_m2, max(0.2 * np.quantile(w_m2, 0.99), 1)) / np.bincount(slot)[slot]
    return float(np.angle(np.sum(weight * np.exp(2j * np.pi * hour / 24))) * 12 / np.pi % 24)


def _share(w_m2: Floats, where: Bools) -> float:
    return float(w_m2[where & (w_m2 > _DAYLIGHT_W_M2)].sum() / max(np.nansum(w_m2), 1))


def _with_noon(line: Timeline, noon: float) -> Timeline:
    note = f"Daylight is centred on {_clock(noon)}, far from noon. Check solar.time_zone and solar.clock."
    return line if 11 <= noon <= 14 else replace(line, notes=(*line.notes, note))


def _day_of_year(time_s: Ints) -> Ints:
    date = (time_s // DAY_S).astype("datetime64[D]")
    return np.asarray((date - date.astype("datetime64[Y]")).astype(np.int64) + 1)


def _wrapped(hours: float) -> float:
    return (hours + 12) % 24 - 12


def _clock(hour: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(hour * 60) % 1440, 60))
