from dataclasses import replace

import numpy as np
import pytest
from studies import study_of

from evcs_core import InputError
from evcs_core.demand.background import LoadDays
from evcs_core.inputs.reading import Reading
from evcs_core.solar.irradiance import Irradiance, SolarOptions
from evcs_core.solar.module import PvModule
from evcs_core.uncertainty.days import BACKGROUND, PV, Sampling, Uncertain
from evcs_core.uncertainty.methods import History, Mean, make_scenarios

DATES = np.arange("2020-01-01", "2021-01-01", dtype="datetime64[D]")
LINEAR = SolarOptions(module=PvModule(v_oc_per_k=0, i_sc_per_k=0))


def labelled(days=366):
    """Sun and load whose values say which day of 2020 they are."""
    date, label = DATES[:days].astype(np.int64), np.tile(np.arange(1.0, days + 1)[:, None], 24)
    sun = Irradiance(Reading(), date, label.copy(), np.full(label.shape, np.nan))
    return Uncertain(None, np.zeros(0), sun, LINEAR, LoadDays(Reading(), False, date, label / 1000), 1.0, 4)


def test_history_holds_out_a_fifth_keeps_seasons_apart_and_keeps_a_days_sun_with_its_load():
    uncertain = labelled()
    uncertain.irradiance.w_m2[100, 12] = np.nan
    search, fresh = (uncertain.draw(400, Sampling(3, history=True, validation=block)) for block in (0, 1))
    seen, unseen = (set(np.round(days.values[..., 0, BACKGROUND] * 1000).ravel()) for days in (search, fresh))
    assert (len(seen), len(unseen), seen & unseen) == (search.real.sum(), fresh.real.sum(), set())
    assert (len(seen | unseen), len(unseen)) == (366, pytest.approx(366 / 5, abs=1))
    summer = DATES[np.round(search.values[2, :, 0, BACKGROUND] * 1000).astype(int) - 1]
    assert {str(date)[5:7] for date in summer} == {"06", "07", "08"}
    for days in (search, fresh):
        apart = ~np.isclose(days.values[..., PV], days.values[..., BACKGROUND])
        assert set(np.round(days.values[..., BACKGROUND][apart] * 1000)) <= {101}  # the day with a gap


def test_history_scores_each_real_day_once():
    scenarios = make_scenarios(labelled(), History(), 0)
    assert len(np.unique(scenarios.days[:, 0, BACKGROUND])) == len(scenarios.days) in (292, 293)
    assert scenarios.day_weight.sum() == pytest.approx(1)


def test_seasonal_days_have_their_own_means_and_weigh_up_to_the_years():
    scenarios = make_scenarios(labelled(), Mean(), 0)
    for channel in (BACKGROUND, PV):
        mean = scenarios.hourly_mean[:, channel]
        assert mean[24::24] * 1000 == pytest.approx([106.5, 198.5, 290], rel=0.03)
        assert mean @ scenarios.hour_weight * 1000 == pytest.approx(183.5, rel=0.02)


def test_a_short_series_stands_in_for_the_other_seasons_and_says_so():
    uncertain = labelled(33)
    assert "March to May" in uncertain.notes()[0]
    assert make_scenarios(uncertain, Mean(), 0).hourly_mean[60, PV] * 1000 == pytest.approx(17, rel=0.06)


def test_history_refuses_a_series_too_short_to_hold_days_out():
    with pytest.raises(InputError, match="too few to hold out"):
        History().check(labelled(1), 0)


def test_five_minute_steps_average_to_the_same_hours():
    uncertain = replace(labelled(), fleet=study_of().fleet, shares=np.full(2, 0.5))
    hourly, fine = (uncertain.draw(3, Sampling(0), substeps).values for substeps in (1, 12))
    assert fine.reshape(4, 3, 24, 12, -1).mean(axis=3) == pytest.approx(hourly)
