import numpy as np
import pytest
from studies import evaluated, impedance_matrix_flow, model_of, solved, uncertain_of

from evcs_core.uncertainty.days import Sampling

A_KW_YEAR = 8760 * 0.0877


@pytest.mark.parametrize(
    ("dg_kw", "bought_kw"), [(0.01, 3715 + 202.677), (2575.3, 3715 + 103.966 - 2575.3), (6000, 0)]
)
def test_the_source_is_paid_for_load_and_loss_less_generation_and_an_export_earns_nothing(
    tmp_path, dg_kw, bought_kw
):
    words = "study=dg_siting objectives.total_cost.terms=[energy_cost,loss_cost] objectives.energy_cost=null"
    outcome = evaluated(words, tmp_path, f"kind,bus,kw\ndg,6,{dg_kw}")
    assert outcome.metrics["energy_cost"] == pytest.approx(A_KW_YEAR * bought_kw, rel=1e-5)
    assert outcome.metrics["total_cost"] == pytest.approx(5 * A_KW_YEAR * bought_kw, rel=1e-5)
    assert outcome.baseline["energy_cost"] == pytest.approx(A_KW_YEAR * (3715 + 202.677), rel=1e-6)


def test_only_the_hours_of_import_count_where_pv_exports_at_noon(tmp_path):
    words = "study=stations_and_pv uncertainty=mean objectives.energy_cost=null"
    outcome = evaluated(words, tmp_path, "kind,bus,kw\nstation,2,\nstation,4,\nstation,7,\ndg,3,9000")
    feeder, hours = model_of(words).feeder, model_of(words).scenarios.hourly_mean
    p_kw = np.tile(feeder.p_kw, (24, 1))
    p_kw[:, [1, 3, 6]] += hours[:, 3:]
    p_kw[:, 2] -= 9000 * hours[:, 2]
    source_kw = p_kw.sum(axis=1) + impedance_matrix_flow(feeder, p_kw, feeder.q_kvar)[1]
    assert source_kw.min() < 0
    assert outcome.metrics["energy_cost"] == pytest.approx(A_KW_YEAR * source_kw.clip(0).mean(), rel=1e-6)


def test_pv_is_built_once_its_energy_has_a_value():
    words = "study=stations_and_pv uncertainty=mean dg.count=1 dg.max_kw=1500 dg.buses=[6,30]"
    outcome = solved(
        f"{words} layers.lower.objectives=[total_cost] objectives.total_cost.terms=[dg_cost,energy_cost]"
    )[0]
    assert outcome.plan.kw[0, outcome.plan.kind == "dg"] == pytest.approx([1500])


def test_the_cost_is_that_of_random_days_where_pv_exports_only_on_bright_ones(tmp_path):
    words = "study=stations_and_pv objectives.total_cost.terms=[energy_cost]"
    outcome = evaluated(words, tmp_path, "kind,bus,kw\nstation,2,\nstation,4,\nstation,7,\ndg,3,6000")
    feeder, hours = model_of(words).feeder, uncertain_of(words).draw(4000, Sampling(0)).values.reshape(-1, 6)
    p_kw = np.tile(feeder.p_kw, (len(hours), 1))
    p_kw[:, [1, 3, 6]] += hours[:, 3:]
    p_kw[:, 2] -= 6000 * hours[:, 2]
    source_kw = p_kw.sum(axis=1) + impedance_matrix_flow(feeder, p_kw, feeder.q_kvar, iterations=6)[1]
    assert 0.03 < (source_kw < 0).mean() < 0.2
    assert outcome.metrics["total_cost"] == pytest.approx(5 * A_KW_YEAR * source_kw.clip(0).mean(), rel=0.002)
    assert outcome.baseline["total_cost"] == pytest.approx(5 * A_KW_YEAR * (3715 + 202.677), rel=1e-6)
