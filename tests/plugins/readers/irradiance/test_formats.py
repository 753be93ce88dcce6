from pathlib import Path

import numpy as np
import pytest
from resaved import WAYS, resaved
from shared_files import shared_file
from sunny_days import AIR_C, HOURS, lines, nasa_power, pvgis_json, tables, w_m2

from evcs_core import InputError
from evcs_core.solar.file import IrradianceFile
from evcs_core.solar.irradiance import TypicalYear

FORMATS = (
    *("nsrdb_bare", "nsrdb_utc", "pvgis_tmy", "pvgis_parts", "epw", "tmy3"),
    *("nasa_utc_mj", "nasa_lst_wh", "meteoblue", "table"),
)


def read(folder: Path, text: str, **options):
    (folder / "sun.csv").write_text(text, encoding="utf-8")
    return IrradianceFile(path=str(folder / "sun.csv"), **options).load()


def assert_the_sunny_days(sun, *, temperature=True):
    assert sun.date.tolist() == np.unique(HOURS.to_numpy("datetime64[D]")).astype(int).tolist()
    np.testing.assert_allclose(sun.w_m2.ravel(), w_m2(), atol=1e-6)
    np.testing.assert_allclose(sun.air_c.ravel(), AIR_C if temperature else np.nan)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("format", FORMATS)
def test_every_format_gives_the_same_hours_however_it_was_saved(tmp_path, format, way):
    path = resaved(tables()[format], way, tmp_path)
    sun = IrradianceFile(path=str(path), time_zone="Asia/Karachi").load()
    assert_the_sunny_days(sun)
    assert sun.reading.facts["format"].lower().startswith(format.partition("_")[0])
    assert ("from the sun" in sun.reading.facts["clock"]) == (format not in ("nsrdb_bare", "table"))
    assert not any("moved" in warning for warning in sun.reading.warnings)


def test_a_table_under_a_row_with_its_position_and_offset_needs_no_other_option(tmp_path):
    above = "latitude,longitude,elevation,utc_offset_seconds,timezone\n24.85,67.02,13,0,GMT\n\n"
    text = f"{above}time,temperature_2m (°C),shortwave_radiation (W/m²)\n" + lines("{t},{c},{w}", -4)
    assert_the_sunny_days(read(tmp_path, text, time_zone="UTC+5"))


def test_pvgis_json_gives_the_same_hours(tmp_path):
    assert_the_sunny_days(read(tmp_path, pvgis_json(), time_zone="UTC+5"))


@pytest.mark.parametrize(
    ("header", "row", "shift_h", "factor"),
    [
        ("date,time,GHI", "{t:%d.%m.%Y},{t:%H:%M},{w}", 0, 1),
        ("Date,Hour,Solar radiation [kW/m2]", "{t:%Y-%m-%d},{n},{w}", 0, 1e-3),
        ("YEAR,DOY,HR,ghi_w_m2", "{t.year},{t.day_of_year},{t.hour},{w}", 0, 1),
        (",ghi,dni,dhi", "{t}+05:00,{w},1,2", 0, 1),
        ("station,Messzeit,GHI", "K1,{t:%d.%m.%Y %H:%M},{w}", 0, 1),
        ("period_end,Clearsky GHI,GHI", "{t},1000,{w}", 1, 1),
        ("when,Pyranometer irradiance (J/cm²)", "{t},{w}", 0.5, 0.36),
        ("time,Diffuse radiation,Global radiation (MJ/m2)", "{t},5,{w}", 1, 0.0036),
    ],
)
def test_any_table_with_a_time_and_an_irradiance_is_read(tmp_path, header, row, shift_h, factor):
    assert_the_sunny_days(read(tmp_path, f"{header}\n{lines(row, shift_h, factor)}"), temperature=False)


def test_the_users_own_headers_can_be_named(tmp_path):
    text = "A,B,C\n" + lines("{c},{t},{w}")
    assert_the_sunny_days(read(tmp_path, text, columns={"time": "B", "irradiance": "C", "temperature": "A"}))


@pytest.mark.parametrize(("unit", "written"), [("°F", 68), ("K", 293.15), ("degC", 20)])
def test_temperatures_become_celsius(tmp_path, unit, written):
    sun = read(tmp_path, f"time,ghi,Temperature ({unit})\n" + lines(f"{{t}},{{w}},{written}"))
    np.testing.assert_allclose(sun.air_c, 20)


