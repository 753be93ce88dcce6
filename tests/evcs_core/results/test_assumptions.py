from pathlib import Path

import pytest
import yaml
from studies import inputs_of, model_of, solved, study_of

import evcs_conf
from evcs_core.reliability.charging_loss import assess_reliability
from evcs_core.results.assumptions import assumptions

CONF = Path(evcs_conf.__file__).parent
DECLARED = yaml.safe_load((CONF / "assumptions.yaml").read_text(encoding="utf-8"))


def keys_of(words):
    inputs, outcome = inputs_of(words), solved(words)[0]
    reliability = assess_reliability(model_of(words), outcome.plan) if outcome.share.size else None
    given = inputs.feeder, inputs.sites, inputs.records.get("roads"), outcome, reliability
    lines = assumptions(study_of(words), *given, searched=True)
    assert all(any(word in line.lower() for word in ("assumed", "fitted", "made up")) for line in lines)
    return {key for line in lines for key in line.partition(":")[0].split(", ")}


@pytest.mark.parametrize("file", DECLARED)
def test_every_declared_assumption_is_named_when_its_file_is_chosen(file):
    group = file.partition("/")[0]
    prefix = "" if group == "study" else f"{group}."
    expected = {", ".join(prefix + key for key in keys.split()) for keys in DECLARED[file]}
    assert expected <= set(study_of(file.replace("/", "=")).assumptions)


def test_every_bundled_file_that_speaks_of_an_assumed_or_fitted_value_declares_some():
    for path in CONF.glob("*/*.yaml"):
        if any(word in path.read_text(encoding="utf-8").lower() for word in ("assumed", "fitted")):
            assert f"{path.parent.name}/{path.stem}" in DECLARED


def test_a_value_that_the_user_gives_is_no_longer_assumed():
    assert "stations.power_factor" not in study_of("study=muthukannan stations.power_factor=0.9").assumptions
    assert "stations.power_factor" not in study_of("study=dg_siting stations.power_factor=0.95").assumptions
    assert "sites.path" not in study_of("sites.path=mine.csv").assumptions
    assert "fleet.types, fleet.charger_level, fleet.charge_efficiency" in (
        study_of("fleet=nhts2022 fleet.vehicles=80").assumptions
    )


def test_only_what_the_result_used_is_named():
    assert keys_of("study=dg_siting dg.count=1") == set()
    without_pv, with_pv = keys_of("case=6"), keys_of("case=7")
    assert with_pv - without_pv == {"solar", "solar.module"}
    assert {"sites.path", "load", "limits.source_short_circuit_mva", "costs"} <= without_pv
    assert "sites.synthetic" not in with_pv


def test_a_user_can_declare_an_assumption_of_their_own():
    assert keys_of("study=dg_siting dg.count=1 +assumptions.network=Assumed_loads") == {"network"}
