"""From a log's events to the stations' days."""

import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import pytest
from shared_files import shared_file
from studies import model_of, solved, validated

from evcs_core.demand.charging_events import ChargingEvents
from evcs_core.demand.charging_log import ChargingLogSource
from evcs_core.errors import InputError
from evcs_core.uncertainty.draws import Draws
from evcs_flows.store import netcdf

ONE = np.ones(1)


def write(path, events):
    """Events are (hours after 1 March 2024 began, hours, kWh)."""
    rows = (f"{datetime(2024, 3, 1) + timedelta(hours=at)},{hours},{kwh}\n" for at, hours, kwh in events)
    path.write_text("start,duration_h,energy_kwh\n" + "".join(rows))
    return str(path)


@pytest.fixture
def source(tmp_path):
    return lambda events, **options: ChargingLogSource(path=write(tmp_path / "log.csv", events), **options)


def fleet_of(source):
    return source.fleet(source.load())


def draws(**how):
    return Draws(np.random.default_rng(1), **how)


def busy_month():
    """Day d has d + 1 events of 10 kWh within it: 155 kWh a day on average."""
    return [(24 * day + 6 + event / 2, 2, 10) for day in range(30) for event in range(day + 1)]


def test_a_night_passes_midnight_with_all_its_energy(source):
    day = fleet_of(source([(22.5, 4, 28)])).station_days(ONE, 1, draws())
    assert day.load_kw[0, :, 0] == pytest.approx([7, 7, 3.5, *[0] * 19, 3.5, 7])
    assert day.peak_ports.tolist() == [[1]]


def test_a_stay_of_several_days_loads_each_of_them(source):
    fleet = fleet_of(source([(18, 60, 120), (24 * 4 + 9, 1, 5)]))
    assert fleet.daily_kwh == pytest.approx([12, 48, 48, 12, 5])


def test_five_minute_steps_show_a_short_event_at_its_full_power(source):
    load_kw = fleet_of(source([(10.25, 0.25, 25)])).station_days(ONE, 1, draws(), 288).load_kw[0, :, 0]
    assert np.flatnonzero(load_kw).tolist() == [123, 124, 125]
    assert load_kw.max() == pytest.approx(100)


def test_rated_power_draws_the_energy_first_and_keeps_the_port(source):
    day = fleet_of(source([(8, 8, 22), (12, 1, 11)], power="rated", charger_kw=11)).station_days(
        ONE, 1, draws()
    )
    assert day.load_kw[0, 8:16, 0] == pytest.approx([11, 11, 0, 0, 11, 0, 0, 0])
    assert day.peak_ports.tolist() == [[2]]


def test_held_out_and_other_days_together_are_the_log_minute_by_minute(source):
    rng = np.random.default_rng(0)
    start, length = np.r_[0, rng.integers(0, 14_400, 150), 14_399], rng.integers(1, 3000, 152)
    kw, connected = np.zeros(14_400), np.zeros(14_400, int)
    for at, minutes in zip(start, length, strict=True):
        kw[np.arange(at, at + minutes) % 14_400] += 6
        connected[np.arange(at, at + minutes) % 14_400] += 1
    fleet = fleet_of(source(zip(start / 60, length / 60, length / 10, strict=True)))
    parts = [fleet.history(validation=held, seed=3) for held in (False, True)]
    assert [part.real_days for part in parts] == [8, 2]
    days = [part.station_days(ONE, part.real_days, draws(), 288) for part in parts]
    load_kw, ports = (np.concatenate(each)[..., 0] for each in zip(*days, strict=True))
    expected = kw.reshape(10, 288, 5).mean(axis=2)
    found_order, expected_order = load_kw.sum(axis=1).argsort(), expected.sum(axis=1).argsort()
    np.testing.assert_allclose(load_kw[found_order], expected[expected_order])
    assert ports[found_order].tolist() == connected.reshape(10, -1).max(axis=1)[expected_order].tolist()


def test_one_port_serves_a_vehicle_that_arrives_as_another_leaves(source):
    events = [(8 + third / 3, 1 / 3, 2) for third in range(12)]
    assert fleet_of(source(events)).station_days(ONE, 1, draws()).peak_ports.tolist() == [[1]]


