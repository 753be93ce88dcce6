from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats
from studies import model_of, study_of

from evcs_core.demand.fleet import BlockFleet
from evcs_core.demand.ports import Ports
from evcs_core.demand.sessions import Sessions, VehicleFleet
from evcs_core.uncertainty.draws import Draws


@dataclass(frozen=True, kw_only=True)
class Timetable(VehicleFleet):
    inputs = ()
    rows: tuple

    def sessions(self, uniform):
        return Sessions(*(np.tile(column, (uniform.shape[1], 1)) for column in np.array(self.rows, float).T))


def days_of(rows, shares=(1.0,), days=1, steps=24):
    fleet = Timetable(rows=tuple(rows), vehicles=len(rows), charger_kw=10)
    return fleet.station_days(np.array(shares), days, Draws(np.random.default_rng(0)), steps)


def test_an_hours_load_is_the_energy_drawn_in_it_across_midnight_too():
    load = days_of([(23.5, 1.75, 10), (12.25, 0.25, -8)]).load_kw[0, :, 0]
    assert {hour: kw for hour, kw in enumerate(load) if kw} == {23: 5, 0: 10, 1: 2.5, 12: -2}


@pytest.mark.parametrize("seed", range(5))
def test_energy_is_conserved_and_peak_occupancy_matches_a_count_at_every_arrival(seed):
    rng = np.random.default_rng(seed)
    start, hours, kw = rng.uniform(0, 24, 40), rng.exponential(9, 40), rng.uniform(-8, 19, 40)
    for steps in (24, 288):
        days = days_of(list(zip(start, hours, kw, strict=True)), steps=steps)
        assert days.load_kw.sum() * 24 / steps == pytest.approx((hours * kw).sum())
        since = (start[:, None] - start) % 24
        assert days.peak_ports[0, 0] == np.ceil((hours - since) / 24).clip(0).sum(axis=1).max()


def test_stations_get_whole_vehicles_and_their_share_on_average():
    days = days_of([(3, 1, 1)] * 10, shares=(0.25, 0.75), days=4000)
    assert set(days.peak_ports[:, 0]) == {2, 3}
    assert (days.peak_ports.sum(axis=1) == 10).all()
    assert days.load_kw[:, 3].mean(axis=0) == pytest.approx([2.5, 7.5], abs=0.03)


def test_ports_serve_the_peak_of_the_stated_share_of_days():
    fleet, peaks = model_of().scenarios, np.c_[np.arange(1, 101), np.zeros(100, int)]
    share, need = Ports().curve(study_of().fleet, np.array([0.9, 0.1]), peaks, None)
    assert replace(fleet, port_share=share, port_need=need).ports_for(np.array([0.9, 0.1])).tolist() == [
        95,
        1,
    ]


def test_a_block_may_pass_midnight():
    fleet = BlockFleet(station_kw=100, start_hour=23.5, hours=2, charger_kw=19, penetration=0.5)
    days = fleet.station_days(np.full(2, 0.5), 1, Draws(np.random.default_rng(0)))
    assert days.load_kw[0, [23, 0, 1, 2], 0].tolist() == [25, 50, 25, 0]
    assert days.peak_ports.tolist() == [[3, 3]]


def test_the_papers_fleet_discharges_14_percent_and_keeps_the_state_of_charge_within_limits():
    fleet = study_of().fleet
    uniform = np.random.default_rng(0).random((5, 1, 100_000))
    sessions = fleet.sessions(uniform)
    assert np.mean(sessions.kw < 0) == pytest.approx(0.14, abs=0.006)
    assert stats.kstest(sessions.start_h[0], stats.truncnorm(-2, 2.75, 12, 4).cdf).pvalue > 0.01
    stored_kwh = sessions.hours * sessions.kw * np.where(sessions.kw > 0, 0.95, 1 / 0.8)
    leaving = fleet.arrival_soc.quantile(uniform[1]) + stored_kwh / fleet.batteries(uniform[4])[0]
    assert (leaving.min(), leaving.max()) == pytest.approx((0.25, 0.90), abs=1e-3)
    without_v2g = replace(fleet, discharge_kw=0).sessions(uniform)
    assert (without_v2g.hours * without_v2g.kw).min() == 0
