import numpy as np
import pvlib
import pytest
from scipy import stats

from evcs_core.solar.beta import HourlyBeta, fit_beta
from evcs_core.solar.irradiance import TypicalYear
from evcs_core.solar.module import PvModule


def test_the_module_gives_its_rating_at_standard_conditions_and_follows_the_single_diode_model():
    assert PvModule().kw_per_kw(np.array([1000.0, 0]), np.array([-3.0, 10])) == pytest.approx([1, 0])
    sheet = pvlib.pvsystem.retrieve_sam("CECMod")["Canadian_Solar_Inc__CS5P_220M"]
    assert PvModule() == PvModule(*sheet[["V_oc_ref", "I_sc_ref", "beta_oc", "alpha_sc", "T_NOCT"]])
    names = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]
    watts = pvlib.pvsystem.singlediode(*pvlib.pvsystem.calcparams_cec(800, sheet.T_NOCT, *sheet[names]))[
        "p_mp"
    ]
    assert PvModule().kw_per_kw(np.array(800.0), np.array(20.0)) == pytest.approx(watts / sheet.STC, rel=0.04)


def test_the_fit_recovers_a_known_beta_and_takes_night_constant_hours_and_gaps_as_ordinary():
    w_m2 = np.zeros((20_000, 24))
    w_m2[:, 12], w_m2[:, 6] = 900 * np.random.default_rng(0).beta(3, 1.5, 20_000), 40
    w_m2[::7, [6, 12]] = np.nan
    fit = fit_beta(w_m2)
    assert (fit.a[12], fit.b[12]) == pytest.approx((3, 1.5), rel=0.04)
    assert fit.days(np.random.default_rng(1).random((5, 24)))[:, [0, 6]].tolist() == [[0, 40]] * 5


def test_drawn_days_have_the_real_years_hourly_moments_and_daily_spread():
    real = TypicalYear().load().w_m2
    drawn = fit_beta(real).days(np.random.default_rng(0).random((8000, 24)))
    assert drawn.mean(axis=0) == pytest.approx(real.mean(axis=0), rel=0.02, abs=0.5)
    assert drawn.std(axis=0) == pytest.approx(real.std(axis=0), rel=0.03, abs=0.5)
    assert drawn.sum(axis=1).std() == pytest.approx(real.sum(axis=1).std(), rel=0.05)


def test_discrete_states_have_the_probabilities_that_the_beta_gives_their_intervals():
    fit = HourlyBeta(np.full(24, 2.0), np.full(24, 3.0), np.full(24, 1000.0), np.eye(24))
    states, counts = np.unique(fit.days(np.random.default_rng(0).random((2000, 24)), 5), return_counts=True)
    assert states == pytest.approx([100, 300, 500, 700, 900])
    assert counts / counts.sum() == pytest.approx(
        np.diff(stats.beta(2, 3).cdf(np.linspace(0, 1, 6))), abs=0.006
    )
