"""Each source's own clock, unit and way of giving its position, at places on every side of Greenwich."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from resaved import WAYS, resaved

from evcs_core import InputError
from evcs_core.solar.file import IrradianceFile
from evcs_plugins.readers.irradiance import IrradianceTable

HOUR = pd.Timedelta(hours=1)


class Place(NamedTuple):
    north: float
    east: float
    zone: str
    standard_h: int
    day: str


MUNICH = Place(48.25, 11.5, "Europe/Berlin", 1, "2023-01-13")
COLORADO = Place(39.73, -108.18, "America/Denver", -7, "2023-07-10")
SYDNEY = Place(-33.9, 151.2, "Australia/Sydney", 10, "2023-01-13")
LISBON = Place(38.7, -9.1, "Europe/Lisbon", 0, "2023-07-10")
everywhere = pytest.mark.parametrize(
    "place", [MUNICH, COLORADO, SYDNEY, LISBON], ids=lambda place: place.zone
)


@cache
def sky(place, minute=30):
    """W/m² by the starts of three days' hours, in standard time."""
    from pvlib.solarposition import get_solarposition

    hours = pd.date_range(place.day, periods=72, freq="h")
    moments = (hours + (minute / 60 - place.standard_h) * HOUR).tz_localize("UTC")
    zenith = get_solarposition(moments, place.north, place.east).zenith.to_numpy()
    return pd.Series(np.round(950 * np.cos(np.radians(zenith)).clip(0)), hours)


def rows(template, light, shift_h=0):
    return "".join(template.format(t=t + shift_h * HOUR, n=t.hour + 1, w=w) + "\n" for t, w in light.items())


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "sun.csv").write_text(text, encoding="utf-8")
        return IrradianceFile(path=str(tmp_path / "sun.csv"), **options).load()

    return run


def assert_reads(sun, light):
    np.testing.assert_allclose(sun.w_m2.ravel(), light, atol=1e-6)
    assert not any("moved" in warning for warning in sun.reading.warnings)


def era5(place, joules, header="valid_time,t2m,ssrd,latitude,longitude"):
    row = f"{{t}},280.0,{{w}},{place.north},{place.east % 360}"
    return f"{header}\n" + rows(row, joules, 1 - place.standard_h)


def open_meteo(place, offset_h, column, light, lead_h):
    above = f"{place.north},{place.east},5.0,{3600 * offset_h},{place.zone},GMT{offset_h:+}"
    return (
        f"latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n{above}\n\n"
        f"time,{column} (W/m²)\n"
        + rows("{t:%Y-%m-%dT%H:%M},{w}", light, lead_h + offset_h - place.standard_h)
    )


def pvwatts(place, light):
    return (
        f'PVWatts: Hourly PV Performance Data,,,\nLocation:,"Lat, Lon: {place.north}, {place.east}",,\n'
        f"Lat (deg {'NS'[place.north < 0]}):,{abs(place.north)},,\n"
        f"Long (deg {'EW'[place.east < 0]}):,{abs(place.east)},,\n,,,\n"
        "Month,Day,Hour,Plane of Array Irradiance (W/m^2)\n" + rows("{t.month},{t.day},{t.hour},{w}", light)
    )


def tmy3(place, light, name="Somewhere", further=',"Version 3 / end of period"'):
    return (
        f"0,{name},NA,{place.standard_h},{place.north},{place.east},41{further}\n"
        "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,Dry-bulb (C)\n"
        + rows("{t:%m/%d/%Y},{n:02}:00,,{w},2,3", light)
    )


SOURCES = {
    "ERA5": lambda place, light: era5(place, 3600 * light),
    "Open-Meteo": lambda place, light: open_meteo(
        place, place.standard_h + 1, "shortwave_radiation", light, 1
    ),
    "PVWatts": pvwatts,
    "TMY3": tmy3,
}


