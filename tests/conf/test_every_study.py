"""What holds for any study: on real files, with parts of other studies, and when its plan is scored again."""

import numpy as np
import pytest
from shared_files import shared_file
from studies import evaluated, model_of, solved, validated

from evcs_core.siting.plan_table import COLUMNS, OPTIONAL_COLUMNS, plan_rows
from evcs_core.tables import write_table


@pytest.mark.parametrize(
    "overrides",
    [
        "study=muthukannan optimizer=pso_ds",
        "study=muthukannan dg.count=2 dg.kw=300 stations.shares=nearest optimizer=nsga2",
        "study=tripathy2023 seasons=1 optimizer=tlbo",
        "study=battapothula2019 optimizer=nsga2",
        "study=battapothula2019 case=3 stations.min_count=2 fleet=nhts2022 ports.rule=occupancy optimizer=ga",
        "study=bilal2023 optimizer=gwo",
        "study=stations_and_pv capacitors.count=2 capacitors.step_kvar=150 stations.shares=chosen optimizer=de",
        "study=dg_siting dg.min_count=1 dg.total_kw=2000 dg.power_factor=0.9 optimizer=abc",
        "study=stations_and_pv fleet=none stations.total_kw=500 stations.port_kw=50 stations.min_count=1 optimizer=sa",
    ],
)
def test_scoring_the_written_plan_gives_the_reported_numbers(overrides, tmp_path):
    overrides += " budget=200"
    (outcome, fronts), model = solved(overrides), model_of(overrides)
    rows = plan_rows(outcome.plan, model.feeder, model.sites, with_shares=model.scenarios.has_fleet)
    write_table(tmp_path / "written.csv", rows, COLUMNS + OPTIONAL_COLUMNS)
    again = evaluated(overrides, tmp_path, (tmp_path / "written.csv").read_text())
    assert again.metrics == pytest.approx(outcome.metrics, rel=1e-7) and again.feasible == outcome.feasible
    front = [*fronts.values()][-1]
    assert (
        np.isclose(front.value, [outcome.metrics[name] for name in front.objective], rtol=1e-9)
        .all(axis=1)
        .any()
    )


@pytest.mark.parametrize("method", ["mean", "pem", "pem_correlated", "monte_carlo", "history"])
def test_real_travel_sun_and_load_give_a_plan_whose_loss_fresh_days_confirm(method):
    files = {
        "fleet": "travel/nhts2022_trips.csv",
        "solar": "irradiance/nsrdb_rajshahi_2018-2020.csv",
        "load": "load/rts_gmlc_regional_2020.csv",
    }
    paths = " ".join(f"{group}.path={shared_file(f'data/{name}')}" for group, name in files.items())
    sources = f"fleet=nhts solar=file load=file {paths} uncertainty={method} uncertainty.stress_days=200"
    overrides = f"study=stations_and_pv network=case69 {sources} optimizer=de budget=60"
    outcome, fresh = solved(overrides)[0], validated(overrides)
    assert outcome.feasible and outcome.plan.kind.tolist() == ["station"] * 3 + ["dg"] * 3
    at = fresh.metric.tolist().index("energy_loss_kwh")
    assert outcome.metrics["energy_loss_kwh"] == pytest.approx(fresh.mean[at], rel=0.05)
