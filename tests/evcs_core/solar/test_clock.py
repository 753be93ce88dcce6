import numpy as np
import pandas as pd
import pytest
from sunny_days import HOUR, HOURS, LATITUDE, LONGITUDE, ZONE_H, clear_sky, epw, lines, tables, w_m2

from evcs_core import InputError
from evcs_core.solar.file import IrradianceFile

PLACE = {"latitude": LATITUDE, "longitude": LONGITUDE}


@pytest.fixture
def read(tmp_path):
    def read(*texts, **options):
        paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return IrradianceFile(path=tuple(map(str, paths)), **options).load()

    return read


def table(shift_h, suffix=""):
    return "time,ghi\n" + lines(f"{{t}}{suffix},{{w}}", shift_h)


@pytest.mark.parametrize(
    ("shift_h", "said"), [(-ZONE_H, "in UTC"), (1, "an hour late"), (-1, "an hour early")]
)
def test_a_clock_that_the_sun_contradicts_is_corrected_with_a_warning(read, shift_h, said):
    sun = read(epw(shift_h))
    np.testing.assert_array_equal(sun.w_m2.ravel(), w_m2())
    assert said in sun.reading.warnings[0]


def test_local_times_that_claim_to_be_utc_are_corrected(read):
    sun = read(table(0, "Z"), time_zone="UTC+5", **PLACE)
    np.testing.assert_array_equal(sun.w_m2.ravel(), w_m2())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (epw(3), {}),
        (epw(), {"latitude": LATITUDE, "longitude": -LONGITUDE}),
        (epw(-ZONE_H), {"clock": "UTC+5"}),
        (table(8), PLACE),
    ],
    ids=["no known slip", "wrong side of Greenwich", "the user's own word", "no zone stated"],
)
def test_a_contradiction_that_cannot_be_explained_stops(read, text, options):
    with pytest.raises(InputError, match=r"(?s)the sun is highest at.*solar\.clock"):
        read(text, **options)


def test_the_check_can_be_switched_off(read):
    assert np.nanmean(read(epw(3), check_clock=False).w_m2, axis=0).argmax() == 15


def test_sun_at_night_without_a_position_stops_and_the_named_options_settle_it(read):
    with pytest.raises(InputError, match=r"(?s)shines at night.*solar\.clock=UTC solar\.time_zone"):
        read(table(-ZONE_H))
    sun = read(table(-ZONE_H), clock="UTC", time_zone="Asia/Karachi")
    np.testing.assert_array_equal(sun.w_m2.ravel(), w_m2())


def test_times_in_utc_need_a_zone_or_a_longitude(read):
    with pytest.raises(InputError, match=r"solar\.time_zone"):
        read(table(-ZONE_H, "Z"))
    # 67° east lies in the band of UTC+4.
    for text in (table(-ZONE_H, "Z"), table(-ZONE_H)):
        sun = read(text, **PLACE)
        assert sun.reading.facts["time zone"].startswith("UTC+4")
        np.testing.assert_array_equal(sun.w_m2[~np.isnan(sun.w_m2)], w_m2())
        assert np.nanmean(sun.w_m2, axis=0).argmax() == 11


def test_with_a_position_the_sun_settles_times_that_run_through_a_change_of_the_clocks(read):
    march = pd.date_range("2021-03-27", periods=72, freq="h")
    light = clear_sky(march + HOUR / 2)
    # The same sun, four hours' worth of longitude further west.
    place = {"latitude": LATITUDE, "longitude": LONGITUDE - 60, "time_zone": "Europe/Zurich"}
    text = pd.DataFrame({"time": march, "ghi": light}).to_csv(index=False)
    with pytest.raises(InputError, match=r"solar\.clock=standard"):
        read(text, time_zone="Europe/Zurich")
    np.testing.assert_array_equal(read(text, **place).w_m2.ravel(), light)


def test_cloudy_afternoons_are_not_taken_for_a_wrong_clock(read):
    cloudy = w_m2() * np.where(HOURS.hour >= 12, 0.3, 1)
    sun = read(pd.DataFrame({"time": HOURS, "ghi": cloudy}).to_csv(index=False), time_zone="UTC+5", **PLACE)
    np.testing.assert_allclose(sun.w_m2.ravel(), cloudy)


def test_long_days_in_the_polar_night_show_a_wrong_latitude(read):
    december = pd.date_range("2021-12-20", periods=72, freq="h")
    text = pd.DataFrame({"time": december, "ghi": clear_sky(december + HOUR / 2)}).to_csv(index=False)
    with pytest.raises(InputError, match=r"solar\.latitude"):
        read(text, latitude=85, longitude=LONGITUDE)


def test_nights_that_a_logger_leaves_out_are_dark_only_on_request(read):
    days = "".join(line for line in table(0).splitlines(keepends=True) if not line.endswith(",0.0\n"))
    with pytest.raises(InputError, match=r"solar\.fill_nights"):
        read(days)
    np.testing.assert_array_equal(read(days, fill_nights=True, **PLACE).w_m2.ravel(), w_m2())


def test_files_of_different_places_are_refused(read):
    with pytest.raises(InputError, match="one place"):
        read(epw(), tables()["tmy3"].replace(str(LATITUDE), "30.1"))


def test_files_of_different_formats_join(read):
    sun = read(epw(), tables()["nsrdb_utc"].replace("2021,", "2022,"))
    np.testing.assert_array_equal(sun.w_m2.ravel(), np.tile(w_m2(), 2))
