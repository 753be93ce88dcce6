"""Fleets made from a travel survey, and the one that ships fitted."""

import json
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
import yaml
from scipy import stats
from shared_files import shared_file

from evcs_core.demand.home_charging import FittedHomeFleet
from evcs_core.demand.survey import SurveySource
from evcs_core.demand.trips import VehicleType
from evcs_core.errors import InputError
from evcs_core.uncertainty.draws import Draws
from evcs_flows.config.building import build

TYPES = {"only": VehicleType(battery_kwh=50, range_km=250, share=1)}  # 0.2 kWh a km


@pytest.fixture
def survey(tmp_path):
    """A source of vehicle-days, each given as (km, end time, weight, VEHTYPE, TRAVDAY)."""

    def make(days, /, **options):
        rows = [f"{house},1,1," + ",".join(map(str, day)) for house, day in enumerate(days)]
        path = tmp_path / "trips.csv"
        path.write_text(
            "\n".join(["HOUSEID,VEHID,DRVR_FLG,VMT_MILE,ENDTIME,WTTRDFIN,VEHTYPE,TRAVDAY", *rows])
        )
        return SurveySource(path=str(path), units={"vmt_mile": "km"}, types=TYPES, **options)

    return make


def shipped(cls, name, **options):
    values = yaml.safe_load((files("evcs_conf") / "fleet" / f"{name}.yaml").read_text())
    del values["model"]
    return build(cls, values | options, "fleet")


def load_kw(fleet, days=1, shares=(1.0,), steps=24):
    return fleet.station_days(np.array(shares), days, Draws(np.random.default_rng(0)), steps).load_kw


@pytest.mark.parametrize("sampling", ["resample", "fit"])
def test_charging_that_passes_midnight_goes_on_in_the_morning(survey, sampling):
    # 100 km take 20 kWh, which is 25 kWh from the grid: two and a half hours from 23:00.
    source = survey(
        [(100, 2300, 1, 1, 2)], vehicles=3, charger_kw=10, charge_efficiency=0.8, sampling=sampling
    )
    np.testing.assert_allclose(
        load_kw(source.fleet(source.load()))[0, :, 0], [30, 15, *[0] * 21, 30], atol=1e-4
    )


@pytest.mark.parametrize("steps", [24, 288])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_stations_draw_the_energy_that_the_vehicles_used(survey, level, steps):
    days = [(170, time, 1, 1, 2) for time in (330, 1200, 2130, 2359)]
    source = survey(days, vehicles=50, penetration=2, charger_level=level)
    kwh = load_kw(source.fleet(source.load()), 5, (0.2, 0.3, 0.5), steps).sum(axis=(1, 2)) * 24 / steps
    np.testing.assert_allclose(kwh, 100 * 170 * 0.2 / 0.9)


def test_a_day_beyond_the_range_takes_only_the_charge_between_the_limits(survey):
    source = survey([(900, 1800, 1, 1, 2)], vehicles=1, charge_efficiency=1)
    assert load_kw(source.fleet(source.load())).sum() == pytest.approx((0.9 - 0.2) * 50)


def test_vehicle_days_are_drawn_by_weight_and_keep_their_own_arrival(survey):
    source = survey([(20, 800, 3, 1, 2), (10, 1800, 1, 1, 2)], vehicles=1000, charge_efficiency=1)
    mean_kw = load_kw(source.fleet(source.load()), 100).mean(axis=0)[:, 0]
    assert mean_kw[[8, 18]] == pytest.approx([750 * 4, 250 * 2], rel=0.02)


@pytest.mark.parametrize(
    ("options", "records", "km"),
    [
        ({}, 3, 40),
        ({"days": "weekend"}, 2, 50),
        ({"days": "weekday"}, 1, 10),
        ({"vehicle_classes": ("car", "van")}, 2, 20),
        ({"vehicle_classes": "SUV", "days": "weekend"}, 1, 60),
    ],
)
def test_the_description_is_of_the_chosen_classes_and_days(survey, options, records, km):
    source = survey([(10, 1700, 1, 1, 6), (30, 1800, 1, 1, 7), (60, 1900, 2, 3, 1)], **options)
    described = json.loads(json.dumps(source.describe(source.load()), allow_nan=False))
    assert (described["records"], described["dropped"]) == (records, 3 - records)
    assert described["mean_daily_km"] == pytest.approx(km)


