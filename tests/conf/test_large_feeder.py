import moocore
import numpy as np
import pytest
from studies import model_of, study_of

from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans

MEAN_DAY = "study=large_feeder uncertainty=mean uncertainty.days=200 uncertainty.stress_days=1"


def upper_layer(more=""):
    study = study_of(f"{MEAN_DAY} {more}")
    landscape = study.landscape(model_of(MEAN_DAY), "upper", Plans.nothing())
    return landscape, search_layer(landscape, study.search, "upper")


def test_the_front_reaches_each_zones_best_site_and_far_outdoes_a_black_box():
    landscape, front = upper_layer()
    where, sites = landscape.space.assets[0].candidates, landscape.model.sites
    zones = [where.site[where.group == zone] for zone in range(90)]
    assert front.value[:, 2].max() == pytest.approx(sum(sites.weightage[zone].max() for zone in zones))
    assert front.value[:, 3].min() == sum(sites.land_cost[zone].min() for zone in zones)
    ours, theirs = (
        moocore.hypervolume((each.value - front.best) / (front.worst - front.best), ref=np.full(4, 1.1))
        for each in (front, upper_layer("optimizer=ga budget=2500 weight_step=1")[1])
    )
    assert ours > 1.5 * theirs
