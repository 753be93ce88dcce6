"""The NHTS reader, on made-up trips whose vehicle-days are worked out in the comments."""

import zipfile

import numpy as np
import pytest

from evcs_core.demand.vehicle_days import VehicleDays, merged
from evcs_core.errors import InputError
from evcs_flows.store import netcdf
from evcs_plugins.readers.travel.nhts import Nhts

HEADER = "HOUSEID,VEHID,VEHTYPE,DRVR_FLG,TRAVDAY,ENDTIME,VMT_MILE,WTTRDFIN"
TRIPS = [
    "9000000001,01,01,01,06,0730,10,100",  # a car on a Friday: 25 miles, home at 01:15, weight 200
    "9000000001,02,03,01,06,1745,4.5,50",  # the same household's SUV
    "9000000001,01,01,01,06,0115,15,300",
    "9000000001,01,01,02,06,0115,-1,300",  # the car's passenger
    "9000000002,01,04,01,01,0400,2,70",  # a pickup on a Sunday: 5 miles, home at 09:06
    "9000000002,01,04,01,01,0906,3,70",
    "9000000002,01,04,01,01,-9,8,70",
    "9000000002,01,04,01,01,1000,0,70",
    "9000000002,02,07,01,01,1200,30,70",  # a motorcycle
    "9000000003,97,-1,01,07,1200,30,70",  # someone else's car
]


def write(path, rows=TRIPS, header=HEADER, **how):
    path.write_text("\n".join([header, *rows]) + "\n", **how)
    return path


def assert_the_three_days(days):
    np.testing.assert_allclose(days.distance_km, [40.2336, 7.242048, 8.04672])
    np.testing.assert_allclose(days.arrival_hour, [25.25, 17.75, 9.1])
    assert days.weight.tolist() == [200, 50, 70]
    assert days.vehicle_class.tolist() == [0, 2, 3]
    assert days.weekend.tolist() == [0, 0, 1]


def test_trips_make_vehicle_days_from_four_to_four_and_every_row_is_accounted_for(tmp_path):
    days = Nhts().read(write(tmp_path / "tripv2pub.csv"))
    assert_the_three_days(days)
    assert days.trips.tolist() == [2, 1, 2]
    assert (days.reading.kept, days.reading.warnings) == (3, ())
    assert days.reading.dropped == {
        "not the driver's record": 1,
        "not a household's vehicle": 1,
        "not a car, van, SUV or pickup": 1,
        "no distance": 1,
        "no end time": 1,
    }


@pytest.mark.parametrize(
    "spell",
    [
        pytest.param(lambda name, cell: f'"{cell}"', id="quoted"),
        pytest.param(lambda name, cell: f"{float(cell):.11g}", id="without leading zeros"),
        pytest.param(lambda name, cell: str(float(cell)), id="as floats"),
        pytest.param(lambda name, cell: "" if cell[0] == "-" else cell, id="empty for no answer"),
        pytest.param(lambda name, cell: f"H{cell}" if name == "HOUSEID" else cell, id="text ids"),
        pytest.param(
            lambda name, cell: f"{cell[:2]}:{cell[2:]}" if name == "ENDTIME" and cell != "-9" else cell,
            id="times with colons",
        ),
    ],
)
def test_other_spellings_of_the_cells_give_the_same_days(tmp_path, spell):
    rows = [",".join(map(spell, HEADER.split(","), row.split(","))) for row in TRIPS]
    assert_the_three_days(Nhts().read(write(tmp_path / "trips.csv", rows)))


def test_a_european_spreadsheets_export_gives_the_same_days(tmp_path):
    rows = [row.replace(",", ";").replace(".", ",") for row in TRIPS]
    header = "Wege\n\n" + HEADER.lower().replace(",", "; ")
    assert_the_three_days(Nhts().read(write(tmp_path / "trips.csv", rows, header, encoding="utf-16")))