@everywhere
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_is_read_on_its_own_clock(read, source, place):
    sun = read(SOURCES[source](place, sky(place)), time_zone=place.zone if source == "ERA5" else None)
    assert_reads(sun, sky(place))
    assert sun.reading.facts["format"] == source
    assert f"{abs(place.east):g}° {'EW'[place.east < 0]}" in sun.reading.facts["clock"]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_reads_the_same_however_it_was_saved(tmp_path, source, way):
    path = resaved(SOURCES[source](COLORADO, sky(COLORADO)), way, tmp_path)
    sun = IrradianceFile(path=str(path), time_zone=COLORADO.zone).load()
    assert_reads(sun, sky(COLORADO))
    assert "39.73° N, 108.18° W" in sun.reading.facts["clock"]


@pytest.mark.parametrize(
    ("source", "place", "options", "hours", "mean_w_m2"),
    [
        (
            "ERA5",
            MUNICH,
            {"time_zone": MUNICH.zone, "clock": "UTC", "units": {"irradiance": "J/m2"}},
            8,
            69.54,
        ),
        ("Open-Meteo", MUNICH, {}, 8, 69.54),
        ("TMY3", MUNICH, {}, 8, 69.54),
        ("PVWatts", COLORADO._replace(day=MUNICH.day), {"time_zone": COLORADO.zone}, 7, 113.84),
    ],
)
def test_a_january_day_peaks_at_noon(read, source, place, options, hours, mean_w_m2):
    day = {
        8: [28.6, 141.5, 240.9, 302.1, 319.4, 291.2, 219.9, 113.1, 12.2],
        7: [3.8, 109.7, 260.4, 376.9, 447.4, 466.4, 432.6, 348.3, 220.4, 66.3],
    }[hours]
    light = pd.Series(np.tile(np.r_[np.zeros(hours), day, np.zeros(7)], 3), sky(place).index)
    sun = read(SOURCES[source](place, light), **options)
    assert (sun.w_m2.mean(axis=0).argmax(), sun.w_m2.mean()) == (12, pytest.approx(mean_w_m2, abs=0.01))


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("time,t2m,ssrd,a,b", 3600),
        ("datetime,temp,surface_solar_radiation_downwards,lat,lon", 3600),
        ("valid_time,t2m,ssrd (W/m2),lat,lon", 1),
        ("time,t2m,avg_sdswrf,lat,lon", 1),
    ],
)
def test_era5_is_known_by_its_variables(read, header, factor):
    assert_reads(read(era5(MUNICH, factor * sky(MUNICH), header), time_zone=MUNICH.zone), sky(MUNICH))


def test_era5_with_neither_a_position_nor_a_zone_stops(read):
    with pytest.raises(InputError, match=r"(?s)in UTC.*solar\.time_zone"):
        read(era5(MUNICH, 3600 * sky(MUNICH), "time,t2m,ssrd,a,b"))


def test_era5_that_somebody_has_converted_is_a_plain_table(read):
    assert_reads(read("time,ssrd\n" + rows("{t},{w}", sky(MUNICH))), sky(MUNICH))


@everywhere
def test_the_running_sums_of_era5_land_become_hours(read, place):
    light = sky(place)
    summed = (3600 * light).groupby((light.index - place.standard_h * HOUR).date).cumsum()
    hours = read(era5(place, summed), time_zone=place.zone).w_m2.ravel()
    np.testing.assert_allclose(hours[1:], light[1:], atol=1e-6)


def test_some_hours_of_era5_stop_and_ask_what_a_figure_covers(read):
    text = era5(MUNICH, 3600 * sky(MUNICH)[1::2])
    with pytest.raises(InputError, match="J/m2/h"):
        read(text)
    assert np.nanmax(read(text, units={"irradiance": "J/m2/h"}).w_m2) == pytest.approx(
        sky(MUNICH)[1::2].max()
    )


@pytest.mark.parametrize(
    ("old", "new"), [(",7200,", ',"7,200",'), (",7200,", ",7 200,"), ("ion\n", "ion\n°,°,m,s,,\n")]
)
def test_open_meteos_offset_survives_a_spreadsheet(read, old, new):
    assert_reads(read(SOURCES["Open-Meteo"](MUNICH, sky(MUNICH)).replace(old, new, 1)), sky(MUNICH))


