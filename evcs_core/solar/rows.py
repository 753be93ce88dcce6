"""What a reader of irradiance returns, and how its figures become W/m² and °C."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError
from ..series import Timeline, Written
from ..series.calendar import HOUR_S
from ..tables.columns import key

_IN_W_M2 = {"W/m2": 1.0, "kW/m2": 1e3, "MJ/m2/h": 1e6 / 3600, "MJ/m2/hr": 1e6 / 3600, "MJ/hr": 1e6 / 3600}
_IN_W_M2 |= {
    "J/m2/h": 1 / 3600,
    "kJ/m2/h": 1 / 3.6,
    "W/sqm": 1.0,
    "Watt/m2": 1.0,
    "Watts/m2": 1.0,
    "W per m2": 1.0,
}
_IN_WH_M2 = {"Wh/m2": 1.0, "kWh/m2": 1e3, "MJ/m2": 1e6 / 3600, "kJ/m2": 1 / 3.6, "J/m2": 1 / 3600}
_IN_WH_M2 |= {"J/cm2": 1e4 / 3600, "kW-hr/m2": 1e3, "W-hr/m2": 1.0, "langley": 11.622}
IRRADIANCE_UNITS = (*_IN_W_M2, *_IN_WH_M2)
# Factor and offset.
_IN_C = {
    **dict.fromkeys(("C", "degC", "degrees C", "celsius", "degree Celsius", "oC"), (1.0, 0.0)),
    **dict.fromkeys(("F", "degF", "degrees F", "fahrenheit", "oF"), (5 / 9, -160 / 9)),
    **dict.fromkeys(("K", "kelvin"), (1.0, -273.15)),
}
TEMPERATURE_UNITS = tuple(_IN_C)

BRIGHTEST_W_M2 = 2000
"""The edge of a cloud can lift a reading well above the solar constant, but not this far."""
_BRIGHTEST_USUAL_W_M2 = 1500
_LOWEST_OFFSET_W_M2 = -30


@dataclass(frozen=True, eq=False)
class Figures:
    header: str
    values: Floats
    """In the file's unit; NaN where there is none."""
    unit: str = ""
    """Empty if the file does not say."""


@dataclass(frozen=True, eq=False)
class IrradianceRows:
    format: str
    times: Written
    irradiance: Figures
    temperature: Figures | None = None
    latitude: float | None = None
    longitude: float | None = None
    notes: tuple[str, ...] = ()


def in_w_m2(figures: Figures, line: Timeline) -> tuple[Floats, Bools, str]:
    """The values, which of them cannot be true, and what was taken for their unit."""
    unit = figures.unit or "W/m2"
    power, energy = ({key(name): factor for name, factor in units.items()} for units in (_IN_W_M2, _IN_WH_M2))
    remedy = "Add +solar.units.irradiance=UNIT, with one of: W/m2, kW/m2, Wh/m2, kWh/m2, MJ/m2, kJ/m2, J/m2, J/cm2."
    if key(unit) not in power | energy:
        raise InputError(
            f"column {figures.header!r} has the unknown unit {unit!r}.", line.written.source, remedy
        )
    w_m2 = figures.values * (power | energy)[key(unit)]
    if key(unit) in energy:
        w_m2[line.rows] *= HOUR_S / line.step_s
    timed = w_m2[line.rows]
    if (known := timed[~np.isnan(timed)]).size:
        bright = np.quantile(known, 0.99)
        # Anywhere on Earth, half a year has hours far above 400 W/m².
        long = known.size * line.usual_step_s > 200 * 24 * HOUR_S
        least = 5 if figures.unit else 400 if long else 30
        if bright > _BRIGHTEST_USUAL_W_M2 or known.max() < least:
            taken = f"in {unit}" if figures.unit else "states no unit. In W/m² it"
            most = bright if bright > _BRIGHTEST_USUAL_W_M2 else known.max()
            cause = f"column {figures.header!r} {taken} would make the brightest hours {most:,.4g} W/m²."
            raise InputError(cause, line.written.source, remedy)
    impossible = (w_m2 > BRIGHTEST_W_M2) | (w_m2 < _LOWEST_OFFSET_W_M2)
    # Pyranometers read a little below 0 at night. By day, a negative figure is a code for a gap.
    hour = line.moment_s // HOUR_S % 24
    sunny = np.bincount(hour, timed > 20, 24) > 0.9 * np.bincount(hour, timed >= 0, 24)
    impossible[line.rows] |= sunny[hour] & (timed < 0)
    said = (
        unit if key(unit) != "wm2" else "W/m²" if figures.unit else "W/m² (not stated, but the figures fit)"
    )
    converted = f" {'in each step' if key(unit) in energy else ''}".rstrip() + ", converted to W/m²"
    return w_m2.clip(0), impossible, said + converted * (key(unit) != "wm2")


def in_celsius(figures: Figures, source: str) -> tuple[Floats, str]:
    """NaN where a value cannot be true."""
    known = figures.values[~np.isnan(figures.values)]
    unit = figures.unit or ("K" if known.size and 180 < np.median(known) < 340 else "°C")
    remedy = "Add +solar.units.temperature=UNIT, with one of: C, F, K."
    scale = next((scale for name, scale in _IN_C.items() if key(name) == key(unit)), None)
    if scale is None:
        raise InputError(f"column {figures.header!r} has the unknown unit {unit!r}.", source, remedy)
    air_c = figures.values * scale[0] + scale[1]
    impossible = (air_c < -90) | (air_c > 60)
    if impossible.sum() > 0.05 * known.size:
        cause = f"column {figures.header!r} is no air temperature in {unit}: it has {figures.values[impossible][0]:g}."
        raise InputError(
            cause, source, f"{remedy} Or name another column with +solar.columns.temperature=HEADER."
        )
    said = "°C" if scale == (1, 0) else f"{unit}, converted to °C"
    return np.where(impossible, np.nan, air_c), said + " (not stated)" * (not figures.unit)