@pytest.mark.parametrize(
    ("trips", "others"),
    [("trippub", ["hhpub", "perpub", "vehpub"]), ("tripv2pub", ["hhv2pub", "ldtv2pub", "vehv2pub"])],
)
def test_the_trip_file_is_found_in_the_published_zip(tmp_path, trips, others):
    with zipfile.ZipFile(tmp_path / "csv.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Citation.pdf", b"%PDF-1.4\n\x00\x01\x02")
        for name in others:
            archive.writestr(f"{name}.csv", "HOUSEID,VEHID,VEHTYPE,TRAVDAY,WTHHFIN\n9000000001,01,01,06,5\n")
        archive.writestr(f"{trips}.csv", "\r\n".join([f"{HEADER},TRPMILES", *(f"{row},99" for row in TRIPS)]))
    assert_the_three_days(Nhts().read(tmp_path / "csv.zip"))


def test_a_distance_column_of_another_name_is_read_in_its_own_unit(tmp_path):
    path = write(tmp_path / "trips.csv", header=HEADER.replace("VMT_MILE", "Length (km)"))
    np.testing.assert_allclose(Nhts(columns={"vmt_mile": "Length"}).read(path).distance_km, [25, 4.5, 5])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("9000000004,01,01,01,02,1275,3,70", "row 12: '1275' in column 'ENDTIME' is not a time"),
        ("9000000004,01,01,01,02,dusk,3,70", "row 12: 'dusk' in column 'ENDTIME' is not a time"),
        ("9000000004,01,Car,01,02,1200,3,70", "row 12: 'Car' in column 'VEHTYPE' is not a number"),
        ("9000000004,1.5,01,01,02,1200,3,70", "row 12: '1.5' in column 'VEHID' is not a code"),
        ("9000000004,01,01,01,00,1200,3,70", "row 12: '00' in column 'TRAVDAY' is not a day"),
        ("9000000004,01,01,01,02,1200,3902423866,70", "row 12: .* too far for one trip"),
    ],
)
def test_a_cell_that_makes_no_sense_is_refused_by_its_row(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        Nhts().read(write(tmp_path / "trips.csv", [*TRIPS, row, *TRIPS]))


def test_ids_that_a_spreadsheet_rounded_are_refused(tmp_path):
    with pytest.raises(InputError, match="has lost digits"):
        Nhts().read(write(tmp_path / "trips.csv", ["9.00001E+09" + row[10:] for row in TRIPS]))


@pytest.mark.parametrize(
    ("rows", "header", "message"),
    [
        ([], HEADER, "no trips"),
        (TRIPS[-2:], HEADER, "no trip can be used .*pickup: 1"),
        (TRIPS, HEADER.replace("WTTRDFIN", "X"), "no column for wttrdfin"),
    ],
)
def test_a_file_without_usable_trips_is_refused_with_the_reason(tmp_path, rows, header, message):
    with pytest.raises(InputError, match=message):
        Nhts().read(write(tmp_path / "trips.csv", rows, header))


def test_a_vehicle_seen_on_two_kinds_of_day_is_warned_of(tmp_path):
    days = Nhts().read(write(tmp_path / "trips.csv", [*TRIPS, "9000000001,01,01,01,07,1200,3,70"]))
    assert "differ in vehicle type or day" in days.reading.warnings[0]


def test_files_merge_and_a_day_in_two_of_them_counts_once(tmp_path):
    parts = [TRIPS[:4], TRIPS[4:], TRIPS[1:2]]
    days = merged([Nhts().read(write(tmp_path / f"{at}.csv", rows)) for at, rows in enumerate(parts)])
    assert_the_three_days(days)
    assert (days.reading.kept, days.reading.warnings) == (3, ())
    assert days.reading.dropped["already in an earlier file"] == 1
    assert sum(days.reading.dropped.values()) + days.trips.sum() == 11


def test_a_vehicle_whose_trips_are_split_over_files_is_warned_of(tmp_path):
    parts = [TRIPS[:2], TRIPS[2:]]
    days = merged([Nhts().read(write(tmp_path / f"{at}.csv", rows)) for at, rows in enumerate(parts)])
    assert "several files: 1." in days.reading.warnings[0]


def test_vehicle_days_come_back_from_netcdf(tmp_path):
    days = Nhts().read(write(tmp_path / "trips.csv"))
    netcdf.write(netcdf.to_dataset(days), tmp_path / "fleet.nc")
    stored = netcdf.from_dataset(VehicleDays, netcdf.read(tmp_path / "fleet.nc"))
    assert_the_three_days(stored)
    assert stored.reading == days.reading