def test_a_choice_that_leaves_no_vehicle_day_is_refused(survey):
    source = survey([(10, 1700, 1, 1, 2)], days="weekend")
    with pytest.raises(InputError, match="no vehicle-day"):
        source.fleet(source.load())


@pytest.mark.parametrize("sampling", ["resample", "fit"])
def test_history_holds_out_a_fifth_of_the_vehicle_days(survey, sampling):
    source = survey([(km, 1700 + km, 1, 1, 2) for km in range(1, 21)], sampling=sampling)
    fleet, uniform = source.fleet(source.load()), np.random.default_rng(0).random((2, 1, 2000))
    parts = [fleet.history(validation=validation, seed=3) for validation in (True, False)]
    held, rest = (set(part.traits(uniform)["daily_km"].round().ravel()) for part in parts)
    assert (len(held), len(rest), held | rest) == (4, 16, set(range(1, 21)))
    assert parts[0].real_days == 0


def test_a_fit_has_the_measured_correlation_unless_another_is_given(survey):
    source = survey([(km, 1700 + km, 1, 1, 2) for km in range(1, 21)], sampling="fit")
    assert source.fleet(source.load()).correlation == {"daily_km": {"arrival_hour": pytest.approx(1)}}
    fleet = replace(source, correlation={"arrival_hour": {"daily_km": -0.5}}).fleet(source.load())
    traits = fleet.traits(fleet.with_correlation(np.random.default_rng(0).random((3, 1, 20_000))))
    drawn = np.corrcoef(np.log(traits["daily_km"]), traits["arrival_hour"])[0, 1]
    assert drawn == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vehicles": -1}, "fleet.vehicles"),
        ({"charger_level": 4}, "fleet.charger_level"),
        ({"charger_kw": 0}, "fleet.charger_kw"),
        ({"soc_max": 90}, "soc_max"),
        ({"days": "monday"}, "fleet.days"),
        ({"sampling": "guess"}, "fleet.sampling"),
        ({"vehicle_classes": ("cars",)}, "Did you mean 'car'"),
        ({"vehicle_classes": ()}, "at least one"),
        ({"correlation": {"daily_km": {"arrival_hour": 0.5}}}, "fleet.sampling=fit"),
    ],
)
def test_wrong_options_are_refused_before_a_file_is_read(options, message):
    with pytest.raises(InputError, match=message):
        SurveySource(types=TYPES, **options)


def test_the_shipped_fleet_draws_the_energy_of_its_capped_lognormal():
    fleet = shipped(FittedHomeFleet, "nhts2022")
    km = stats.lognorm(1.179, scale=np.exp(3.247))
    expected = 0
    for kind in fleet.types.values():
        most = 0.7 * kind.range_km
        expected += kind.share * (km.expect(ub=most) + most * km.sf(most)) * kind.battery_kwh / kind.range_km
    assert load_kw(fleet, 2000).sum() / 2000 == pytest.approx(200 * expected / 0.9, rel=0.01)


@pytest.fixture(scope="module")
def real():
    source = shipped(SurveySource, "nhts", path=str(shared_file("data/travel/nhts2022_trips.csv")))
    return source.describe(source.load())


def test_the_2022_survey_gives_its_reference_figures(real):
    assert (real["trips"], real["records"], real["dropped"]) == (19_937, 6_898, 31_074 - 19_937)
    fit = real["fit"]
    assert (fit["log_km_mean"], fit["log_km_sd"]) == pytest.approx((3.247, 1.179), abs=5e-4)
    assert (fit["arrival_mean_hour"], fit["arrival_sd_h"]) == pytest.approx((16.60, 3.87), abs=5e-3)
    assert real["mean_daily_km"] == pytest.approx(50.73, abs=5e-3)


def test_the_shipped_fleet_is_the_fit_of_the_2022_survey(real):
    fleet, fit = shipped(FittedHomeFleet, "nhts2022"), real["fit"]
    km, arrival = fleet.daily_km, fleet.arrival_hour
    assert (km.log_mean, km.log_sd) == (round(fit["log_km_mean"], 3), round(fit["log_km_sd"], 3))
    assert (arrival.mean, arrival.sd) == (round(fit["arrival_mean_hour"], 2), round(fit["arrival_sd_h"], 2))
    assert fleet.correlation == {"daily_km": {"arrival_hour": round(fit["correlation"], 3)}}
