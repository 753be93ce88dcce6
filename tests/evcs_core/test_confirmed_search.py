from studies import model_of, solved, study_of, validated

from evcs_core.limits.risk import limit_report
from evcs_core.results.verdict import verdict
from evcs_core.search.layer import search_layer
from evcs_core.siting.plans import Plans

# Land is cheap at bus 12, where one vehicle more pulls the weakest bus down by 0.0013 p.u.
WORDS = (
    "study=stations_and_pv dg.count=0 network=case33mg stations.shares=chosen stations.one_per_zone=false "
    "stations.buses=[3,12,19,23] layers.upper.objectives=[land_cost,energy_loss_kwh] "
    "sites.synthetic.land_cost=[1,100] limits.resolution=five_minute limits.v_min=0.9023 "
    "uncertainty.days=300 uncertainty.stress_days=300 optimizer=de budget=300"
)


def test_a_small_station_whose_peaks_the_search_missed_is_moved():
    study, model = study_of(WORDS), model_of(WORDS)
    unconfirmed = search_layer(study.landscape(model, "upper", Plans.nothing()), study.search, "upper")
    first = unconfirmed.plans.single(study.search.selection.select(unconfirmed))
    assert limit_report(model, first).feasible and validated(WORDS, first).exceeds_risk

    outcome, fresh = solved(WORDS)[0], validated(WORDS)
    assert verdict(outcome, fresh, study.limits) == "within_limits"
    assert fresh.hour_chance[1, -1].max() < 0.05
    assert outcome.limits.bound[0] == 0.9023
