import numpy as np
import pytest
from studies import solved, study_of

from evcs_core.demand.fleet import Arrivals
from evcs_core.demand.queueing import BusyHour, simulate_late

BUSY = BusyHour(0, 12, 0.5)


def test_12_arrivals_an_hour_of_30_minutes_need_10_ports():
    assert 100 * BUSY.late(1, [9, 10], 1 / 6) == pytest.approx([7.21, 2.67], abs=0.005)
    assert np.searchsorted(BUSY.greatest_shares(1 / 6, 0.05), 1) == 10
    assert BUSY.late([1, 1, 0], [6, 2, 1], 1 / 6) == pytest.approx([1, 1, 0])


def test_the_simulation_of_a_steady_markov_queue_gives_erlangs_figure():
    rng = np.random.default_rng(0)
    sample = Arrivals(1, np.cumsum(rng.exponential(1 / 24, 2_000_000)), rng.exponential(0.5, 2_000_000))
    late, come = simulate_late(sample, np.full(2, 0.5), np.array([9, 10]), 1 / 6, rng).sum(axis=2)
    assert late / come == pytest.approx([0.0721, 0.0267], rel=0.05)


def test_the_rule_sizes_a_station_that_its_simulated_drivers_confirm():
    hourly = ",".join(["0.04"] * 24)
    overrides = (
        f"study=stations_and_pv dg.count=0 uncertainty=mean fleet=probability fleet.hourly=[{hourly}] "
    )
    overrides += "fleet.vehicles=900 fleet.charger_kw=11 ports.rule=waiting"
    study, plan = study_of(overrides), solved(overrides)[0].plan
    waiting = study.ports.waiting(study.fleet, plan.share[0], plan.ports[0], 0)
    assert plan.ports[0].tolist() == waiting.ports_for_target.tolist() == [10] * 3
    assert waiting.late_by_erlang == pytest.approx(0.0267, abs=5e-5)
    assert 0 < waiting.late_all_day.max() < 0.0267  # charges of equal length queue less than Erlang's


def test_a_logs_visits_are_its_own_events_times_the_penetration(tmp_path):
    rows = [
        f"2024-03-{day:02} 09:{minute}:00,2024-03-{day:02} 10:{minute}:00,7"
        for day in range(1, 29)
        for minute in (10, 20)
    ]
    (tmp_path / "log.csv").write_text("\n".join(["start,end,energy_kwh", *rows]))
    for penetration, late in ((1, 0.5), (2, 0.75)):
        study = study_of(
            f"fleet=charging_log fleet.path={tmp_path / 'log.csv'} fleet.penetration={penetration}"
        )
        waiting = study.ports.waiting(study.fleet.fleet(study.fleet.load()), np.ones(1), np.ones(1, int), 0)
        assert (waiting.busy_hour, waiting.arrivals[0], waiting.late_all_day[0]) == (9, 2 * penetration, late)
