import pytest
from studies import evaluated, model_of, solved, study_of, uncertain_of

from evcs_core.results.explanation import explain


def explained(overrides):
    study, (outcome, fronts) = study_of(overrides), solved(overrides)
    return explain(study, model_of(overrides), outcome.plan, fronts, uncertain_of(overrides).fleet)


def as_csv(model, plan, move):
    bus = plan.bus[0].copy()
    bus[move["unit"]] = move["bus"]
    rows = zip(plan.kind, model.feeder.bus_ids[bus], plan.kw[0], strict=True)
    return "kind,bus,kw\n" + "".join(f"{kind},{at},{kw}\n" for kind, at, kw in rows)


def test_each_units_next_best_sites_cost_what_scoring_the_moved_plan_gives(tmp_path):
    overrides = "uncertainty=mean"
    (outcome, _), moves = solved(overrides), explained(overrides).alternatives.moves
    assert [move["unit"] for move in moves] == [unit for unit in range(6) for _ in range(3)]
    for move in moves[::4]:
        moved = evaluated(overrides, tmp_path, as_csv(model_of(overrides), outcome.plan, move))
        assert move["feasible"] == moved.feasible
        expected = {name: moved.metrics[name] - outcome.metrics[name] for name in move["change"]}
        assert move["change"] == pytest.approx(expected, abs=1e-6)


def test_the_first_alternative_is_the_best_of_the_other_sites():
    overrides = "study=dg_siting dg.count=1 dg.kw=1500"
    chosen, best = solved(overrides)[0], explained(overrides).alternatives.moves[0]
    others = ",".join(str(bus) for bus in range(2, 34) if bus != chosen.plan.bus[0, 0] + 1)
    second = solved(f"{overrides} dg.buses=[{others}]")[0]
    assert best["bus"] == second.plan.bus[0, 0]
    assert best["change"]["loss_kw"] == pytest.approx(second.metrics["loss_kw"] - chosen.metrics["loss_kw"])


def test_a_site_that_wins_at_another_demand_is_the_one_that_planning_for_that_demand_finds():
    study = "study=stations_and_pv fleet=none stations.count=1 dg.count=0 layers.upper.objectives=[loss_kw]"
    changed = 0
    for kw in (150, 300, 600, 1200):
        overrides = f"{study} stations.buses=[4,22] limits.enforce=false"
        here = solved(f"{overrides} stations.kw={kw}")[0].plan.bus[0, 0]
        for level in explained(f"{overrides} stations.kw={kw}").alternatives.levels:
            there = solved(f"{overrides} stations.kw={kw * level['growth']}")[0].plan.bus[0, 0]
            assert (level["better"] or {"bus": here})["bus"] == there
            changed += there != here
    assert changed


@pytest.mark.parametrize(
    "overrides",
    [
        "study=bilal2023 optimizer.prove=false",
        "study=dg_siting dg.count=2 dg.min_count=0 dg.kw=90000",
        "study=dg_siting dg.count=1 dg.buses=[7]",
        "layers=nested uncertainty=mean dg.count=1",
        "study=muthukannan optimizer=de budget=300",
    ],
)
def test_only_units_that_are_built_are_moved_and_never_to_where_one_stands(overrides):
    plan, moves = solved(overrides)[0].plan, explained(overrides).alternatives.moves
    assert bool(moves) == ("dg_siting" not in overrides)
    for move in moves:
        alike = plan.kind == plan.kind[move["unit"]]
        assert (move["bus"], move["site"]) not in zip(plan.bus[0, alike], plan.site[0, alike], strict=True)