@pytest.mark.parametrize("penetration", [0.5, 1, 2.5, 1000])
def test_random_days_keep_the_mean_the_spread_and_the_shares(source, penetration):
    shares = np.array([0.5, 0.3, 0.2, 0])
    fleet = fleet_of(source(busy_month(), penetration=penetration))
    kwh = fleet.station_days(shares, 20_000, draws()).load_kw.sum(axis=1) / penetration
    assert kwh.mean(axis=0) == pytest.approx(155 * shares, rel=0.02)
    # Half an event is one on half of the days, which adds a binomial variance.
    rounding = 15.5 * 100 * (penetration % 1) * (1 - penetration % 1) / penetration**2
    assert kwh.sum(axis=1).var() == pytest.approx(100 * (30**2 - 1) / 12 + rounding, rel=0.03)


def test_quasi_random_days_are_even_within_each_season(source):
    kwh = fleet_of(source(busy_month())).station_days(ONE, 256, draws(quasi=True)).load_kw.sum(axis=(1, 2))
    assert kwh.mean() == pytest.approx(155, rel=0.01)
    assert kwh.reshape(-1, 4).mean(axis=0) == pytest.approx([155] * 4, rel=0.04)


def test_memory_does_not_grow_with_events_times_days(source):
    fleet = fleet_of(source([(event / 500, 1, 7) for event in range(10_000)], penetration=10))
    fleet.station_days(ONE, 1, draws())
    tracemalloc.start()
    fleet.station_days(ONE, 1000, draws())
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 25e6  # one number for each event and day would take 80 MB


@pytest.mark.parametrize(("gap_days", "days"), [(7, 34), (None, 101)])
def test_quiet_days_count_but_a_long_gap_does_not(source, gap_days, days):
    log = source([*busy_month(), (24 * 32, 1, 5), (24 * 100, 1, 5)], gap_days=gap_days, penetration=2)
    record = log.load()
    assert log.describe(record)["kwh_per_day"] == pytest.approx(2 * 4660 / days)
    assert any("gaps in the log" in warning for warning in record.reading.warnings) == bool(gap_days)


def test_ten_days_between_events_are_no_gap_where_that_is_usual(source):
    assert fleet_of(source([(240 * turn + 9, 1, 5) for turn in range(5)])).date.size == 41


def test_files_are_pooled_and_what_overlaps_counts_once(tmp_path):
    events = busy_month()
    log = ChargingLogSource(
        path=(write(tmp_path / "a.csv", events[200:]), write(tmp_path / "b.csv", events[:300]))
    )
    record = netcdf.from_dataset(ChargingEvents, netcdf.to_dataset(log.load()))
    assert record.reading.dropped == {"already in an earlier file": 100}
    assert record.reading.facts["period"] == "2024-03-01 to 2024-03-30"
    assert log.describe(record)["kwh_per_day"] == pytest.approx(155)


def test_four_days_are_too_few_for_a_history(source):
    with pytest.raises(InputError, match="only 4"):
        fleet_of(source(busy_month()[:10])).history(validation=False, seed=0)


@pytest.mark.parametrize("method", ["mean", "pem", "pem_correlated", "monte_carlo", "history"])
def test_every_method_plans_for_the_logs_energy(tmp_path, method):
    path = write(tmp_path / "log.csv", busy_month())
    study = f"study=stations_and_pv dg.count=0 stations.count=2 uncertainty={method} "
    study += f"fleet=charging_log fleet.path={path}"
    scenarios = model_of(study).scenarios
    kwh = scenarios.day_weight @ scenarios.days[:, :, 3:].sum(axis=(1, 2))
    assert kwh == pytest.approx(155, rel=0.04)
    assert solved(study)[0].plan.kind.tolist() == ["station"] * 2
    if method == "history":
        assert validated(study).real_days == 6


@pytest.mark.parametrize(
    ("name", "records", "rows", "kwh", "period"),
    [
        ("perth_2016-2017.csv", 13_171, 13_676, 139_121.1, "2016-09-01 to 2017-08-31"),
        ("boulder_2018-2021.csv", 21_984, 24_081, 187_366.0, "2018-01-01 to 2021-03-31"),
        ("epfl_fast_charging_2022-2023.xlsx", 1_878, 1_878, 60_441.9, "2022-04-12 to 2023-07-04"),
    ],
)
def test_published_logs_read_as_they_are(name, records, rows, kwh, period):
    log = ChargingLogSource(path=str(shared_file(f"data/charging/{name}")))
    record = log.load()
    found = log.describe(record)
    assert (found["records"], found["dropped"]) == (records, rows - records)
    assert log.fleet(record).daily_kwh.sum() == pytest.approx(kwh, abs=0.05)
    assert record.reading.facts["period"] == period
    assert 8 <= found["peak_arrival_hour"] <= 18
