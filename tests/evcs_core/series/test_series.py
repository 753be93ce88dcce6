"""Through files of load, which add nothing to a series' handling of time."""

import numpy as np
import pandas as pd
import pytest

from evcs_core import InputError
from evcs_core.demand.load_file import LoadFile

HOUR = pd.Timedelta(hours=1)


@pytest.fixture
def read(tmp_path):
    def read(*tables, **options):
        paths = [tmp_path / f"{at}.csv" for at in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            pd.DataFrame(table).to_csv(path, index=False)
        return LoadFile(path=tuple(map(str, paths)), nominal=1, **options).load()

    return read


def noise(count):
    return np.random.default_rng(0).integers(50, 100, count).astype(float)


def dates(load):
    return load.date.astype("datetime64[D]").astype(str).tolist()


@pytest.mark.parametrize("minutes", [1, 10, 45, 60, 90, 180])
@pytest.mark.parametrize(("stamp", "part"), [("start", 0), ("middle", 0.5), ("end", 1)])
def test_any_step_and_stamp_gives_the_means_of_the_minutes(read, minutes, stamp, part):
    values = noise(3 * 1440 // minutes)
    times = (
        pd.date_range("2020-02-28", periods=values.size, freq=f"{minutes}min") + part * minutes * HOUR / 60
    )
    load = read({"time": times, "load": values}, stamp=stamp)
    np.testing.assert_allclose(load.factor, values.repeat(minutes).reshape(3, 24, 60).mean(axis=2))
    assert dates(load) == ["2020-02-28", "2020-02-29", "2020-03-01"]
    assert load.reading.kept == values.size


def test_energy_is_kept_when_the_step_changes_and_across_a_half_hour_zone(read):
    times = pd.date_range("2021-01-01", periods=24, freq="h").append(
        pd.date_range("2021-01-02", periods=96, freq="15min")
    )
    np.testing.assert_allclose(read({"time": times, "kWh": [8] * 24 + [2] * 96}).factor, 8)
    values = noise(72)
    load = read(
        {"time": pd.date_range("2021-01-01", periods=72, freq="h", tz="UTC"), "load": values},
        time_zone="Asia/Kolkata",
        stamp="start",
    )
    np.testing.assert_allclose(load.factor.ravel()[6:77], (values[:-1] + values[1:]) / 2)
    assert np.isfinite(load.factor).sum() == 72


def test_a_logger_that_drifts_by_seconds_fills_every_hour(read):
    drift = pd.to_timedelta(np.random.default_rng(1).integers(-5, 6, 72), "s")
    load = read({"time": pd.date_range("2021-01-01", periods=72, freq="h") + drift, "load": noise(72)})
    np.testing.assert_allclose(load.factor.ravel(), noise(72))


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "America/Denver", "Australia/Sydney"])
@pytest.mark.parametrize(
    ("named", "stamps"),
    [(True, "starts"), (False, "starts"), (True, "ends"), (False, "ends"), (False, "quarters")],
)
def test_a_wall_clock_with_summer_time_gives_the_days_of_standard_time(read, zone, named, stamps):
    per_hour = 4 if stamps == "quarters" else 1
    standard = pd.date_range("2021-03-01", "2021-11-10", freq=HOUR / per_hour, inclusive="left")
    offset = min(pd.Timestamp(f"2021-{month}-15", tz=zone).utcoffset() for month in (1, 7))
    wall = (standard - offset).tz_localize("UTC").tz_convert(zone).tz_localize(None)
    values = noise(standard.size)
    table = {"time": wall, "load": values}
    if stamps == "ends":
        table = {"date": wall.date, "hour ending": wall.hour + 1, "load": values}
    load = read(table, time_zone=zone if named else None)
    np.testing.assert_allclose(load.factor, values.reshape(-1, 24, per_hour).mean(axis=2))
    assert not load.reading.dropped


@pytest.mark.parametrize("per_hour", [1, 2])
def test_a_markets_numbered_periods_run_on_through_short_and_long_days(read, per_hour):
    local = pd.date_range(
        "2021-03-01", "2021-11-10", freq=HOUR / per_hour, inclusive="left", tz="Europe/London"
    )
    table = pd.DataFrame({"date": local.date, "load": noise(local.size)})
    table["period"] = table.groupby("date").cumcount() + 1
    np.testing.assert_allclose(read(table).factor, noise(local.size).reshape(-1, 24, per_hour).mean(axis=2))


def test_gaps_and_repeats_are_counted_and_the_rows_order_is_of_no_account(read):
    table = pd.DataFrame({"time": pd.date_range("2021-01-01", periods=288, freq="15min"), "load": noise(288)})
    table.loc[[8, 9, 10], "load"] = np.nan
    table = pd.concat([table.drop(range(100, 104)), table[200:205]]).sample(frac=1, random_state=0)
    load = read(table)
    assert np.argwhere(np.isnan(load.factor)).tolist() == [[0, 2], [1, 1]]
    assert load.reading.dropped == {"no value": 3, "repeated time": 5, "in an hour that is mostly a gap": 1}
    assert load.reading.kept == 280
    assert load.reading.facts["gaps"] == "2 of 72 hours have no value"


def test_two_series_under_one_another_are_refused(read):
    with pytest.raises(InputError, match="row 50: this row has the time of an earlier one"):
        read({"time": np.tile(pd.date_range("2021-01-01", periods=48, freq="h"), 2), "load": noise(96)})


def test_where_files_overlap_the_first_wins_and_the_second_fills_its_gaps(read):
    times = pd.date_range("2021-01-01", periods=72, freq="h")
    first = {"time": times[:48], "load": np.where(np.arange(48) == 30, np.nan, 1)}
    load = read(first, {"time": times[24:], "load": 2})
    assert load.factor.ravel().tolist() == [1] * 30 + [2] + [1] * 17 + [2] * 24
    assert load.reading.dropped == {"no value": 1, "hour already read": 23}
    assert "different values: 23" in load.reading.warnings[0]


def test_months_of_different_years_make_one_whole_year_in_any_zone(read):
    year = pd.date_range("2001-01-01", periods=8760, freq="h")
    times = [time.replace(year=2010 + time.month * 5 % 7) for time in year]
    load = read({"time": times, "load": noise(8760)}, clock="UTC", time_zone="UTC+9")
    np.testing.assert_array_equal(load.factor.ravel(), np.roll(noise(8760), 9))
    assert dates(load)[::364] == ["2001-01-01", "2001-12-31"]
