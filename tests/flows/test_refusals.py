"""Bad input gets status 2 and a short message, before any server starts, and leaves nothing behind."""

import pytest

CASE = """function mpc = tiny
mpc.baseMVA = 1;
mpc.bus = [
1 3 0 0 0 0 1 1 0 11 1 1.1 0.9;
2 1 0.1 0 0 0 1 1 0 11 1 1.1 0.9;
3 1 0.2 0 0 0 1 1 0 11 1 1.1 0.9;
4 1 0.3 0 0 0 1 1 0 11 1 1.1 0.9;
];
mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
mpc.branch = [
1 2 0.01 0.01 0 0 0 0 0 0 1;
2 3 0.01 0.01 0 0 0 0 0 0 1;
3 4 0.01 0.01 0 0 0 0 0 0 1;
4 2 0.02 0.02 0 0 0 0 0 0 0;
];
"""


@pytest.fixture
def refused(in_process, tmp_path):
    def run(*arguments):
        before = set(tmp_path.iterdir())
        status, output, errors = in_process(*arguments)
        assert (status, output, set(tmp_path.iterdir())) == (2, "", before)
        assert errors.startswith("error: ") and len(errors.splitlines()) <= 4
        return errors

    return run


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.02 0 0 0 0 0 0 0", "0.02 0 0 0 0 0 0 1", "line 14: branch 4–2 closes a loop (4 → 3 → 2 → 4)"),
        ("3 4 0.01 0.01 0 0 0 0 0 0 1", "3 4 0.01 0.01 0 0 0 0 0 0 0", "line 7: no source reaches bus 4"),
        ("1 3 0 0", "1 1 0 0", "no source"),
        ("4 1 0.3", "3 1 0.3", "line 7: duplicate bus id 3"),
        ("0.2 0 0", "NaN 0 0", "line 6: p_kw is NaN"),
        ("0.3 0 0", "300 0 0", "the base case has no solution"),
    ],
)
def test_a_faulty_feeder_is_refused_by_file_and_line(refused, tmp_path, old, new, message):
    (tmp_path / "grid.m").write_text(CASE.replace(old, new))
    errors = refused("study=stations_and_pv", "network=file", "network.path=grid.m")
    assert "grid" in errors and message in errors


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("network=file network.path=gone.m", "gone.m: no such file"),
        ("network=file", "Add network.path=FILE"),
        ("network=grid.m", "network=file network.path=grid.m"),
        ("network=case96", "Did you mean 'case69'?"),
        ("optimizer=hoh", "Did you mean 'hho'?"),
        ("study=pal2032", "Did you mean 'pal2023'?"),
        ("budgte=5", "Did you mean 'budget'?"),
        ("station.count=2", "Did you mean 'stations'?"),
        ("limits.vmin=0.9", "Did you mean 'limits.v_min'?"),
        ("+limits.vmin=0.9", "Did you mean 'limits.v_min'?"),
        ("fleet.arrival_hour.meen=9", "Did you mean 'fleet.arrival_hour.mean'?"),
        ("optimizer=de optimizer.popsize=9", "optimizer.popsize: unknown key"),
        ("layers.upper.objectives=[energy_los_kwh]", "Did you mean 'energy_loss_kwh'?"),
        ("chekc", "Did you mean 'check'?"),
        ("case=8", "has no case 8"),
        ("study=stations_and_pv case=2", "has no cases"),
        ("case=1 stations.count=33", "33 stations do not fit on 32 sites"),
        ("stations.count=4", "4 stations do not fit on 3 zones"),
        ("dg.count=40", "40 DGs do not fit on 32"),
        ("dg.buses=[5,6,99]", "has no bus 99"),
        ("stations.count=2.5", "stations.count: 2.5 is not allowed"),
        ("stations.count=0 dg.count=0", "nothing to place"),
        ("limits.risk=5", "0.05 is 5 %"),
        ("limits.v_min=nan", "finite"),
        ("limits=3", "limits.OPTION=VALUE"),
        ("fleet.penetration=-1", "0 or more"),
        ("fleet=none", "stations.kw"),
        ("selection.bounds=best", "'front', 'all'"),
        ("seed=-1", "0 or more"),
        ("seed=1,2", "sweep"),
        ("budget=(", "no override"),
        ("weight_step=0.01 optimizer=de", "exceed the budget"),
        ("uncertainty.days=100000000", "at most"),
        ("study=stations_and_pv layers.upper.objectives=[land_cost]", "needs each site's land_cost"),
        ("fleet.correlation.arrival_hour.departure=0.3", "unknown input 'departure'"),
        ("fleet.correlation.arrival_hour.daily_km=1.3", "from -1 to 1"),
        ("fleet.correlation.arrival_hour.daily_km=0.9", "no inputs can have these correlations"),
        ("seasons=3", "1 or 4"),
        ("evaluate", "plan=FILE"),
    ],
)
def test_a_faulty_config_is_refused_with_a_remedy(refused, overrides, message):
    assert message in refused(*overrides.split())


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("plan", "kind,bus,kw\nstation,10,5\nstaton,3,5\n", "row 3: unknown kind 'staton'"),
        ("plan", "kind,bus,kw\ndg,99,5\n", "row 2: case33mg has no bus 99"),
        ("plan", "kind,bus,kw\ndg,9,-5\n", "row 2: kw is -5"),
        ("plan", "kind,bus,kw\ndg,9,\n", "row 2: kw is missing"),
        ("plan", "kind,bus,kw\ncapacitor,9,300\n", "row 2: kvar is missing"),
        ("plan", "kind,bus,share\nstation,9,0.5\nstation,10,0.3\n", "shares sum to 0.8"),
        ("sites.path", "bus,land_cost\n2,5\n3,-1\n", "row 3: land_cost is -1"),
        ("sites.path", "bus,land_cost\n2,5\n3,\n", "row 3: land_cost is missing"),
        ("sites.path", "bus,land_cost\n2,5\n2,6\n", "row 3: bus 2 is listed twice"),
    ],
)
def test_a_faulty_table_is_refused_by_row(refused, tmp_path, option, text, message):
    (tmp_path / "données (1).csv").write_text(text)
    assert message in refused(f"{option}=données (1).csv")


def test_a_folder_that_holds_a_result_is_refused_and_left_as_it_is(refused, tmp_path):
    (tmp_path / "summary.json").write_text("mine")
    assert "already holds a result" in refused("output_dir=.")
    assert (tmp_path / "summary.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            "optimizer=de budget=5000000",
            "budget: 5000000 is not allowed.\n       It must be at most 1,111,111",
        ),
        ("uncertainty.days=100000", "uncertainty.days: 100000 is not allowed"),
        ("uncertainty.stress_days=30000", "uncertainty.stress_days: 30000 is not allowed"),
        ("fleet.vehicles=2000000", "reduce fleet.vehicles"),
        ("dg.count=9000", "Reduce dg.count, or list candidates in dg.buses"),
        ("optimizer=exhaustive", "choices of sites are too many to score: the most is 5,000,000"),
        ("finalists=0", "finalists: 0 is not allowed"),
        ("sites.synthetic.land_cost=[5,1]", "[least, most]"),
    ],
)
def test_a_study_past_a_stated_limit_is_refused_with_what_to_reduce(refused, words, message):
    assert message in refused("study=large_feeder", *words.split())