@pytest.mark.parametrize("offset", ["", "7.2", "two hours"])
def test_open_meteo_without_its_offset_stops(read, offset):
    with pytest.raises(InputError, match="utc_offset_seconds"):
        read(SOURCES["Open-Meteo"](MUNICH, sky(MUNICH)).replace(",7200,", f",{offset},"))


def test_the_unused_columns_of_a_users_own_table_are_named(read):
    sun = read("time,ghi,soiling,lat,lon\n" + rows("{t},{w},0.9,48.25,11.5", sky(MUNICH)))
    (warning,) = sun.reading.warnings
    assert "soiling" in warning and "'lat'" not in warning


@everywhere
def test_open_meteos_instant_columns_are_instants(read, place):
    light = sky(place, minute=0)
    sun = read(open_meteo(place, place.standard_h + 1, "shortwave_radiation_instant", light, 0))
    assert_reads(sun, light)
    assert "instant" in sun.reading.facts["step"]


@pytest.mark.parametrize(
    ("name", "further"),
    [("A", ""), ("A", ",7,8.5,2020"), ("Bad Tölz, Isar", ",a note"), ("A", ",,\nSource,a,b,c,d,e")],
)
def test_a_stations_row_may_have_further_cells(read, name, further):
    assert_reads(read(tmy3(SYDNEY, sky(SYDNEY), name, further)), sky(SYDNEY))


def test_an_epw_location_may_have_further_cells(read):
    above = "LOCATION,Sydney,NSW,AUS,Test,12,-33.9,151.2,10.0,5,2,a note\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    row = "{t.year},{t.month},{t.day},{n},60,?9?9,20,3.5,50,99900,9999,9999,300,{w:g}"
    assert_reads(read(above + rows(row, sky(SYDNEY))), sky(SYDNEY))


@pytest.mark.parametrize(("method", "lead_h"), [("End", 1), ("Middle", 0.5), ("Beginning", 0)])
def test_solaranywhere_is_read_by_its_averaging_method(read, method, lead_h):
    text = (
        f'0,Site,CO,-7,39.73,-108.18,41,"Data Version: 3.6 / Averaging Method: {method} of Period"\n'
        "ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,Direct Normal Irradiance (DNI) W/m2\n"
    )
    assert_reads(read(text + rows("{t:%m/%d/%Y %H:%M},{w},5", sky(COLORADO), lead_h)), sky(COLORADO))


def cams(reference="Universal time (UT)"):
    quarters = sky(SYDNEY).reindex(pd.date_range(SYDNEY.day, periods=288, freq="15min"), method="ffill")
    starts = quarters.index - 10 * HOUR
    return (
        "# Latitude (positive North, ISO 19115): -33.9\n# Longitude (positive East, ISO 19115): 151.2\n"
        f"# Time reference: {reference}\n# Summarization (integration) period: 0 year 0 month 0 day 0 h 15 min 0 s\n"
        "#\n# Observation period;TOA;Clear sky GHI;GHI;Reliability\n"
    ) + "".join(
        f"{t.isoformat()}.0/{(t + HOUR / 4).isoformat()}.0;300;250;{w / 4};1\n"
        for t, w in zip(starts, quarters, strict=True)
    )


def test_cams_gives_the_energy_of_each_step_in_utc(read):
    assert_reads(read(cams()), sky(SYDNEY))


@pytest.mark.parametrize("text", [lambda: cams("True solar time (TST)"), lambda: cams().replace(";", "\t")])
def test_cams_in_solar_time_or_saved_again_is_refused(read, text):
    with pytest.raises(InputError, match="universal time"):
        read(text())


