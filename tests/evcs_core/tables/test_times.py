import numpy as np
import pandas as pd
import pytest

from evcs_core import InputError
from evcs_core.tables import DURATION_UNITS, Column, standard_offset_h


def times(*texts):
    return np.array(texts, dtype="datetime64[s]")


@pytest.fixture
def stamps(read):
    def stamps(cells, **options):
        return read("n;t\n" + "".join(f"1;{cell}\n" for cell in cells), "t", **options).times("t")

    return stamps


@pytest.mark.parametrize(
    "cell",
    [
        "2024-02-29T14:30",
        "2024/2/29 14:30:00.000",
        "29.02.2024 14.30",
        "2/29/24 2:30 PM",
        "29-Feb-24 14:30",
        "Thursday, February 29th, 2024 at 2:30 p.m.",
        "29 février 2024 14h30",
        "20240229:1430",
        "20240229T1430",
        "202402291430",
        "45351,6041667",
        "2024-02-29 14:30+01:00",
    ],
)
def test_a_stamp_is_read_in_any_clear_spelling(stamps, cell):
    assert stamps([cell]) == times("2024-02-29T14:30")


@pytest.mark.parametrize("cell", ["2023-02-29", "2024-01-01 25:00", "soon", "9999-12-31", "12"])
def test_a_time_that_does_not_exist_is_named_or_else_nat(read, cell):
    table = read(f"t\n2024-01-01\n{cell}\n", "t")
    with pytest.raises(InputError, match="row 3"):
        table.times("t")
    np.testing.assert_equal(table.times("t", strict=False), times("2024-01-01", "NaT"))


def test_the_whole_column_says_whether_the_day_comes_first(stamps):
    assert stamps(["01/02/2024", "13/02/2024"])[0] == times("2024-02-01")
    assert stamps(["01/02/2024", "02/13/2024"])[0] == times("2024-01-02")
    assert stamps(["01/02/2024"], day_first=True) == times("2024-02-01")
    assert stamps(["24-01-31"], date_format="%y-%m-%d") == times("2024-01-31")


@pytest.mark.parametrize("cells", [["01/02/2024"], ["13/01/2024", "01/13/2024"], ["24-01-30", "24-01-31"]])
def test_an_open_order_of_day_and_month_names_the_option(stamps, cells):
    with pytest.raises(InputError, match=r"sites\.day_first"):
        stamps(cells)


@pytest.mark.parametrize("clock", ["18:00", "6 PM", "1800", "18", "0.75", "1899-12-30 18:00:00", "180000"])
def test_date_and_time_may_stand_apart(read, clock):
    assert read(f"d,t\n2024-01-31T00:00:00,{clock}\n", "d t").times("d", "t") == times("2024-01-31T18")


def test_hour_24_is_the_next_midnight(read, stamps):
    assert stamps(["2024-02-28 24:00"]) == times("2024-02-29")
    assert read("y,m,d,h\n2024,12,31,24\n", "y m d h").times(*"ymdh") == times("2025-01-01")
    with pytest.raises(InputError, match="no such time"):
        read("y,m,d\n2023,2,29\n", "y m d").times(*"ymd")


@pytest.mark.parametrize("zone", ["America/Denver", "Europe/Dublin", "Australia/Sydney"])
@pytest.mark.parametrize("step", ["h", "30min"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_year_of_wall_clock_becomes_even_standard_time(stamps, zone, step, order):
    utc = pd.date_range("2024-03-01", "2024-11-30", freq=step, tz="UTC")[::order]
    hours = {"America/Denver": -7, "Europe/Dublin": 0, "Australia/Sydney": 10}[zone]
    expected = (utc.tz_localize(None) + pd.Timedelta(hours=hours)).to_numpy()
    np.testing.assert_equal(stamps(utc.tz_convert(zone).tz_localize(None), time_zone=zone), expected)
    assert standard_offset_h(zone, 2024) == hours


def test_a_series_that_runs_through_the_spring_gap_is_no_wall_clock(stamps):
    series = pd.date_range("2024-03-30", "2024-04-02", freq="h")
    with pytest.raises(InputError, match=r"sites\.clock"):
        stamps(series, time_zone="Europe/Berlin")
    np.testing.assert_equal(stamps(series, time_zone="Europe/Berlin", clock="standard"), series.to_numpy())


def test_mixed_offsets_give_standard_time_without_a_zone(stamps):
    cells = ["2024-01-01T12:00+01:00", "2024-07-01T12:00+02:00"]
    np.testing.assert_equal(stamps(cells), times("2024-01-01T12", "2024-07-01T11"))


@pytest.mark.parametrize("content", ["t\n2024-07-01T12:00Z", "t (UTC)\n2024-07-01 12:00", "t\n1719835200"])
def test_utc_needs_the_local_zone(read, content):
    with pytest.raises(InputError, match=r"sites\.time_zone"):
        read(content, "t").times("t")
    assert read(content, "t", time_zone="UTC+5:30").times("t", zone=1) == times("2024-07-01T17:30")
    assert read(content, "t").times("t", zone=-7) == times("2024-07-01T05")


def test_an_unknown_zone_suggests_one(stamps):
    with pytest.raises(InputError, match="Europe/Berlin'"):
        stamps(["2024-01-01"], time_zone="Berlin")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("stay", "25:30:00"),
        ("stay", "1 day, 1:30:00"),
        ("stay", "25h 30m"),
        ("stay (hh:mm)", "25:30"),
        ("Stay (min)", "1530"),
        ("stay_h", "25,5"),
    ],
)
def test_durations_are_hours(read, header, cell):
    table = read(f"n;{header}\n1;{cell}\n2;\n", {"stay": Column(units=DURATION_UNITS)})
    np.testing.assert_allclose(table.durations("stay"), [25.5, np.nan])


@pytest.mark.parametrize("cell", ["90", "1:30"])
def test_a_duration_without_a_unit_names_the_option(read, cell):
    with pytest.raises(InputError, match=r"sites\.units\.stay"):
        read(f"stay\n{cell}\n", {"stay": Column(units=DURATION_UNITS)}).durations("stay")


def test_a_table_without_rows_gives_empty_columns(read):
    table = read("a,b,c\n", "a b c")
    columns = table.times("a"), table.times("a", "b", zone="CET"), table.times(*"abc"), table.durations("a")
    assert [column.size for column in columns] == [0] * 4


@pytest.mark.parametrize(
    ("cells", "minutes"), [("0015 0005", [15, 5]), ("0045 0000", [45, 0]), ("15 05", [900, 300])]
)
def test_a_time_padded_to_four_digits_is_hours_and_minutes(read, cells, minutes):
    table = read("\n".join(["at", *cells.split()]), "at")
    assert 60 * table.hours("at") == pytest.approx(minutes)


def test_a_code_for_no_value_is_no_time_of_day(read):
    table = read("at\n14\n-9\n99\n9999\n", {"at": Column(missing=(-9, 99, 9999))})
    np.testing.assert_array_equal(table.hours("at"), [14, np.nan, np.nan, np.nan])


@pytest.mark.parametrize(
    ("cell", "dated"),
    [
        ("2024-03-13", True),
        ("45364.5", True),
        ("1710369000", True),
        ("22:30", False),
        ("2230", False),
        ("1899-12-30 22:30", False),
    ],
)
def test_dates_are_told_from_times_of_day(read, cell, dated):
    assert read(f"at,kw\n{cell},1\n,2\n", "at kw").has_dates("at") == dated
