"""The reader of charging logs, on made-up events."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

from evcs_core.errors import InputError
from evcs_plugins.readers.charging.log import ChargingLog

PLAIN = "start,end,energy_kwh\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding="utf-8")
        return ChargingLog(**options).read(path)

    return read


def starts(events):
    return np.datetime_as_string(events.start_s.astype("datetime64[s]"), "m").tolist()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("start,end,energy_kwh", "2024-03-13 22:30,2024-03-14 01:00,12.5"),
        ("Start Date,End Date,Energy (kWh)", "3/13/2024 10:30 PM,3/14/2024 1:00 AM,12.5"),
        ("Start Date,Start Time,End Date,End Time,Total kWh", "13/03/2024,22:30,14/03/2024,01:00,12.5"),
        ("Date,Start Time,End Time,Consumed(kWh)", "2024-03-13,22:30,01:00,12.5"),
        ("Date,Time,Duration,kWh", "2024-03-13,2230,2:30:00,12.5"),
        ("Arrival,Stay (min),Energy (Wh)", "2024-03-13T22:30:00,150,12500"),
        ("plug_in_time,duration_h,energy_mwh", "2024-03-13 22:30,2.5,0.0125"),
        ("created,chargeTimeHrs,kwhTotal", "2024-03-13 22:30,2.5,12.5"),
        (
            "connectionTime,disconnectTime,kWhRequested,kWhDelivered",
            "2024-03-13 22:30,2024-03-14 01:00,40,12.5",
        ),
        ("Started At,Ended At,Price per kWh,Session kWh", "2024-03-13 22:30,2024-03-14 01:00,0.3,12.5"),
        ("Start,End,Energy [kWh]", "45364.9375,45365.0416667,12.5"),
        ("Start,End Date,Duration (s),Energy [kWh]", "2024-03-13 22:30,2024-03-14,9000,12.5"),
        ("Startzeit;Endzeit;Energie (kWh)", "13.03.2024 22:30;14.03.2024 01:00;12,5"),
    ],
)
def test_vendors_spell_the_same_event_in_many_ways(read, header, row):
    events = read(f"{header}\n{row}\n")
    assert starts(events) == ["2024-03-13T22:30"]
    assert [*events.stay_h, *events.charging_h, *events.energy_kwh] == pytest.approx([2.5, 2.5, 12.5])


def test_other_headers_are_mapped_in_the_options(read):
    options = {
        "columns": {"start": "a", "duration": "b", "energy": "c"},
        "units": {"duration": "min", "energy": "Wh"},
    }
    events = read("a,b,c\n2024-03-13 22:30,90,7000\n", **options)
    assert [*events.stay_h, *events.energy_kwh] == [1.5, 7]


@pytest.mark.parametrize(
    ("header", "cell"), [("Charging Time", "1:00:00"), ("doneChargingTime", "2024-03-13 09:00")]
)
def test_charging_may_end_before_the_stay(read, header, cell):
    events = read(f"start,end,{header},kWh\n2024-03-13 08:00,2024-03-13 17:00,{cell},7\n")
    assert [*events.stay_h, *events.charging_h] == [9, 1]


def test_a_duration_outranks_an_end_that_has_no_date(read):
    assert read("start,End Time,Duration,kWh\n2024-03-13 08:00,09:00,49:00:00,7\n").stay_h.tolist() == [49]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("start,end,energy\n2024-03-13 08:00,2024-03-13 09:00,7", "+fleet.units.energy="),
        ("start,end,Energy (kW)\n2024-03-13 08:00,2024-03-13 09:00,7", "+fleet.units.energy="),
        (PLAIN + "2024-03-13 08:00,2024-03-13 09:00,7000", "a usual event takes 7,000 kWh"),
        (PLAIN + "2024-03-13 08:00,2024-03-13 09:00,lots", "row 2: 'lots'"),
        (PLAIN + "2024-03-13 08:00,2024-03-13 09:00,0", "zero energy: 1"),
        (PLAIN + "2024-03-13 08:00,2024-03-13 07:00,7", "1 of 1 events end as they start or before"),
        (PLAIN + "03/04/2024 08:00,03/04/2024 09:00,7", "fleet.day_first"),
        (PLAIN + "2024-03-13 08:00Z,2024-03-13 09:00Z,7", "fleet.time_zone"),
        (PLAIN + "2024-03-13,2024-03-14,7", "has no time of day"),
        (PLAIN + "08:00,09:00,7", "+fleet.columns.start_date="),
        (PLAIN + "2024-03-13 08:00,2024-03-13 09:00,7,5", "row 2: the row has 4 cells"),
        (PLAIN, "no events"),
        ("start,duration,kWh\n2024-03-13 08:00,60,7", "+fleet.units.duration="),
        ("start,kWh\n2024-03-13 08:00,7", "+fleet.columns.duration="),
        ("when,end,kWh\n2024-03-13 08:00,2024-03-13 09:00,7", "+fleet.columns.start="),
        (
            "start,duration,tz,kWh\n2024-03-13 08:00,1:00:00,PDT,7\n2024-03-13 08:00,1:00:00,EDT,7",
            "several time zones",
        ),
    ],
)
def test_a_log_that_leaves_doubt_is_refused_with_the_way_out(read, text, said):
    with pytest.raises(InputError) as caught:
        read(text + "\n")
    assert said in str(caught.value)


def test_rows_are_counted_by_their_first_fault(read):
    times = "2024-03-13 08:00,2024-03-13 09:00"
    rows = [f"{times},{kwh}" for kwh in ("7", "8", "9", "0", "-1", "", "error", "99999", "1,2")]
    rows += [",2024-03-13 09:00,7", "soon,2024-03-13 09:00,7", "2024-03-13 08:00,,0"]
    reading = read(PLAIN + "\n".join(rows)).reading
    assert reading.kept == 3
    reasons = "zero energy; negative energy; no energy; unreadable energy; over 5,000 kWh; no start; "
    reasons += "too many or too few cells; unreadable start; no end or duration"
    assert reading.dropped == dict.fromkeys(reasons.split("; "), 1)
    assert "Rows left out (unreadable energy): 1, from row 8." in reading.warnings


def test_energy_that_is_left_out_for_want_of_an_end_gives_a_warning(read):
    events = read(PLAIN + "2024-03-13 08:00,2024-03-13 09:00,7\n2024-03-13 10:00,,5\n")
    assert "Rows left out (no end or duration): 1, from row 3." in events.reading.warnings


def test_an_event_with_an_impossible_end_keeps_its_energy_at_the_usual_power(read):
    ends = {"2024-03-13 10:00": 14, "2024-03-13 09:00": 7, "1970-01-01 01:00": 21, "2024-03-13 08:00": 0.7}
    events = read(PLAIN + "".join(f"2024-03-13 08:00,{end},{kwh}\n" for end, kwh in ends.items()))
    assert events.charging_h == pytest.approx([2, 1, 3, 0.1])
    assert "2, from row 4. Their 21.7 kWh" in events.reading.warnings[-1]


@pytest.mark.parametrize(
    ("winter", "summer", "options"),
    [
        ("15:00+00,MST", "15:00+00,MDT", {}),
        ("15:00Z,America/Denver", "15:00Z,America/Denver", {}),
        ("08:00,America/Denver", "09:00,America/Denver", {}),
        ("08:00,MST", "09:00,MDT", {}),
        ("15:00,UTC", "09:00,MDT", {}),
        ("08:00,CST", "09:00,CDT", {}),
        ("08:00,GMT", "09:00,BST", {}),
        ("08:00,-07:00", "09:00,-06:00", {}),
        ("08:00-07:00,", "09:00-06:00,", {}),
        ("08:00,", "09:00,", {"time_zone": "Europe/London"}),
        ("07:00,", "07:00,", {"time_zone": "Europe/Zurich", "clock": "UTC"}),
        ("10:00,EST", "08:00,PDT", {"time_zone": "America/Denver"}),
    ],
)
def test_times_become_local_standard_time(read, winter, summer, options):
    rows = f"2024-01-15 {winter},1:00:00,7\n2024-07-15 {summer},1:00:00,7\n"
    events = read("start,Time Zone,duration,kWh\n" + rows, **options)
    assert starts(events) == ["2024-01-15T08:00", "2024-07-15T08:00"]


def test_a_night_in_which_the_clocks_change_has_its_true_length(read):
    nights = "2024-03-30 22:00,2024-03-31 06:00,7\n2024-10-26 22:00,2024-10-27 06:00,7\n"
    assert read(PLAIN + nights, time_zone="Europe/Berlin").stay_h.tolist() == [7, 9]
    assert read(PLAIN + "2024-10-26 22:00+02:00,2024-10-27 06:00+01:00,7\n").stay_h.tolist() == [9]


def log_of(days, hours, *, swap):
    def written(time):
        return time.replace(month=time.day, day=time.month) if swap and time.day <= 12 else time

    times = [datetime(day.year, day.month, day.day, 20) for day in days]
    return PLAIN + "".join(f"{written(time)},{written(time + timedelta(hours=hours))},7\n" for time in times)


YEAR = [date(2023, 1, 1) + timedelta(day) for day in range(365)]
SHUFFLED = np.random.default_rng(0).permutation(YEAR).tolist()


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize(
    ("days", "hours"),
    [(SHUFFLED, 8), (YEAR[::-1], 1), ([day for day in SHUFFLED if day.month in (3, 4)], 1)],
    ids=["by overnight stays", "by the order of rows", "by the calendar"],
)
def test_swapped_days_and_months_are_put_back_and_right_ones_left(read, days, hours, swap):
    events = read(log_of(days, hours, swap=swap))
    assert starts(events) == [f"{day}T20:00" for day in days]
    assert (events.stay_h == hours).all()
    assert any("changed places" in warning for warning in events.reading.warnings) == swap


def test_the_first_of_each_month_is_no_swap_unless_the_user_says_so(read):
    text = log_of([day for day in YEAR if day.day == 1], 1, swap=False)
    assert starts(read(text))[-1] == "2023-12-01T20:00"
    assert starts(read(text, swapped_dates=True))[-1] == "2023-01-12T20:00"