@pytest.mark.parametrize(
    ("header", "factor", "option"),
    [
        ("time,GHI (lux),temp", 1, "units.irradiance"),
        ("time,GHI,temp", 1e-3, "units.irradiance"),
        ("time,GHI,temp", 3600, "units.irradiance"),
        ("time,GHI (kW/m2),temp", 1, "units.irradiance"),
        ("time,GHI,temp (mV)", 1, "units.temperature"),
        ("time,wind,temp", 1, "columns.irradiance"),
    ],
)
def test_a_doubtful_column_stops_and_names_the_option(tmp_path, header, factor, option):
    with pytest.raises(InputError, match=f"solar.{option}"):
        read(tmp_path, f"{header}\n" + lines("{t},{w},{c}", 0, factor))


@pytest.mark.parametrize("fill", ["", "-999", "NaN", "9999", "-1", "5000"])
def test_a_missing_noon_is_a_gap_and_not_darkness(tmp_path, fill):
    rows = lines("{t},{w}").splitlines() + lines("{t},{w}", 72).splitlines()
    rows[36] = f"{HOURS[36]},{fill}"
    sun = read(tmp_path, "time,ghi\n" + "\n".join(rows))
    assert np.argwhere(np.isnan(sun.w_m2)).tolist() == [[1, 12]]
    assert (sun.reading.kept, sum(sun.reading.dropped.values())) == (143, 1)


def test_a_pyranometers_offset_at_night_is_darkness(tmp_path):
    sun = read(tmp_path, "time,ghi\n" + lines("{t},{w}").replace(",0.0\n", ",-2.5\n"))
    assert_the_sunny_days(sun, temperature=False)


def test_daily_data_is_refused(tmp_path):
    daily = "YEAR,MO,DY,ALLSKY_SFC_SW_DWN\n" + "".join(f"2021,3,{day},5.5\n" for day in range(1, 30))
    with pytest.raises(InputError, match="a day apart"):
        read(tmp_path, daily)
    with pytest.raises(InputError, match="daily data"):
        read(tmp_path, nasa_power("LST", "kW-hr/m^2/day", 0, 1).replace("Hourly", "Daily"))


@pytest.mark.parametrize(
    "text", ["", "time,ghi\n", "{", '{"inputs": 1}', "time,ghi\n" + "2021-01-01,1\n" * 3, "\0\1"]
)
def test_a_file_without_a_series_is_refused_by_name(tmp_path, text):
    with pytest.raises(InputError, match=r"sun\.csv"):
        read(tmp_path, text)


def test_a_tmy3_year_is_read_as_pvlib_reads_it():
    ours, theirs = IrradianceFile(path=str(TypicalYear().files()[0])).load(), TypicalYear().load()
    for name in ("date", "w_m2", "air_c"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name))


@pytest.mark.parametrize(
    ("name", "mean_w_m2", "kept", "dropped"),
    [
        ("nsrdb_rajshahi_2018-2020.csv", 206.95, 26_304, 0),
        ("nsrdb_karachi_2017_15min_utc.csv", 227.70, 35_040, 0),
        ("nsrdb_psm4_2023.csv", 208.61, 17_520, 0),
        ("pvgis_tmy_45N_8E.csv", 163.91, 8760, 0),
        ("pvgis_tmy_45N_8E.epw", 163.91, 8760, 0),
        ("pvgis_hourly_gran_canaria_2023.csv", 245.54, 8760, 0),
        ("nasa_power_hourly_mj.csv", 216.64, 792, 0),
        ("meteoblue_basel_2022.csv", 142.37, 10_057, 191),
    ],
)
def test_published_files_have_their_known_means_and_peak_at_midday(name, mean_w_m2, kept, dropped):
    sun = IrradianceFile(path=str(shared_file(f"data/irradiance/{name}"))).load()
    assert np.nanmean(sun.w_m2) == pytest.approx(mean_w_m2, abs=0.005)
    assert 11 <= np.nanmean(sun.w_m2, axis=0).argmax() < 14
    assert (sun.reading.kept, sum(sun.reading.dropped.values())) == (kept, dropped)


def test_the_epw_of_pvgis_gives_the_hours_of_its_csv_although_it_names_another_zone():
    table, epw = (
        IrradianceFile(path=str(shared_file(f"data/irradiance/pvgis_tmy_45N_8E.{ending}"))).load()
        for ending in ("csv", "epw")
    )
    np.testing.assert_array_equal(epw.w_m2, table.w_m2)
    assert "in UTC and not in UTC+1" in epw.reading.warnings[0]
