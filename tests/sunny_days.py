"""Clear days at one place, and the files in which each vendor would publish them."""

import json
from functools import cache

import numpy as np
import pandas as pd

LATITUDE, LONGITUDE, ZONE_H = 24.85, 67.02, 5
HOURS = pd.date_range("2021-03-20", periods=72, freq="h")
"""Their starts, in local standard time."""
HOUR = pd.Timedelta(hours=1)


def clear_sky(local: pd.DatetimeIndex) -> np.ndarray:
    """Whole W/m², by NREL's solar position algorithm."""
    from pvlib.solarposition import get_solarposition

    zenith = get_solarposition((local - ZONE_H * HOUR).tz_localize("UTC"), LATITUDE, LONGITUDE).zenith
    return np.round(1000 * np.cos(np.radians(zenith.to_numpy())).clip(0) ** 1.2)


@cache
def w_m2() -> np.ndarray:
    return clear_sky(HOURS + HOUR / 2)


AIR_C = 20.5 + HOURS.hour.to_numpy() / 2


def lines(template: str, shift_h: float = 0, factor: float = 1) -> str:
    """A line for each hour: `t` is its start plus `shift_h`, `n` its number from 1 to 24, `w` and `c` its values."""
    rows = zip(HOURS + shift_h * HOUR, w_m2() * factor, AIR_C, strict=True)
    return "".join(template.format(t=t, n=t.hour + 1, w=w, c=c, half=w / 2) + "\n" for t, w, c in rows)


def epw(shift_h: float = 0) -> str:
    return (
        f"LOCATION,Karachi,-,PAK,Test,1,{LATITUDE},{LONGITUDE},5.0,13\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
        "COMMENTS 1,Made up\nCOMMENTS 2,\nDATA PERIODS,1,1,Data,Sunday, 3/20, 3/22\n"
    ) + lines(
        "{t.year},{t.month},{t.day},{n},60,?9?9,{c},3.5,50,99900,9999,9999,300,{w:g},7,8" + ",9" * 19, shift_h
    )


def nasa_power(standard: str, unit: str, shift_h: float, factor: float) -> str:
    return (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data\n"
        f"Dates (month/day/year): 03/20/2021 through 03/22/2021 in {standard}\n"
        f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE}\nParameter(s):\n"
        f"T2M   MERRA-2 Temperature at 2 Meters (C)\nALLSKY_SFC_SW_DWN   All Sky Irradiance ({unit})\n"
        "-END HEADER-\nYEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN\n"
    ) + lines("{t.year},{t.month},{t.day},{t.hour},{c},{w:.4f}", shift_h, factor)


def pvgis_json() -> str:
    rows = lines('{{"time": "{t:%Y%m%d:%H%M}", "G(i)": {w}, "T2m": {c}, "Int": 0}}', 0.5 - ZONE_H)
    location = {"latitude": LATITUDE, "longitude": LONGITUDE}
    return json.dumps(
        {"inputs": {"location": location}, "outputs": {"hourly": list(map(json.loads, rows.splitlines()))}}
    )


@cache
def tables() -> dict[str, str]:
    place = f"Latitude (decimal degrees):\t{LATITUDE}\nLongitude (decimal degrees):\t{LONGITUDE}\n"
    legend = "\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS (c) European Union, 2001-2025\n"
    nsrdb = "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI,Temperature\n"
    nsrdb_row = "{t.year},{t.month},{t.day},{t.hour},{t.minute},999,{w:g},{c}"
    return {
        "nsrdb_bare": nsrdb + lines(nsrdb_row, 0.5),
        "nsrdb_utc": "Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units,Temperature Units\n"
        f"NSRDB,{LATITUDE},{LONGITUDE},0,13,5,w/m2,c\n{nsrdb}{lines(nsrdb_row, 0.5 - ZONE_H)}",
        "pvgis_tmy": f"{place}Irradiance Time Offset (h): 0.5\nmonth,year\n3,2021\ntime(UTC),T2m,G(h),Gb(n),Gd(h)\n"
        + lines("{t:%Y%m%d:%H%M},{c},{w},1.5,2.5", -ZONE_H)
        + legend,
        "pvgis_parts": f"{place}\nSlope: 0 deg.\ntime,P,Gb(i),Gd(i),Gr(i),H_sun,T2m\n"
        + lines("{t:%Y%m%d:%H%M},3.0,{half},{half},0.0,9.0,{c}", 0.5 - ZONE_H)
        + legend,
        "epw": epw(),
        "tmy3": f'1,"KARACHI",PK,5.0,{LATITUDE},{LONGITUDE},13\n'
        "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,Dry-bulb (C),Dry-bulb source\n"
        + lines("{t:%m/%d/%Y},{n:02}:00,1300,{w:g},1,{c},A"),
        "nasa_utc_mj": nasa_power("UTC", "MJ/hr", -ZONE_H, 0.0036),
        "nasa_lst_wh": nasa_power("LST", "Wh/m^2", 4 - ZONE_H, 1),
        "meteoblue": f"location,K,K\nlat,{LATITUDE},{LATITUDE}\nlon,{LONGITUDE},{LONGITUDE}\nasl,13,13\n"
        "variable,Temperature,Shortwave Radiation\nunit,°C,W/m²\nlevel,2 m,sfc\nresolution,hourly,hourly\n"
        "aggregation,None,None\ntimestamp,K Temperature [2 m],K Shortwave Radiation\n"
        + lines("{t:%Y%m%dT%H%M},{c},{w}", 1),
        "table": "Timestamp,Irradiance (W/m²),Air temperature (°C)\n" + lines("{t},{w},{c}"),
    }