@pytest.mark.parametrize(
    ("above", "shift_h"),
    [
        ("Time zone: UTC", 7),
        ("Timezone,UTC-06:00", 1),
        ("site,time zone\nRoof,-5", 2),
        ("Time zone: America/Denver", 1),
        ("Time zone: -7\nTimes are hour-ending", 1),
        ("Time zone: -7\nEnd of period: 2023-07-12", 0),
    ],
)
def test_a_note_on_the_clock_is_followed(read, above, shift_h):
    zone = None if "Denver" in above else COLORADO.zone
    text = f"{above}\n\ntime,ghi\n" + rows("{t},{w}", sky(COLORADO), shift_h)
    assert_reads(read(text, time_zone=zone), sky(COLORADO))


@pytest.mark.parametrize(("above", "summer_time"), [("UTC+01:00", True), ("Europe/Berlin", False)])
def test_a_note_on_the_clock_yields_to_times_that_contradict_it(read, above, summer_time):
    light = sky(MUNICH._replace(day="2023-03-25"))
    shown = light.index + summer_time * (light.index >= "2023-03-26 02:00") * HOUR
    assert_reads(read(f"Time zone: {above}\n\ntime,ghi\n" + rows("{t},{w}", light.set_axis(shown))), light)


def test_late_daylight_with_nothing_to_check_it_by_is_not_passed_in_silence(read):
    late, timely = ("time,ghi\n" + rows("{t},{w}", sky(MUNICH), shift_h) for shift_h in (1, 0))
    assert "solar.stamp=end" in read(late + "2023-01-16 01:00:00,0\n").reading.warnings[0]
    assert not read(timely).reading.warnings


def position(folder, above="", header="", cells=""):
    text = f"{above}\n\ntime,ghi{header}\n" + rows("{t},{w}" + cells, sky(MUNICH)[:24])
    (folder / "sun.csv").write_text(text, encoding="utf-8")
    found = IrradianceTable().read(folder / "sun.csv")
    return (found.latitude, found.longitude), found.notes


@pytest.mark.parametrize(
    "above",
    [
        '"Lat, Lon: -33.5, -70.75"',
        '"Location (lon, lat): -70.75, -33.5"',
        "Lat/Long: 33.5 S / 70.75 W",
        "Latitude and longitude,-33.5,-70.75",
        "Latitude (°S),33.5\nLongitude (°W),70.75",
        "Latitude South: 33.5\nLongitude West: 70.75",
        "Latitude: S 33.5\nLongitude: W70.75",
        "Latitude: 33° 30' S\nLongitude: 70°45'00″W",
        'Latitude (south is negative): -33.5\n"Longitude (east positive, west negative): -70.75"',
        "Latitude [N/S]: -33.5\nLongitude (positive west): 70.75",
        "Latitud: 33.5 Sur\nLongitud: 70.75 Oeste",
        "name,lat_deg_s,lon_deg_w\nRoof,33.5,70.75",
        "Long-term mean 1991\nFlat roof 12\nSite latitude = -33.5 Site longitude = -70.75 Elevation = 5",
        'Lat (deg N):,-33.5\nLong (deg W):,-70.75\n"Lat, Lon: -33.5, -70.75"',
    ],
)
def test_a_position_is_read_however_it_is_written(tmp_path, above):
    assert position(tmp_path, above)[0] == pytest.approx((-33.5, -70.75))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        (",Lon,Lat", ",-70.75,-33.5", (-33.5, -70.75)),
        (",Latitude (deg S),Longitude (deg W)", ",33.5,70.75", (-33.5, -70.75)),
        (",station_lat,station_lng", ",33.5S,70.75W", (-33.5, -70.75)),
        (",lat,lon", ",0,0", (None, None)),
        (",latent heat,longwave", ",30,300", (None, None)),
    ],
)
def test_a_position_is_read_from_columns(tmp_path, header, cells, expected):
    assert position(tmp_path, "", header, cells)[0] == expected


def test_a_minus_sign_under_degrees_west_is_not_guessed_at(tmp_path):
    place, notes = position(tmp_path, "Lat (deg N):,48.25\nLong (deg W):,-11.5")
    assert place == (None, None)
    assert "solar.longitude" in notes[0]
