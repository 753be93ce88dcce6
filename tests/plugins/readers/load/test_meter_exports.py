"""Load as meters, utilities and grid operators export it. Every file holds `LOAD`, which peaks at 19:00."""

import numpy as np
import pandas as pd
import pytest

from evcs_core import InputError
from evcs_core.demand.load_file import LoadFile
from evcs_core.results.description import describe_load

HOUR = pd.Timedelta(hours=1)
TIMES = pd.date_range("2025-01-13", periods=96, freq="h")
LOAD = np.where(TIMES.hour == 19, 1.0, 0.3)
SUN = np.round(2 * np.sin((TIMES.hour.to_numpy() - 7) * np.pi / 10).clip(0) * (abs(TIMES.hour - 12) < 5), 3)
GAS = np.where(TIMES.hour == 9, 1.1, 0.1)
NIGHT = TIMES.hour < 7
LOW, HIGH = LOAD * NIGHT, LOAD * ~NIGHT


@pytest.fixture
def read(tmp_path):
    def read(table, /, *, header=True, sep=",", **options):
        pd.DataFrame(table).to_csv(tmp_path / "load.csv", index=False, header=header, sep=sep)
        return LoadFile(path=str(tmp_path / "load.csv"), **options).load()

    return read


def assert_is_the_load(load):
    np.testing.assert_allclose(load.factor, LOAD.reshape(4, 24))
    assert str(load.date.astype("datetime64[D]")[0]) == "2025-01-13"
    figures = describe_load(load, 1.0)
    assert (figures["peak_hour"], figures["mean_factor"]) == (19, pytest.approx(0.3292, abs=1e-4))


def said(load):
    return " ".join(load.reading.warnings)


