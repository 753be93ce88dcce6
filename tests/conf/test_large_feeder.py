import json

import moocore
import numpy as np
import pytest
from studies import model_of, study_of

from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans

pytestmark = pytest.mark.xdist_group("large feeder")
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
        for each in (front, upper_layer("optimizer=ga budget=5000 weight_step=1")[1])
    )
    assert ours > 1.5 * theirs


def test_the_command_plans_and_validates_180_units_and_says_what_is_made_up(evcs, tmp_path):
    done = evcs("study=large_feeder", "finalists=12", "optimizer.max_work=1e9", f"output_dir={tmp_path}")
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert [unit["kind"] for unit in summary["plan"]] == ["station"] * 90 + ["dg"] * 90
    metrics, fresh = summary["metrics"], summary["validation"]["metrics"]["energy_loss_kwh"]
    assert metrics["energy_loss_kwh"] == pytest.approx(fresh["mean"], rel=0.01)
    assert metrics["energy_loss_kwh_sd"] == pytest.approx(fresh["sd"], rel=0.1)
    assert metrics["vsi_min"] == pytest.approx(metrics["v_min_pu"] ** 4, rel=0.08)
    assert len(summary["reliability"]["stations"]) == 90 and metrics["charging_cost_loss"] > 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("land_cost is synthetic", "weightage is synthetic"):
        assert text in done.stderr and text in report
    assert "up to 12 finalists" in report and "The limits hold after" not in report
