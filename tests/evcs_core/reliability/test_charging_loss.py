from dataclasses import replace

import numpy as np
import pytest
from studies import model_of, random_feeder, solved, stations_at

from evcs_core.reliability.charging_loss import assess_reliability
from evcs_core.reliability.supply import Outages, supply

FREQUENT = {"line_failures_per_km_year": 20, "transformer_failures_per_year": 5, "switching_hours": 1.5}
YEARS = 3000


def simulated_down(rng, times, failures_per_year, repair_hours):
    """Whether a part that fails and is repaired at random is out at each time."""
    count = int(1.2 * failures_per_year * YEARS) + 100
    changes = np.cumsum(rng.exponential([8760 / failures_per_year, repair_hours], (count, 2)).ravel())
    passed = np.searchsorted(changes, times)
    return passed % 2 == 1


@pytest.mark.parametrize("protection", ["fused", "breaker"])
def test_ccl_agrees_with_a_simulation_of_failures_and_repairs(protection):
    # Bus 1 feeds 2, which feeds 3 and 4; bus 5 is on a feeder of its own.
    km = {(1, 2): 2.0, (2, 3): 1.0, (2, 4): 3.0, (1, 5): 4.0}
    feeder = random_feeder(0, 5, from_bus=[1, 2, 2, 1], length_km=list(km.values()))
    base = model_of("study=stations_and_pv fleet=none stations.kw=100 dg.count=0")
    model = replace(base, feeder=feeder, outages=Outages(protection=protection, **FREQUENT))
    found = assess_reliability(model, stations_at(model, [3], kw=100))

    rng = np.random.default_rng(0)
    times = np.sort(rng.uniform(0, YEARS * 8760, 400_000))
    out = np.zeros(times.size, bool)
    for _ in range(2):
        out |= simulated_down(rng, times, 5, 100) & simulated_down(rng, times, 5, 100)
    for branch, hours in {(1, 2): 4, (2, 3): 4, **({(2, 4): 1.5} if protection == "breaker" else {})}.items():
        out |= simulated_down(rng, times, 20 * km[branch], hours)
    lost = 0.9 * 100 * 5 * 8760 * out
    assert abs(found.charging_cost_loss[0] - lost.mean()) < 3.5 * lost.std() / np.sqrt(times.size)
    assert (found.line_km[0], found.estimated[0], found.lower_bound) == (3, False, protection == "fused")


def test_a_line_with_no_length_is_measured_by_its_impedance_and_a_transformer_is_no_line():
    feeder = random_feeder(0, 3, from_bus=[1, 2], base_kv=[11, 11, 0.4], r_pu=[0.03, 0.01], x_pu=[0.04, 0.04])
    found = supply(feeder, Outages())
    assert found.path_km == pytest.approx([0, 12.1, 12.1])  # 0.05 p.u. of 121 Ω, at 0.5 Ω/km
    assert found.estimated.tolist() == [False, True, True]
    assert found.availability[2] / found.availability[1] == pytest.approx(87.6 / 87.7)


def test_as_an_objective_it_puts_the_station_nearest_to_the_source():
    objective = "layers.upper.objectives=[charging_cost_loss]"
    outcome = solved(f"study=stations_and_pv stations.count=1 dg.count=0 uncertainty=mean {objective}")[0]
    assert outcome.plan.bus.tolist() == [[1]]


def test_lengths_from_a_table_replace_the_estimates_whichever_way_they_point(tmp_path):
    (tmp_path / "lines.csv").write_text("from_bus,to_bus,length_m\n1,2,500\n3,2,1250")
    found = model_of(f"study=dg_siting layout.lines.path={tmp_path / 'lines.csv'}").supply
    assert found.path_km[:3] == pytest.approx([0, 0.5, 1.75])
    assert found.estimated[:4].tolist() == [False, False, False, True]