def steps(minutes):
    """The starts, the ends and the load of shorter steps."""
    starts = pd.date_range(TIMES[0], periods=96 * 60 // minutes, freq=f"{minutes}min")
    return starts, starts + minutes * HOUR / 60, LOAD.repeat(60 // minutes)


@pytest.mark.parametrize(
    ("columns", "unused"),
    [
        ({"Electricity, low tariff": LOW, "Electricity, normal tariff": HIGH, "Gas": GAS}, "Gas"),
        ({"Aardgas": GAS, "Stroom dal": LOW, "Stroom normaal tarief": HIGH}, "Aardgas"),
        ({"HT (kWh)": HIGH, "NT (kWh)": LOW, "Gasverbrauch (kWh)": GAS}, "Gasverbrauch (kWh)"),
        ({"Day (kWh)": HIGH, "Night (kWh)": LOW, "Water": GAS}, "Water"),
        (
            {"Usage peak": np.where(NIGHT, np.nan, LOAD), "Usage off peak": np.where(NIGHT, LOAD, np.nan)},
            None,
        ),
        ({"Gas consumption (kWh)": GAS, "Electricity consumption (kWh)": LOAD}, "Gas consumption (kWh)"),
        ({"Usage (m³)": GAS, "Usage (kWh)": LOAD}, "Usage (m³)"),
        ({"Energy Produced (Wh)": SUN, "Energy Consumed (Wh)": LOAD}, "Energy Produced (Wh)"),
        ({"Consommation (W)": LOAD, "Production (W)": SUN}, "Production (W)"),
        ({"Einspeisung kWh": SUN, "Netzbezug kWh": LOAD}, "Einspeisung kWh"),
        ({"Energia immessa (kWh)": SUN, "Energia prelevata (kWh)": LOAD}, "Energia immessa (kWh)"),
        ({"Consumo_kWh": LOAD, "Generación_kWh": SUN}, "Generación_kWh"),
        ({"Levering": LOAD, "Teruglevering": SUN}, "Teruglevering"),
        ({"1-1:1.29.0": LOAD, "1-1:2.29.0": SUN}, "1-1:2.29.0"),
        ({"A+ (kWh)": LOAD, "A- (kWh)": SUN}, "A- (kWh)"),
        ({"Consumed (Wh)": LOAD, "Imported from Grid (Wh)": (LOAD - SUN).clip(0)}, "Imported from Grid (Wh)"),
        ({"Tariff (p/kWh)": GAS, "kWh": LOAD}, "Tariff (p/kWh)"),
        ({"Row": range(96), "Elm Street": LOAD, "Quality": "good"}, "Quality"),
    ],
)
def test_the_load_is_what_the_headers_say_it_is_and_the_other_columns_are_named(read, columns, unused):
    assert_is_the_load(load := read({"Hour start": TIMES} | columns))
    assert repr(unused) in load.reading.warnings[-1] if unused else "not used" not in said(load)


@pytest.mark.parametrize(
    "columns",
    [
        {"Low tariff": LOW, "Normal tariff": HIGH, "Kaasu": GAS},
        {"Temperature": GAS, "Occupancy": LOAD},
        {"Pobór (kWh)": LOAD, "Oddanie (kWh)": SUN},
        {"Consumption (kWh)": LOAD, "Tuotanto (kWh)": LOAD + SUN},
        {"Energy delivered (kWh)": LOAD, "Energy received (kWh)": GAS},
        {"Load (kW)": LOAD, "Load of pumps (kW)": LOAD / 2 + GAS / 100},
        {"Strom Bezug": LOAD, "Strom Lieferung": SUN},
        {"Electricity bought": LOAD, "Electricity supplied": SUN},
        {"Electricity demand": LOAD, "Biomass demand": GAS},
        {"Low tariff": LOW, "Normal tariff": HIGH, "Kaasu (kWh)": GAS},
        {"Gas (kWh)": GAS},
        {"Production (kWh)": SUN},
    ],
)
def test_without_evidence_for_a_column_it_stops_and_the_option_settles_it(read, columns):
    with pytest.raises(InputError, match=r"load\.series"):
        read({"time": TIMES} | columns)
    load = read({"time": TIMES} | columns, series="#2", nominal=1)
    np.testing.assert_allclose(load.factor.ravel(), next(iter(columns.values())))


def long_table(registers, minutes=15, headers=("Register", "Volume", "Unit"), by_register=False):
    starts, ends, _ = steps(minutes)
    times = {
        "From (date)": starts.strftime("%d/%m/%Y"),
        "From (time)": starts.strftime("%H:%M:%S"),
        "Until (date)": ends.strftime("%d/%m/%Y"),
        "Until (time)": ends.strftime("%H:%M:%S"),
    }
    parts = [
        pd.DataFrame(times | dict(zip(headers, (name, values.repeat(60 // minutes), unit), strict=True)))
        for name, (values, unit) in registers.items()
    ]
    table = pd.concat(parts).dropna()
    return table if by_register else table.sort_index(kind="stable")


@pytest.mark.parametrize("by_register", [False, True])
@pytest.mark.parametrize(
    ("registers", "minutes"),
    [
        ({"Offtake": (LOAD, "kWh"), "Injection": (0 * SUN, "kWh")}, 15),
        ({"Einspeisung": (SUN, "kWh"), "Bezug": (LOAD, "kWh")}, 30),
        ({"2.8.0": (SUN, "Wh"), "1.8.0": (LOAD, "Wh")}, 60),
        ({"Q": (GAS, "kvarh"), "E": (LOAD, "kWh")}, 60),
        (
            {
                "Afname Nacht": (np.where(NIGHT, LOAD, np.nan), "kWh"),
                "Afname Dag": (np.where(NIGHT, np.nan, LOAD), "kWh"),
                "Injectie Dag": (np.where(NIGHT, np.nan, SUN), "kWh"),
            },
            15,
        ),
    ],
)
def test_a_row_for_each_register_gives_the_register_of_the_load(read, registers, minutes, by_register):
    assert_is_the_load(load := read(long_table(registers, minutes, by_register=by_register)))
    assert "Registers that are not used" in said(load)
    assert "Columns" not in said(load)
    assert "in each step" in load.reading.facts["units"]


def test_a_table_whose_only_register_is_generation_is_not_taken_for_load(read):
    with pytest.raises(InputError, match="'Injection', does not look like electric load"):
        read(long_table({"Injection": (SUN, "kWh")}))


@pytest.mark.parametrize("meters", [("North", "South"), (101, 102)])
def test_rows_of_several_meters_are_chosen_or_added_by_name(read, meters):
    table = pd.concat(
        pd.DataFrame({"meter": meter, "time": TIMES, "kW": values})
        for meter, values in zip(meters, (LOAD, GAS), strict=True)
    )
    with pytest.raises(InputError, match=rf"(?s)'{meters[0]}', '{meters[1]}'.*load\.series"):
        read(table)
    assert_is_the_load(read(table, series=str(meters[0])))
    both = read(table, series=tuple(map(str, meters)), nominal=1)
    np.testing.assert_allclose(both.factor.ravel(), LOAD + GAS)
    with pytest.raises(InputError, match="no column 'Zzz'"):
        read(table, series="Zzz")


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize(
    "columns",
    [
        lambda start, end: {"from": start, "to": end},
        lambda start, end: {"Lezing": start.strftime("%d-%m-%Y %H:%M")},
        lambda start, end: {"Jour": start.date, "Plage": start.strftime("%Hh%M - ") + end.strftime("%Hh%M")},
        lambda start, end: {"Bis": end, "Von": start},
        lambda start, end: {"Alku": start, "Loppu": end - pd.Timedelta(seconds=1)},
        lambda start, end: {"Dag": start.date, "Van": start.strftime("%H:%M"), "Tot": end.strftime("%H:%M")},
        lambda start, end: {"a": start.date, "b": start.time, "c": end.date, "d": end.time},
        lambda start, end: {"Päivä": start.strftime("%d.%m.%Y"), "Kello": start.strftime("%H:%M")},
        lambda start, end: {"MTU": start.strftime("%d.%m.%Y %H:%M - ") + end.strftime("%d.%m.%Y %H:%M")},
        lambda start, end: {"Period": start.strftime("%Y-%m-%d %H:%M–") + end.strftime("%H:%M")},
        lambda start, end: {"time": start.strftime("%Y-%m-%d %H:%M-") + end.strftime("%H:%M")},
        lambda start, end: {
            "time": start.strftime("%Y-%m-%dT%H:%M-03:00/") + end.strftime("%Y-%m-%dT%H:%M-03:00")
        },
        lambda start, end: {"Fecha": start.date, "Hora": start.strftime("%H:%M-") + end.strftime("%H:%M")},
        lambda start, end: {
            "Date": start.date,
            "Interval": start.strftime("%I:%M %p to ") + end.strftime("%I:%M %p"),
        },
    ],
)
def test_intervals_may_be_given_by_both_ends_under_any_headers_or_none(read, columns, header, minutes):
    starts, ends, values = steps(minutes)
    assert_is_the_load(load := read(columns(starts, ends) | {"load": values}, header=header))
    assert "not used" not in said(load)


def test_both_ends_may_be_a_spreadsheets_days_or_whole_hours_or_stand_over_a_row_of_units(read):
    days = 45_670 + np.arange(96) / 24
    assert_is_the_load(read({"From": days, "To": days + 1 / 24, "load": LOAD}))
    assert_is_the_load(read({"Date": TIMES.date, "From": TIMES.hour, "To": TIMES.hour + 1, "load": LOAD}))
    assert_is_the_load(read({"Alku": ["", *TIMES], "Loppu": ["", *(TIMES + HOUR)], "Teho": ["kW", *LOAD]}))


def test_a_shapes_hours_may_be_intervals(read):
    load = read({"hour": [f"{hour}-{hour + 1}" for hour in range(24)], "load": LOAD[:24]})
    np.testing.assert_allclose(load.factor[0], LOAD[:24])


def test_an_offset_west_of_greenwich_and_a_second_clock_are_no_ends_of_intervals(read):
    assert_is_the_load(read({"time": TIMES.strftime("%Y-%m-%d %H:%M-05:00"), "load": LOAD}))
    assert_is_the_load(read({"utc_timestamp": TIMES - HOUR, "local_time": TIMES, "load": LOAD}))


def test_a_column_of_ends_alone_is_known_by_its_header(read):
    for header in ("Date de fin", "Bis", "Valid to"):
        load = read({header: (TIMES + HOUR)[3:-1], "load": LOAD[3:-1]})
        np.testing.assert_allclose(load.factor.ravel()[3:-1], LOAD[3:-1])


def test_the_actual_load_is_read_from_a_table_as_entso_e_writes_it(read):
    stamps = TIMES.strftime("%d.%m.%Y %H:%M - ") + (TIMES + HOUR).strftime("%d.%m.%Y %H:%M")
    columns = {"Day-ahead Total Load Forecast [MW]": 900, "Actual Total Load [MW]": 1000 * LOAD}
    assert_is_the_load(read({"Time (CET/CEST)": stamps} | columns))


@pytest.mark.parametrize(
    ("remark", "zone"), [("CET/CEST", "Europe/Paris"), ("CET", "Europe/Paris"), ("EET/EEST", "Europe/Athens")]
)
@pytest.mark.parametrize("first", ["2024-03-29", "2024-10-25"])
def test_a_header_that_names_a_wall_clock_has_its_summer_time_taken_out(read, remark, zone, first):
    standard = pd.date_range(first, periods=96, freq="h")
    wall = (standard - pd.Timestamp("2024-01-01", tz=zone).utcoffset()).tz_localize("UTC").tz_convert(zone)
    table = pd.DataFrame({"start": wall.tz_localize(None), "load": LOAD})
    for at in np.flatnonzero(table.start.diff() == 2 * HOUR):  # an empty row for the hour that is skipped
        table.loc[at - 0.5] = table.start[at] - HOUR, np.nan
    start = table.sort_index().start.dt
    stamps = start.strftime("%d.%m.%Y %H:%M - ") + (table.sort_index().start + HOUR).dt.strftime(
        "%d.%m.%Y %H:%M"
    )
    load = read({f"Time ({remark})": stamps, "load": table.sort_index().load})
    np.testing.assert_allclose(load.factor, LOAD.reshape(4, 24))


@pytest.mark.parametrize("minutes", [30, 60])
@pytest.mark.parametrize(
    ("zone", "first", "days"),
    [
        ("Europe/Lisbon", "2024-10-20", 14),
        ("Europe/Lisbon", "2024-03-25", 14),
        ("America/Chicago", "2024-07-01", 4),
        ("Australia/Sydney", "2024-04-01", 14),
    ],
)
def test_stamps_are_known_for_ends_as_they_are_written_also_in_summer(read, zone, first, days, minutes):
    last = pd.Timestamp(first) + pd.Timedelta(days=days)
    starts = pd.date_range(first, last, freq=f"{minutes}min", tz=zone, inclusive="left")
    offset = min(pd.Timestamp(f"2024-{month}-15", tz=zone).utcoffset() for month in (1, 7))
    values = np.where((starts.tz_convert(None) + offset).hour == 19, 1.0, 0.3)
    load = read(
        {"time": (starts + minutes * HOUR / 60).tz_localize(None), "load (kW)": values}, time_zone=zone
    )
    np.testing.assert_allclose(np.nanmean(load.factor, axis=0), LOAD[:24])
    assert "ends of their intervals" in said(load)


@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize("layout", ["stamp", "date and time", "newest first"])
def test_midnight_under_the_date_that_it_closes_is_hour_24(read, minutes, layout):
    starts, ends, values = steps(minutes)
    dates, times = starts.strftime("%d/%m/%Y"), ends.strftime("%H:%M")
    columns = {"date": dates, "time": times} if layout == "date and time" else {"date": dates + " " + times}
    table = pd.DataFrame(columns | {"Usage_kWh": values})
    assert_is_the_load(load := read(table[::-1] if layout == "newest first" else table))
    assert "taken for 24:00: 4" in said(load)


@pytest.mark.parametrize(
    "error", ["#DIV/0!", "#N/A", "#WERT!", "#¡VALOR!", "#NAME?", "#NV", "Err:502", "#####"]
)
def test_a_spreadsheets_error_is_a_gap_that_is_counted_and_named(read, error):
    values = LOAD.astype(object)
    values[[0, 30]] = error
    load = read({"time": TIMES, "load (kW)": values, "price": error})
    assert np.argwhere(np.isnan(load.factor)).tolist() == [[0, 0], [1, 6]]
    assert load.reading.dropped == {"no value": 2}
    assert f"taken for gaps: 2 (first '{error}' in row 2, column 'load (kW)')" in said(load)


def test_units_may_stand_in_the_cells_or_in_a_column(read):
    in_cells = [f"{kw:g} kW" if kw >= 1 else f"{1000 * kw:g} W" for kw in LOAD]
    beside = {"value": np.where(LOAD < 1, 1000 * LOAD, LOAD), "Unit": np.where(LOAD < 1, "W", "kW")}
    for columns in ({"load": in_cells}, beside):
        assert_is_the_load(read({"time": TIMES} | columns, nominal=1))


def test_rows_without_times_of_day_are_not_said_to_be_a_day_apart(read):
    with pytest.raises(InputError, match=r"(?s)many rows share each date.*load\.columns\.time"):
        read({"date": TIMES.date, "load": LOAD})
